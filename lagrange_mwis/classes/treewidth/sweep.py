"""Dynamic programming along a line: decide the vertices in order, for all useful pasts at once.

All that the future needs to know of a set is its weight, and which later vertices it blocks. That
is a state. On a geometric graph few states are undominated, even if the frontier is long.
"""

import numpy as np

from lagrange_mwis.classes.treewidth.dominance import (
    FRONTIER_BITS,
    HIGH,
    LOW,
    WEIGHT,
    drop_dominated,
)
from lagrange_mwis.graphs.graph import Graph, neighbours_of
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps

# Two more rows of the states. A state holds its last decisions as bits. After every 64, these go
# into a checkpoint, and `_ANCESTOR` is the state's column there.
_TAKEN, _ANCESTOR = 3, 4
_STATE_BYTES = 200  # with its child, and its share of the tree
_FEW = 64  # states; fewer are not worth a look for dominance


class Sweep:
    """The states of one graph and order, whose frontier has at most `FRONTIER_BITS` vertices."""

    def __init__(self, graph: Graph, order: Int64Array, memory: int) -> None:
        self._graph, self._order, self._memory = graph, order, memory
        self._states, self._count = np.zeros((5, 4 * _FEW), np.int64), 1
        self._checkpoints: list[Int64Array] = []
        self._bits, self._unused = np.full(graph.n, -1), list(range(FRONTIER_BITS))
        self._place = np.argsort(order)
        self.decided = 0

    def steps(self, rest_bounds: Int64Array, run: Run) -> Steps[None]:
        """Sweep until the run is proved, or the memory is full.

        rest_bounds[i] bounds the sets among the vertices after the first i.
        """
        spread, undominated = max(int(np.median(self._graph.weights)) // 2, 1), _FEW
        for v in self._order.tolist():
            if _STATE_BYTES * self._count > self._memory:
                return
            yield 25_000 + 5 * self._count
            rest = int(rest_bounds[self.decided + 1])
            self._decide(v, run.threshold - rest)
            if not self._count:
                run.report(0)
                return
            is_checkpoint = self.decided % 64 == 0
            if self._count > 2 * undominated or is_checkpoint:
                self._count = yield from drop_dominated(self._states, self._count, spread)
                undominated = max(self._count, _FEW)
                run.report(int(self._states[WEIGHT, : self._count].max()) + rest)
            if is_checkpoint:
                self._save_decisions()
        run.offer(self._heaviest())
        run.report(0)

    def _decide(self, v: int, floor: int) -> None:
        """Extend each state by v where it can be, and keep those above the floor."""
        near = neighbours_of(self._graph, v)
        involved = np.append(v, near[self._place[near] > self.decided])
        for u in involved[self._bits[involved] < 0].tolist():
            self._bits[u] = self._unused.pop()
        if self._states.shape[1] < 2 * self._count:
            old, self._states = self._states, np.empty((5, 3 * self._count), np.int64)
            self._states[:, : self._count] = old[:, : self._count]
        bit, blocks = int(self._bits[v]), bitsets.pack(self._bits[involved[1:]], 2)
        weight, turn = int(self._graph.weights[v]), self.decided % 64
        self._count = _extend(self._states, self._count, bit, blocks, weight, turn, floor)
        self._unused.append(bit)
        self.decided += 1

    def _save_decisions(self) -> None:
        states = self._states[:, : self._count]
        self._checkpoints.append(states[_TAKEN:].copy())
        self._memory -= self._checkpoints[-1].nbytes
        states[_TAKEN], states[_ANCESTOR] = 0, np.arange(self._count)

    def _heaviest(self) -> Int64Array:
        column, words = self._states[WEIGHT, : self._count].argmax(), []
        for checkpoint in reversed([*self._checkpoints, self._states[_TAKEN:]]):
            word, column = checkpoint[:, column]
            words.append(word)
        return self._order[bitsets.unpack(np.array(words[::-1]))]


@kernel
def _extend(
    states: Int64Array, count: int, bit: int, blocks: Bitset, weight: int, turn: int, floor: int
) -> int:
    end, word, flag = count, bit >> 6, 1 << (bit & 63)
    for i in range(count):
        if not states[word, i] & flag:
            states[LOW, end] = states[LOW, i] | blocks[LOW]
            states[HIGH, end] = states[HIGH, i] | blocks[HIGH]
            states[WEIGHT, end] = states[WEIGHT, i] + weight
            states[_TAKEN, end] = states[_TAKEN, i] | 1 << turn
            states[_ANCESTOR, end] = states[_ANCESTOR, i]
            end += 1
        states[word, i] &= ~flag
    kept = 0
    for i in range(end):
        for row in range(len(states)):
            states[row, kept] = states[row, i]
        kept += states[WEIGHT, kept] > floor
    return kept
