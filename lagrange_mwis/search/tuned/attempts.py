"""Brief searches under several weightings of one graph, for choices that `auto` has to make.

`prepared.py` answers sooner, but its kernel takes as long to compile as the search itself.
"""

import numpy as np

from lagrange_mwis.graphs.graph import Graph, reweighted
from lagrange_mwis.heuristics.best_in import take_greedily
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.search.tuned.tree import Node, Tree
from lagrange_mwis.structure.bit_matrix import bit_graph


class Attempts:
    """One bit matrix, and the `work` and the `slices` of the last attempt on it."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._order = graph, np.arange(graph.n)
        self._bits, self.work = bit_graph(graph.with_weights(None), self._order), 0
        self.slices: list[int] = []  # Each better set ends one.

    def attempt(self, weights: Int64Array) -> Run:
        """Search from a greedy set for about one slice. A vertex of weight 0 is left out."""
        bits, run = self._bits, Run(reweighted(self._graph, weights.copy()))
        bits.weights[:] = weights
        candidates = bitsets.pack(np.flatnonzero(weights), bits.words)
        _choose_greedily(bits, candidates.copy(), chosen := np.zeros_like(candidates))
        run.offer(bitsets.unpack(chosen))
        self.slices.clear()
        tree = Tree(bits, self._order, run, self.slices.append)
        with run.limits.pausing(lambda: tree.work >= SLICE):
            tree.advance([Node(run.bound, np.zeros_like(candidates), candidates)])
        self.work = tree.work + 10 * bits.n * bits.words
        return run


@kernel
def _choose_greedily(graph: BitGraph, candidates: Bitset, chosen: Bitset) -> None:
    take_greedily(graph, False, candidates, chosen)
