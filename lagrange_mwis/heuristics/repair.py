"""A greedy set that heeds side constraints."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.constraints.knapsack import Knapsack
from lagrange_mwis.graphs.capacity import require_memory
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list


class Loads(NamedTuple):
    """Side constraints for kernels. Every allowed set has a sum of rows within the capacities."""

    by_vertex: Int64Array  # one column for each constraint
    capacities: Int64Array

    @classmethod
    def of(cls, knapsacks: list[Knapsack], n: int) -> "Loads":
        """Round the sizes only if their sums would not fit an integer."""
        require_memory(32 * n * len(knapsacks), f"A table of {len(knapsacks):,} side constraints")
        loads = cls(np.zeros((n, len(knapsacks)), np.int64), np.zeros(len(knapsacks), np.int64))
        for k, knapsack in enumerate(knapsacks):
            values, loads.capacities[k] = knapsack.rounded(2**60 // (n + 1))
            vertices, sizes = (np.fromiter(side, np.int64) for side in (values, values.values()))
            loads.by_vertex[vertices, k] = sizes
        return loads


def repaired(graph: Graph, loads: Loads, order: Int64Array) -> Int64Array:
    """Take each vertex in turn if it fits and is of use. The set may still break a constraint."""
    chosen, barred = np.zeros((2, graph.n), np.bool_)
    is_gain, room = graph.weights > 0, loads.capacities.copy()
    _take(graph.indptr, graph.indices, loads.by_vertex, order, is_gain, room, chosen, barred)
    return np.flatnonzero(chosen)


def by_merit(graph: Graph, loads: Loads) -> Int64Array:
    """Order the vertices by their weight for each share of the capacities and neighbours used."""
    shares = loads.by_vertex.clip(min=0) @ (1 / loads.capacities.clip(min=1))
    return np.argsort(-graph.weights / (shares + (graph.degrees() + 1) / graph.n))


def with_these_first(first: Int64Array, merits: AnyArray) -> Int64Array:
    """Order the vertices by falling merit, but these before all others."""
    is_later, order = (
        np.ones(len(merits), np.bool_),
        np.argsort(-merits, stable=len(merits) < 10**5),
    )
    is_later[first] = False
    return order[np.argsort(is_later[order], stable=True)]


@kernel
def _take(
    indptr: Int64Array,
    indices: Int32Array,
    loads: Int64Array,
    order: Int64Array,
    is_gain: BoolArray,
    room: Int64Array,
    chosen: BoolArray,
    barred: BoolArray,
) -> None:
    for v in order:
        fits, is_useful = not barred[v], is_gain[v]
        for k in range(len(room)):
            fits &= loads[v, k] <= max(room[k], 0)
            is_useful |= loads[v, k] < 0 and room[k] < 0
        if fits and is_useful:
            chosen[v] = True
            for k in range(len(room)):
                room[k] -= loads[v, k]
            for u in adjacency_list(indptr, indices, v):
                barred[u] = True
