"""The k heaviest sets."""

import heapq
import sys
from collections.abc import Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.api import solve
from lagrange_mwis.driver.tracking import Timer
from lagrange_mwis.enumeration.maximal import maximal_sets
from lagrange_mwis.enumeration.pieces import needs_pieces, pieces
from lagrange_mwis.errors import checked_keywords, require_flag, require_integer
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike, labels_of
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.result import Status
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.search.tuned.depth_first import Workspace, descend, load, new_workspace
from lagrange_mwis.search.tuned.sides import WEIGHT, Sides
from lagrange_mwis.search.tuned.stack import MAX_DEPTH
from lagrange_mwis.structure.bit_matrix import bit_graph

_SHALLOW = 50  # vertices in a greedy set; a deeper graph needs presolve more than it needs speed
_FIRST_ROOM = 2**16  # sets
_DONE, _TOO_DEEP = -1, -2


class _Found(NamedTuple):
    """Sets as bitsets, with their weights."""

    sets: Int64Array
    weights: Int64Array
    size: Int64Array  # one number


@checked_keywords
def best_sets(
    graph: Any,
    k: int,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    maximal: bool = False,
    problem: str = "independent-set",
    time_limit: float | None = None,
) -> list[frozenset[Any]]:
    """Return the k best solutions, best first, or all if there are fewer.

    With `maximal`, only sets to which no vertex can be added count, or for a vertex cover those
    from which none can be taken. Ties for the last place are broken arbitrarily.

    >>> import networkx as nx
    >>> list(map(sorted, best_sets(nx.path_graph(3), 3, [2, 4, 3])))
    [[0, 2], [1], [2]]
    """
    k = min(require_integer("k", k), sys.maxsize // 2)
    require_flag("maximal", maximal)
    graph, timer = as_graph(graph, weights), Timer(time_limit)
    if problem == "clique" and needs_pieces(graph, problem):
        return _best_cliques(graph, k, maximal, timer)
    return _best_solutions(Problem(graph, problem, keep=True), k, maximal, timer)


def _best_cliques(graph: Graph, k: int, maximal: bool, timer: Timer) -> list[frozenset[Any]]:
    """Take the best of a sparse graph's maximal cliques, or of the best cliques of its pieces."""
    weight_of = dict(zip(graph.labels, graph.exact_weights.numerators.tolist(), strict=True))

    def weigh(clique: frozenset[Any]) -> int:
        return sum(map(weight_of.__getitem__, clique))

    if maximal:
        cliques = maximal_sets(graph, problem="clique", time_limit=timer.seconds_left)
        return heapq.nlargest(k, cliques, key=weigh)
    best = list[frozenset[Any]]()
    for piece in pieces(graph, "clique"):
        if len(best) == k and (not k or piece.ceiling <= weigh(best[-1])):
            break
        found = _best_solutions(Problem(piece.graph, "independent-set", keep=True), k, False, timer)
        fixed = frozenset(labels_of(graph, piece.fixed))
        best = heapq.nlargest(k, [*best, *map(fixed.union, found)], key=weigh)
    return best


def _best_solutions(posed: Problem, k: int, maximal: bool, timer: Timer) -> list[frozenset[Any]]:
    timer.check()
    graph = Graph(
        posed.graph.indptr, posed.graph.indices, posed.graph.exact_weights, range(posed.graph.n)
    )
    found = _best_sets(graph, k, maximal, timer) if graph.n and k else [np.empty(0, np.int64)][:k]
    if posed.tolerance:  # The search ranked them by rounded weights.
        found.sort(key=posed.weight, reverse=posed.kind != "vertex-cover")
    return list(map(posed.solution, found))


def _best_sets(graph: Graph, k: int, maximal: bool, timer: Timer) -> list[Int64Array]:
    if len(greedy_set(graph.with_weights(None))) > _SHALLOW:
        found = _by_partitioning(graph, k, maximal, timer)
    elif maximal and len(few := list(islice(maximal_sets(graph), 2 * k))) < 2 * k:
        # A search that never has k sets would prune nothing.
        found = [np.array(sorted(members), np.int64) for members in few]
    else:
        found = _by_search(graph, k, maximal, timer) or _by_partitioning(graph, k, maximal, timer)
    return sorted(found, key=lambda members: -graph.weights[members].sum())[:k]


def _by_search(graph: Graph, k: int, maximal: bool, timer: Timer) -> list[Int64Array] | None:
    """Collect every set above the k-th best so far. Returns None if the sets are too large."""
    top = bit_graph(graph, order := np.argsort(graph.degrees(), kind="stable"))
    table = np.column_stack((top.weights, (-top.weights).clip(min=0)))
    floor = np.array([-table[:, 1].sum() - 1])
    top.weights.clip(min=0, out=top.weights)
    space = new_workspace(top, constraints=Sides(table, np.zeros(2, np.int64), floor))
    room = min(k + k // 4, _FIRST_ROOM) + 16
    found, depth = _Found(*(np.zeros(s, np.int64) for s in ((room, top.words), room, 1))), None
    while depth != _DONE:
        timer.check()
        depth = _collect(top, space, found, depth or 0, depth is None, maximal)
        if depth == _TOO_DEEP:
            return None
        if (size := found.size[0]) >= k:
            kept = np.argsort(-found.weights[:size], kind="stable")[:k]
            found.sets[:k], found.weights[:k] = found.sets[kept], found.weights[kept]
            found.size[0], floor[0] = k, found.weights[k - 1]
        if found.size[0] > 0.9 * len(found.weights):
            found = _Found(np.tile(found.sets, (2, 1)), np.tile(found.weights, 2), found.size)
    return [order[bitsets.unpack(bits)] for bits in found.sets[: found.size[0]]]


@kernel
def _collect(
    top: BitGraph, space: Workspace, found: _Found, depth: int, is_first: bool, maximal: bool
) -> int:
    """Search on until a slice is over or `found` is full, and return the depth to go on from."""
    side_sums, work = space.side_sums, space.brancher.cover.work
    work[0] = 0
    if is_first:
        bitsets.fill(space.chosen, top.words, 0)
        bitsets.fill(space.candidates, top.words, top.n)
        load(top, space, space.chosen, space.candidates)
    while found.size[0] < len(found.weights) and work[0] <= SLICE:
        depth, is_new, _ = descend(top, space, depth, side_sums.sides.floor[0], SLICE)
        if depth < 0 or depth == MAX_DEPTH:
            return _DONE if depth < 0 else _TOO_DEEP
        side_sums.is_seen[0] = 1
        if is_new:
            _record(top, space, found, depth, maximal)
    return depth


@inlined
def _record(top: BitGraph, space: Workspace, found: _Found, depth: int, maximal: bool) -> None:
    chosen, addable = found.sets[found.size[0]], space.candidates
    bitsets.fill(chosen, top.words, 0)
    bitsets.fill(addable, top.words, top.n)
    for d in range(depth):
        v = space.stack.frames[d]["vertex"]
        bitsets.add(chosen, v)
        bitsets.discard(addable, v)
        bitsets.subtract(addable, addable, bitsets.row(top, v), top.words)
    if not maximal or bitsets.highest(addable, top.words) < 0:
        found.weights[found.size[0]] = space.side_sums.sums[depth, WEIGHT]
        found.size[0] += 1


def _by_partitioning(graph: Graph, k: int, maximal: bool, timer: Timer) -> list[Int64Array]:
    sets = _in_order(graph, timer)
    if maximal:
        sets = (
            found for found in sets if len(np.union1d(found, graph.neighbours(found))) == graph.n
        )
    return list(islice(sets, k))


def _in_order(graph: Graph, timer: Timer) -> Iterator[Int64Array]:
    """Split the other sets by the first vertex on which they differ from the last (Lawler, 1972).

    A part is solved only once its bound is the highest.
    """
    serial, waiting = count(), list[tuple[int, int, int, Any, Any, Any]]()
    waiting.append((0, 1, next(serial), [], [], None))
    while waiting:
        bound, _, _, include, exclude, best = heapq.heappop(waiting)
        if best is None:
            result = solve(graph, include=include, exclude=exclude, time_limit=timer.seconds_left)
            timer.check()
            if result.status != Status.OPTIMAL:
                raise KeyboardInterrupt
            entry = -int(result.weight), 0, next(serial), include, exclude, sorted(result.vertices)
            heapq.heappush(waiting, entry)
            continue
        yield (found := np.array(best, np.int64))
        include = list(include)
        for v in sorted(set(best) - set(include)):
            heapq.heappush(waiting, (bound, 1, next(serial), list(include), [*exclude, v], None))
            include.append(v)
        for v in np.setdiff1d(range(graph.n), [*best, *exclude, *graph.neighbours(found)]).tolist():
            heapq.heappush(waiting, (bound, 1, next(serial), [*best, v], exclude, None))
            exclude = [*exclude, v]
