"""A better elimination order, by simulated annealing on its last vertices.

Least fill chooses well while scopes are small. But nearly all the work is in the last few tables,
and another order of their vertices often saves a factor of ten or a thousand.
"""

import math
from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.treewidth.buckets import Buckets
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.kernels.instructions import count_ones, trailing_zeros
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

_CORE = 128  # vertices that may move; they fit in two words
_HOTTEST, _COLDEST = 0.1, 0.003  # in the logarithm of the work
_BASE = 1.6  # Tables are costed as if they grew this fast, so that the second largest count too.


class _Core(NamedTuple):
    rows: Int64Array  # each vertex's neighbours, once all outside the core are eliminated
    order: Int64Array
    best: Int64Array
    costs: AnyArray  # of `order`, and of `best`
    table_costs: AnyArray  # by the size of the scope
    filled: Int64Array  # scratch, as is the next
    places: Int64Array


def annealed(buckets: Buckets, edges: Int64Array, work: int, seed: int) -> Steps[Int64Array]:
    """Spend about this much work on the order of the last vertices, and return the whole order."""
    first = max(len(buckets.order) - _CORE, 0)
    size, place = len(buckets.order) - first, np.argsort(buckets.order) - first
    joined = np.zeros((size, _CORE), np.bool_)
    u, v = place[edges[(place[edges] >= 0).all(axis=1)]].T
    joined[u, v] = joined[v, u] = True
    for child in np.flatnonzero(buckets.parents[:first] >= first).tolist():
        scope = place[buckets.scopes[buckets.starts[child] : buckets.starts[child + 1]]]
        joined[np.ix_(scope, scope)] = True
    rows = np.packbits(joined, axis=1, bitorder="little").view(np.int64)
    core = _Core(
        *(rows, np.arange(size), np.arange(size), np.full(2, np.inf), _BASE ** np.arange(_CORE)),
        *(rows.copy(), np.empty(size, np.int64)),
    )
    random, moves = np.random.default_rng(seed), SLICE // 4 // (35 * size)
    for temperature in np.geomspace(_HOTTEST, _COLDEST, 4 * work // SLICE + 1):
        slack = np.exp(temperature * random.exponential(size=moves))
        _anneal(core, random.integers(size, size=(moves, 2)), slack)
        yield SLICE // 4
    return np.append(buckets.order[:first], buckets.order[first + core.best])


@kernel
def _anneal(core: _Core, moves: Int64Array, slack: AnyArray) -> None:
    """Move a vertex to another place, and undo that if the cost rises by more than the slack."""
    costs = core.costs
    for k in range(len(moves)):
        _move(core.order, moves[k, 0], moves[k, 1] if costs[0] < math.inf else moves[k, 0])
        cost = _cost(core)
        if cost > costs[0] * slack[k]:
            _move(core.order, moves[k, 1], moves[k, 0])
            continue
        costs[0] = cost
        if cost < costs[1]:
            costs[1] = cost
            for i, v in enumerate(core.order):
                core.best[i] = v


@inlined
def _move(order: Int64Array, source: int, target: int) -> None:
    v, step = order[source], 1 if target > source else -1
    for i in range(source, target, step):
        order[i] = order[i + step]
    order[target] = v


@inlined
def _cost(core: _Core) -> float:
    """Eliminate the core. Each scope need only be passed on to its first vertex."""
    filled, left_low, left_high, cost = core.filled, -1, -1, 0.0
    for i, v in enumerate(core.order):
        filled[v, 0], filled[v, 1], core.places[v] = core.rows[v, 0], core.rows[v, 1], i
    for v in core.order:
        left_low &= ~(np.int64(v < 64) << (v & 63))
        left_high &= ~(np.int64(v >= 64) << (v & 63))
        low, high = filled[v, 0] & left_low, filled[v, 1] & left_high
        cost += core.table_costs[count_ones(low) + count_ones(high)]
        first = min(_first_place(core, low, 0), _first_place(core, high, 64))
        if first < _CORE:
            filled[core.order[first], 0] |= low
            filled[core.order[first], 1] |= high
    return cost


@inlined
def _first_place(core: _Core, word: int, base: int) -> int:
    first = _CORE
    while word:
        first = min(first, core.places[base + trailing_zeros(word)])
        word &= word - 1
    return first
