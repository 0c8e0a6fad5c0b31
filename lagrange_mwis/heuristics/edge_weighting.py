"""Local search with edge weights, after NuMVC (Cai, Su, Luo and Sattar, 2013), for equal weights.

It holds one vertex more than the incumbent, and tries to get rid of the edges among them. Each step
swaps one vertex in and one out. An edge grows heavier for as long as it stays in the set, which
drives the search out of the traps that hidden optima are built behind.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel, vectorised
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps

_MAX_VERTICES = 2048  # The edge weights are a matrix.

_INDEX_BITS, _AGE_BITS = 11, 20  # A key is a cost above a time above a vertex number.
_BARRED = 2**62
_KEPT = 0.3  # of each weight, once the mean weight has reached half the number of vertices
_STEP, _TOTAL, _CONFLICTS, _SIZE = range(4)


class _Search(NamedTuple):
    weights: Int32Array  # by pair of vertices; 0 without an edge
    costs: Int32Array  # the weight of a vertex's edges into the set
    keys: Int64Array  # the time of its last move above its number, plus `_BARRED` if it is inside
    may_leave: BoolArray  # whether a neighbour has moved since it entered
    members: Int64Array
    conflicts: Int64Array  # the edges within the set, one to a row
    counters: Int64Array


def can_weigh_edges(graph: Graph) -> bool:
    """Say whether a graph is small, and has equal weights."""
    return bool(graph.n <= _MAX_VERTICES and graph.weights.min() == graph.weights.max())


def weigh_edges(graph: Graph, run: Run, worker: int = 0) -> Steps[None]:
    """Offer ever larger sets, for as long as the caller goes on."""
    n, random = graph.n, np.random.default_rng(run.seed + worker)
    weights = np.zeros((n, n), np.int32)
    weights[np.arange(n).repeat(graph.degrees()), graph.indices] = 1
    search = _Search(
        *(weights, np.zeros(n, np.int32), np.arange(n), np.ones(n, np.bool_)),
        *(np.empty(n, np.int64), np.empty((graph.m, 2), np.int64), np.array([0, graph.m, 0, 0])),
    )
    counters = search.counters
    yield n * n
    while True:
        step_work = 120 + n // 3 + 5 * len(run.best) // 2
        draws = random.random(SLICE // 4 // step_work)
        if len(run.best) + 3 > n:  # There is no room for one vertex more, and a swap.
            return
        if counters[_SIZE] <= len(run.best):
            _start_from(search, run.best.copy())
        steps = _swap_some(search, draws, graph.m * n // 2)
        if not counters[_CONFLICTS]:
            run.offer(search.members[: counters[_SIZE]])
        yield steps * step_work + 50_000


@kernel
def _start_from(search: _Search, vertices: Int64Array) -> None:
    """Take this independent set, and the cheapest vertex more."""
    while search.counters[_SIZE]:
        _leave(search, search.members[0])
    for v in vertices:
        _enter(search, v)
    _enter(search, _cheapest(search))


@kernel
def _swap_some(search: _Search, draws: AnyArray, most_weight: int) -> int:
    """Take a step for each random draw, or until the set is independent. Returns their number."""
    counters, conflicts, left = search.counters, search.conflicts, 0
    for step in range(len(draws)):
        if not counters[_CONFLICTS]:
            return step
        counters[_STEP] += 1
        search.keys[left] += _BARRED * (step > 0)
        entering = _cheapest(search)
        search.keys[left] -= _BARRED * (step > 0)
        _enter(search, entering)
        edge = conflicts[int(draws[step] * counters[_CONFLICTS])]
        u, v = edge[0], edge[1]
        prefers_u = (search.costs[u], search.keys[v]) > (search.costs[v], search.keys[u])
        left = u if search.may_leave[u] and (prefers_u or not search.may_leave[v]) else v
        _leave(search, left)
        for u, v in conflicts[: counters[_CONFLICTS]]:
            search.weights[u, v] = search.weights[v, u] = search.weights[u, v] + 1
            search.costs[u] += 1
            search.costs[v] += 1
        counters[_TOTAL] += counters[_CONFLICTS]
        if counters[_TOTAL] > most_weight:
            _forget(search)
    return len(draws)


@vectorised
def _cheapest(search: _Search) -> int:
    """Return the vertex outside of the least cost, and of those the longest unmoved."""
    least = 2 * (_BARRED - 1)
    for v in range(len(search.keys)):
        least = min(least, search.keys[v] + (np.int64(search.costs[v]) << _INDEX_BITS + _AGE_BITS))
    return least & (1 << _INDEX_BITS) - 1


@vectorised
def _moved(search: _Search, v: int, sign: int) -> None:
    row, costs, may_leave = search.weights[v], search.costs, search.may_leave
    for u in range(len(row)):
        costs[u] += np.int32(sign) * row[u]
    for u in search.members[: search.counters[_SIZE]]:
        may_leave[u] |= row[u] != 0
    time = search.counters[_STEP] & (1 << _AGE_BITS) - 1
    search.keys[v] = (time << _INDEX_BITS) + v + _BARRED * (sign > 0)


@inlined
def _enter(search: _Search, v: int) -> None:
    counters = search.counters
    for u in search.members[: counters[_SIZE]]:
        if search.weights[v, u]:
            search.conflicts[counters[_CONFLICTS], 0] = u
            search.conflicts[counters[_CONFLICTS], 1] = v
            counters[_CONFLICTS] += 1
    _moved(search, v, 1)
    search.members[counters[_SIZE]], search.may_leave[v] = v, False
    counters[_SIZE] += 1


@inlined
def _leave(search: _Search, v: int) -> None:
    counters, members, conflicts, kept = search.counters, search.members, search.conflicts, 0
    counters[_SIZE] -= 1
    for i in range(counters[_SIZE]):
        if members[i] == v:
            members[i] = members[counters[_SIZE]]
    for i in range(counters[_CONFLICTS]):
        conflicts[kept, 0], conflicts[kept, 1] = conflicts[i, 0], conflicts[i, 1]
        kept += conflicts[kept, 0] != v and conflicts[kept, 1] != v
    counters[_CONFLICTS] = kept
    _moved(search, v, -1)


@inlined
def _forget(search: _Search) -> None:
    weights, total = search.weights, 0
    for u in range(len(weights)):
        search.costs[u] = 0
        for v in range(len(weights)):
            weights[u, v] = int(_KEPT * weights[u, v]) + (weights[u, v] > 0)
            total += weights[u, v]
        for v in search.members[: search.counters[_SIZE]]:
            search.costs[u] += weights[u, v]
    search.counters[_TOTAL] = total // 2
