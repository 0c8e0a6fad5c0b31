"""From a set of the kernel back to a set of the graph, by reading the rules' log backwards."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import kernel

# An entry of the log is some other vertices, a vertex v, and then twice their number plus its kind.
IF_FREE = 0  # v is chosen unless one of the others is
STANDS_FOR = 1  # if v is chosen, so are the others


class Stage(NamedTuple):
    """The way back from one graph to the one that it was reduced from."""

    n: int  # the vertices of that one
    numbers: int  # those, and the ones that the rules made
    kept: Int64Array  # the number of each vertex that is left
    log: Int32Array

    def lift(self, vertices: Int64Array) -> Int64Array:
        """Return an independent set that is heavier by at least the stage's offset."""
        chosen = np.zeros(self.numbers, np.bool_)
        chosen[self.kept[vertices]] = True
        _replay(self.log, chosen)
        return np.flatnonzero(chosen[: self.n])


def selection(n: int, kept: Int64Array, included: Int64Array) -> Stage:
    """Make the stage that keeps some vertices, and puts others in every set."""
    log = np.column_stack((included, np.full(len(included), IF_FREE))).ravel()
    return Stage(n, n, kept, log.astype(np.int32))


@kernel
def _replay(log: Int32Array, chosen: BoolArray) -> None:
    end = len(log)
    while end > 0:
        v, kind, start = log[end - 2], log[end - 1] & 1, end - 2 - (log[end - 1] >> 1)
        if kind == IF_FREE:
            free = True
            for u in log[start : end - 2]:
                free &= not chosen[u]
            chosen[v] = free
        elif chosen[v]:
            for u in log[start : end - 2]:
                chosen[u] = True
        end = start
