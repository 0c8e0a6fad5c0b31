"""Maximal cliques on adjacency lists: growing one, listing all, and covering every edge."""

import math
from collections.abc import Callable
from itertools import islice

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.packing import Cliques as Cliques
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array, offsets
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list, seek
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.structure.bron_kerbosch import cliques_in_batches

_SLICE, _STEP_WORK = 500_000, 15  # steps along adjacency lists, and the nanoseconds of one
_SAMPLE, _FEW = 300, 3  # edges
_MEMBER_WORK = 100
FEW_CLIQUES = 10  # for each vertex; up to here, a relaxation has room for all maximal ones


def covering_cliques(
    graph: Graph, covered: BoolArray | None = None, most: float = math.inf
) -> Steps[Cliques | None]:
    """Find maximal cliques that hold every edge, or None if that takes too many. Yields its work.

    `covered` flags, as `graph.indices` lists them, any edges that need no clique. The first
    cliques grow from those that the graph knows.
    """
    room, gain = 2 * graph.n + 2**12, np.zeros(graph.n)
    covered = np.zeros(len(graph.indices), np.bool_) if covered is None else covered.copy()
    candidates, members, sizes = (np.empty(size, np.int32) for size in (graph.n, room, room))
    all_members, all_sizes = [members[:0]], [sizes[:0]]
    seeds = graph.known_cliques or Cliques(np.zeros(1, np.int64), np.empty(0, np.int32))
    arc = 1 - len(seeds.starts)
    while arc < len(covered):
        arc, count, steps = _cover_from(
            arc, graph.indptr, graph.indices, seeds, covered, gain, candidates, members, sizes
        )
        all_sizes.append(sizes[:count].copy())
        all_members.append(members[: sizes[:count].sum()].copy())
        yield _STEP_WORK * steps
        if (most := most - count) < 0:
            return None
    return Cliques(offsets(np.concatenate(all_sizes)), np.concatenate(all_members))


def maximal_cliques(
    graph: Graph, most: float = math.inf, check: Callable[[int], object] = int
) -> Steps[Cliques | None]:
    """List all maximal cliques that hold an edge, or None if there are more than so many.

    `check` is told how many members they have so far, and may refuse that.
    """
    total = 0
    all_members, all_sizes = [np.empty(0, np.int32)], [np.empty(0, np.int64)]
    for members, sizes in cliques_in_batches(graph) if graph.m else ():
        count = int(sizes.sum())
        check(total := total + count)
        all_members.append(members[:count][(sizes > 1).repeat(sizes)].astype(np.int32))
        all_sizes.append(sizes[sizes > 1])
        yield 100_000 + _MEMBER_WORK * count
        if (most := most - len(all_sizes[-1])) < 0:
            return None
    return Cliques(offsets(np.concatenate(all_sizes)), np.concatenate(all_members))


def strongest_cliques(graph: Graph) -> Steps[Cliques]:
    """List all maximal cliques if they are few, and else enough to hold every edge."""
    cliques = yield from maximal_cliques(graph, FEW_CLIQUES * graph.n)
    cliques = cliques or (yield from covering_cliques(graph))
    assert cliques
    return cliques


def edges_if_few_triangles(graph: Graph) -> Cliques | None:
    """Return the edges themselves, if a sample shows that hardly any lies in a larger clique."""
    arcs = np.linspace(0, len(graph.indices) - 1, _SAMPLE, dtype=np.int64)
    ends = np.column_stack((graph.indptr.searchsorted(arcs, "right") - 1, graph.indices[arcs]))
    common = (len(np.unique(both := graph.neighbours(pair))) < len(both) for pair in ends)
    if any(islice(filter(None, common), _FEW, None)):
        return None
    return Cliques(np.arange(0, 2 * graph.m + 1, 2), graph.edges().astype(np.int32).ravel())


@inlined
def keep_neighbours(
    indptr: Int64Array, indices: Int32Array, v: int, candidates: Int32Array, count: int
) -> int:
    """Keep v's neighbours among the first `count` candidates, which are sorted, and count them."""
    place, end, kept = indptr[v], indptr[v + 1], 0
    for u in candidates[:count]:
        place = seek(indices, place, end, u)
        if place < end and indices[place] == u:
            candidates[kept] = u
            kept += 1
    return kept


