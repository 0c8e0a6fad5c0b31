"""A heaviest clique of a sparse graph, without its complement.

Each clique is represented by its first vertex in a degeneracy order, and lies among that vertex's
later neighbours, which are few. A kernel bounds these subproblems, and hands on those it must.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int32Array, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.stages import keep_record_of_part
from lagrange_mwis.runs.subruns import subrun
from lagrange_mwis.search.tuned.cover import Cover, cover_greedily, new_cover
from lagrange_mwis.structure.degeneracy import Oriented, by_degeneracy


class _Subproblems(NamedTuple):
    """The later neighbours of each vertex, and room for the complement of one such set."""

    order: Int64Array
    indptr: Int64Array
    later: Int32Array
    weights: Int64Array
    place: Int32Array  # within the subproblem in hand, and else -1
    room: BitGraph
    cover: Cover
    uncovered: Bitset


def heaviest_clique(graph: Graph, run: Run, method: Method) -> None:
    """Close the subproblems from the densest core outwards, with `method` for the hard ones."""
    run.offer([int(graph.weights.argmax())])
    order, indptr, later = oriented = by_degeneracy(graph)
    subproblems, totals = _subproblems(graph, oriented), oriented.totals(graph.weights)
    bounds = np.append(0, np.maximum.accumulate(totals[order]))  # on the first so many vertices
    left, solved = graph.n, 0
    run.report(int(bounds[left]))
    while not run.stopped:
        before, (left, is_hard) = left, _skip_easy(subproblems, left, run.threshold)
        if is_hard:
            v, solved = order[left - 1], solved + 1
            left -= _solve_one(graph, v, later[indptr[v] : indptr[v + 1]], run, method)
        run.report(int(bounds[left]), nodes=before - left)
    closer = "representatives" if run.proved else None
    run.stats |= {"presolve": {}, "searched_subproblems": solved}
    run.stats["parts"] = [{"vertices": graph.n, "edges": graph.m, "method": closer}]


def _solve_one(graph: Graph, v: int, vertices: Int32Array, run: Run, method: Method) -> bool:
    """Offer the heaviest clique that v represents. Says whether there was time to prove it."""
    subgraph = induced(graph, vertices.astype(np.int64)).complement()
    head = int(graph.weights[v])
    branch = subrun(
        run, subgraph, lambda found: np.append(vertices[found], v), head, is_branch=True
    )
    branch.stats = {}
    if subgraph.n > tuning.SMALL:
        keep_record_of_part(run, branch)
    if not branch.proved:
        method.run(subgraph, branch)
    return branch.proved


def _subproblems(graph: Graph, oriented: Oriented) -> _Subproblems:
    most = max(int(np.diff(oriented.indptr).max()), 1)
    words = (most + 63) // 64
    room = BitGraph(most, words, *(np.zeros(size, np.int64) for size in (most * words, most, most)))
    place, uncovered = np.full(graph.n, -1, np.int32), np.zeros(words, np.int64)
    return _Subproblems(*oriented, graph.weights, place, room, new_cover(most, words), uncovered)


@kernel
def _skip_easy(subproblems: _Subproblems, left: int, threshold: int) -> tuple[int, bool]:
    """Close subproblems for a slice. Returns how many are left, and whether the last is hard."""
    order, indptr, later, weights, _, _, cover, uncovered = subproblems
    cover.work[0] = 0
    while left > 0 and cover.work[0] < SLICE:
        v = order[left - 1]
        vertices, budget, total = later[indptr[v] : indptr[v + 1]], threshold - weights[v], 0
        for u in vertices:
            total += weights[u]
        cover.work[0] += 20 + 5 * len(vertices)
        if total > budget:
            graph = _complement(subproblems, vertices)
            bitsets.fill(uncovered, graph.words, graph.n)
            cover_greedily(graph, cover, uncovered, budget)
            if bitsets.highest(uncovered, graph.words) >= 0:
                return left, True
        left -= 1
    return left, False


@inlined
def _complement(subproblems: _Subproblems, vertices: Int32Array) -> BitGraph:
    _, indptr, later, weights, place, room, cover, _ = subproblems
    n = len(vertices)
    graph = BitGraph(n, bitsets.words_for(n), room.rows, room.weights, room.origin)
    for i, v in enumerate(vertices):
        place[v], graph.weights[i] = i, weights[v]
        bitsets.fill(bitsets.row(graph, i), graph.words, n)
        bitsets.discard(bitsets.row(graph, i), i)
    for i, v in enumerate(vertices):
        cover.work[0] += 20 + 3 * (indptr[v + 1] - indptr[v])
        for u in later[indptr[v] : indptr[v + 1]]:
            if place[u] >= 0:
                bitsets.discard(bitsets.row(graph, i), place[u])
                bitsets.discard(bitsets.row(graph, place[u]), i)
    for v in vertices:
        place[v] = -1
    return graph
