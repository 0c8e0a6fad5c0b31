"""The independence polynomial along an elimination order, in NumPy arrays of exact integers.

A vertex's table holds, for each independent set of its scope, the polynomial of the choices for it
and the vertices eliminated into it. Sets are masks: each vertex has a bit that no other vertex of
a scope with it has.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.treewidth.ordering import Ordering
from lagrange_mwis.driver.tracking import Tick
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array

_WORD_BITS = 62  # Larger values are held as Python's integers.


class _Table(NamedTuple):
    scope: int
    sets: Int64Array  # in increasing order
    values: AnyArray  # That of the empty set is the largest.


def evaluate_by_elimination(graph: Graph, ordering: Ordering, shift: int, tick: Tick) -> int:
    """Return the polynomial at x = 2**shift."""
    order, starts, members = (
        array.tolist() for array in (*ordering[:2], ordering.scopes[: ordering.starts[-1]])
    )
    scopes = {
        v: members[start:end] for v, start, end in zip(order, starts, starts[1:], strict=False)
    }
    bit, place = _bits(order, scopes), {v: i for i, v in enumerate(order)}
    neighbours = [set(row.tolist()) for row in np.split(graph.indices, graph.indptr[1:-1])]
    waiting: dict[int, list[_Table]] = {v: [] for v in order}
    total = 1
    for v in order:
        scope, sets = sorted(scopes[v], key=bit.__getitem__), np.zeros(1, np.int64)
        for u in scope:
            conflicts = sum(bit[x] for x in scope if x in neighbours[u])
            sets = np.concatenate((sets, sets[sets & conflicts == 0] | bit[u]))
        fits = sets & sum(bit[x] for x in scope if x in neighbours[v]) == 0
        children = waiting.pop(v)
        bits = shift + 1 + sum(int(child.values[0] - 1).bit_length() for child in children)
        kind = np.int64 if bits <= _WORD_BITS else object
        progress = partial(tick, f"{place[v]:,} of {graph.n:,} vertices eliminated")
        values = _product(children, sets, kind, progress)
        values[fits] += _product(children, sets[fits] | bit[v], kind, progress) << shift
        if scope:
            table = _Table(sum(bit[u] for u in scope), sets, values)
            waiting[min(scope, key=place.__getitem__)].append(table)
        else:
            total *= int(values[0])
    return total


def _bits(order: list[int], scopes: dict[int, list[int]]) -> dict[int, int]:
    """Give each vertex, last first, the lowest bit that its scope does not use."""
    bit: dict[int, int] = {}
    for v in reversed(order):
        used = sum(bit[u] for u in scopes[v])
        bit[v] = ~used & (used + 1)
    return bit


def _product(
    tables: list[_Table], sets: Int64Array, kind: type, tick: Callable[[], None]
) -> AnyArray:
    values: AnyArray = np.ones(len(sets), kind)
    for table in tables:
        tick()
        values *= table.values[table.sets.searchsorted(sets & table.scope)].astype(kind, copy=False)
    return values
