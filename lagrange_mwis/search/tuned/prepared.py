"""The tuned search, prepared for many weightings of one graph."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.best_in import take_greedily, weight_of
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.prepared import UNFINISHED, Compiled, Prepared
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.search.tuned.depth_first import Workspace, descend, load, new_workspace
from lagrange_mwis.structure.bit_matrix import bit_graph


class PreparedSearch(Compiled):
    """The bit matrix and the memory of a search, kept between calls."""

    def __init__(self, graph: Graph, otherwise: Prepared) -> None:
        super().__init__(graph, otherwise)
        self._bits = bit_graph(graph.with_weights(None), np.arange(graph.n))
        self._space = new_workspace(self._bits)

    def solve_each(self, weights: Int64Array, kept: BoolArray, values: Int64Array) -> int:
        """Search each subset of the vertices, within one slice for all."""
        return _solve_each(self._bits, self._space, weights, kept, values, self._chosen)


@kernel
def _solve_each(
    top: BitGraph,
    space: Workspace,
    weights: Int64Array,
    kept: BoolArray,
    values: Int64Array,
    chosen: BoolArray,
) -> int:
    work, nodes = space.brancher.cover.work, 0
    work[0] = 0
    for v in range(top.n):
        top.weights[v], chosen[v] = weights[v], False
    bitsets.fill(space.chosen, top.words, 0)
    for i in range(len(values)):
        if work[0] > SLICE:
            values[i] = UNFINISHED
            continue
        bitsets.fill(space.candidates, top.words, 0)
        for v in range(top.n):
            space.candidates[v >> 6] |= (kept[i, v] & (weights[v] > 0)) << (v & 63)
        load(top, space, space.chosen, space.candidates)
        if len(values) == 1:  # Callers with many subsets bring good floors of their own.
            values[i] = _start_greedily(top, space, values[i], chosen)
        depth = 0
        while depth >= 0:
            depth, found, visited = descend(top, space, depth, values[i], SLICE)
            nodes += visited
            if found:
                values[i] = _record(space, depth, chosen)
            elif depth >= 0:
                values[i], depth = UNFINISHED, -1
    return nodes


@inlined
def _start_greedily(top: BitGraph, space: Workspace, floor: int, chosen: BoolArray) -> int:
    """Flag a greedy set of the candidates if it is above the floor, and return the new floor."""
    take_greedily(top, False, space.candidates, space.chosen)
    weight = weight_of(top, False, space.chosen)
    if weight > floor:
        for v in range(top.n):
            chosen[v] = bitsets.contains(space.chosen, v)
    return max(weight, floor)


@inlined
def _record(space: Workspace, depth: int, chosen: BoolArray) -> int:
    """Flag the vertices chosen on the way to a frame, and return their weight."""
    for v in range(len(chosen)):
        chosen[v] = False
    for d in range(depth):
        chosen[space.stack.frames[d]["vertex"]] = True
    return int(space.stack.frames[depth]["weight"])
