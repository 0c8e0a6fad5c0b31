"""Frank's algorithm: a heaviest set and a clique cover of the same weight, in linear time."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.runs.prepared import Compiled


class Elimination(NamedTuple):
    """A chordal graph in a perfect elimination order, and the last answer on it."""

    indptr: Int64Array
    indices: Int32Array
    order: Int64Array
    charges: Int64Array  # of the clique of each vertex and its later neighbours
    residual: Int64Array
    chosen: BoolArray


class Frank(Compiled):
    """Frank's algorithm on one graph. A weight of 0 forbids a vertex."""

    def __init__(self, graph: Graph, order: Int64Array) -> None:
        super().__init__(graph, otherwise=lambda weights, run: None)  # It always finishes.
        self.charges, residual = np.zeros((2, graph.n), np.int64)
        self._state = Elimination(
            graph.indptr, graph.indices, order, self.charges, residual, self._chosen
        )

    def solve_each(self, weights: Int64Array, kept: BoolArray, values: Int64Array) -> int:
        """Solve on each subset of the vertices, without any branching."""
        _solve_each(self._state, weights, kept, values)
        return 0


def forward_edges(graph: Graph, order: Int64Array) -> tuple[Int64Array, Int64Array]:
    """Return each edge's earlier end, and its later one."""
    place, (u, v) = np.argsort(order), graph.edges().T
    forward = place[u] < place[v]
    return np.where(forward, u, v), np.where(forward, v, u)


@kernel
def _solve_each(
    state: Elimination, weights: Int64Array, kept: BoolArray, values: Int64Array
) -> None:
    indptr, indices, order, charges, residual, chosen = state
    for i in range(len(values)):
        total = 0
        for v in range(len(order)):
            residual[v] = weights[v] if kept[i, v] else 0
        for v in order:
            charges[v] = charge = max(residual[v], 0)
            chosen[v] = charge > 0
            if charge:
                total += charge
                for u in adjacency_list(indptr, indices, v):
                    residual[u] -= charge
        values[i] = max(values[i], total)

    # Going back, the charged vertices that are still free meet every charged clique.
    for place in range(len(order) - 1, -1, -1):
        v = order[place]
        if chosen[v]:
            for u in adjacency_list(indptr, indices, v):
                chosen[u] = False
