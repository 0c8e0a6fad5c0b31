"""The subgraphs of a partition of the vertices."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph, subgraph
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, offsets
from lagrange_mwis.structure.components import component_numbers


class Subgraphs:
    """Unlike `induced`, this makes each subgraph in time that depends on its own size alone."""

    def __init__(self, graph: Graph, piece: AnyArray) -> None:
        self._graph, self._piece = graph, piece  # by vertex, counting from 0
        self.sizes = np.bincount(piece)
        self._starts = offsets(self.sizes)
        self._members = np.argsort(piece, kind="stable")
        self._place = np.empty(graph.n, np.int32)  # each vertex's number within its piece
        self._place[self._members] = np.arange(graph.n) - np.repeat(self._starts[:-1], self.sizes)

    def __len__(self) -> int:
        return len(self.sizes)

    def members(self, i: int) -> Int64Array:
        """List the vertices of one piece, in increasing order."""
        return self._members[self._starts[i] : self._starts[i + 1]]

    def sums(self, values: AnyArray) -> AnyArray:
        """Sum a value of each vertex over each piece."""
        return np.diff(np.cumsum(np.append(0, values[self._members]))[self._starts])

    def graph(self, i: int) -> Graph:
        """Return the subgraph that one piece induces."""
        piece, place = self._piece, self._place
        return subgraph(
            self._graph, self.members(i), lambda v: np.where(piece[v] == i, place[v], -1)
        )


def components_of(graph: Graph) -> Subgraphs:
    """Split a graph into its connected components."""
    return Subgraphs(graph, component_numbers(graph))