@inlined
def start_clique(indptr: Int64Array, indices: Int32Array, v: int, candidates: Int32Array) -> int:
    """Make v's neighbours the candidates, and count them."""
    for i, u in enumerate(adjacency_list(indptr, indices, v)):
        candidates[i] = u
    return int(indptr[v + 1] - indptr[v])


@inlined
def best_candidate(candidates: Int32Array, count: int, scores: AnyArray) -> int:
    """Return the first candidate of the highest score."""
    best = candidates[0]
    for u in candidates[:count]:
        if scores[u] > scores[best]:
            best = u
    return int(best)


@kernel
def _cover_from(
    arc: int,
    indptr: Int64Array,
    indices: Int32Array,
    seeds: Cliques,
    covered: BoolArray,
    gain: AnyArray,
    candidates: Int32Array,
    members: Int32Array,
    sizes: Int32Array,
) -> tuple[int, int, int]:
    """Grow a clique from each uncovered arc, for a slice. Returns the next arc, count and steps.

    A clique takes next the candidate that has the most uncovered edges to it. The numbers below 0
    stand for the seeds. A clique takes their vertices first, as far as those are adjacent.
    """
    n, cliques, used, work = len(gain), 0, 0, 0
    while arc < len(indices) and used + n <= len(members) and work < _SLICE:
        u = v = 0
        wanted = seeds.members[:0]
        if arc < 0:
            wanted = seeds.members[seeds.starts[-arc - 1] : seeds.starts[-arc]]
            if _has_uncovered_edge(indptr, indices, covered, wanted):
                u, v = int(wanted[0]), int(wanted[1])
        elif not covered[arc]:
            u, v = seek(indptr, 0, n + 1, arc + 1) - 1, int(indices[arc])
        if u != v:
            if indptr[u + 1] - indptr[u] > indptr[v + 1] - indptr[v]:
                u, v = v, u
            first, count = used, start_clique(indptr, indices, u, candidates)
            for x in candidates[:count]:
                gain[x] = 0
            for x in wanted:
                gain[x] = n
            gain[v] = n  # The clique must hold this arc.
            while True:
                members[used] = u
                used += 1
                work += count + used - first
                _count_uncovered(indptr, indices, covered, u, candidates[:count], gain)
                if count == 0:
                    break
                u = best_candidate(candidates, count, gain)
                count = keep_neighbours(indptr, indices, u, candidates, count)
            _mark_covered(indptr, indices, covered, members[first:used])
            sizes[cliques] = used - first
            cliques += 1
        arc += 1
    return arc, cliques, work


@inlined
def _has_uncovered_edge(
    indptr: Int64Array, indices: Int32Array, covered: BoolArray, clique: Int32Array
) -> bool:
    for u in clique:
        for v in clique:
            place = seek(indices, indptr[u], indptr[u + 1], v)
            if place < indptr[u + 1] and indices[place] == v and not covered[place]:
                return True
    return False


@inlined
def _count_uncovered(
    indptr: Int64Array,
    indices: Int32Array,
    covered: BoolArray,
    u: int,
    neighbours: Int32Array,
    gain: AnyArray,
) -> None:
    place = indptr[u]
    for x in neighbours:
        place = seek(indices, place, indptr[u + 1], x)
        gain[x] += not covered[place]


@inlined
def _mark_covered(
    indptr: Int64Array, indices: Int32Array, covered: BoolArray, clique: Int32Array
) -> None:
    for i in range(1, len(clique)):  # An insertion sort, so that each list is walked once.
        j = i
        while j > 0 and clique[j - 1] > clique[j]:
            clique[j - 1], clique[j] = clique[j], clique[j - 1]
            j -= 1
    for u in clique:
        place = indptr[u]
        for v in clique:
            if v != u:
                place = seek(indices, place, indptr[u + 1], v)
                covered[place] = True
