"""The open nodes of a search, and the workers that share them."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.parallel.threads import helpers
from lagrange_mwis.runs.records import OpenNodes
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.stages import NodeStore
from lagrange_mwis.search.tuned.depth_first import (
    Nodes,
    Slice,
    Workspace,
    new_workspace,
    search_slice,
)
from lagrange_mwis.search.tuned.sides import Sides

_SHORT_SLICE = SLICE // 20  # while other workers may be waiting for nodes
_BATCH = 256


class Node(NamedTuple):
    """The independent sets that hold the chosen vertices and any of the candidates."""

    bound: int
    chosen: Bitset
    candidates: Bitset
    owner: int = 0  # the subproblem that it belongs to; its descendants inherit this


def keep_nodes(store: NodeStore, order: Int64Array, nodes: list[Node]) -> None:
    """Note the nodes that are all that is left of a search."""
    store.keep(partial(OpenNodes.of, order, nodes.copy()))


def restored_nodes(store: NodeStore, order: Int64Array) -> list[Node] | None:
    """Return the nodes that an earlier run has left, if there was one."""
    if (found := store.restored(order)) is None:
        return None
    return _as_list(Nodes(*found[1:]), len(found.bounds), 0)


class Tree:
    """Open nodes on one stack. A worker takes a few, searches for a slice, and puts back the rest.

    A node that outlasts its slice comes back in pieces, so no node can keep a worker idle.
    """

    def __init__(
        self,
        graph: BitGraph,
        order: Int64Array,
        run: Run,
        between_slices: Callable[[int], None],
        keeps_order: bool = False,
        sides: Sides | None = None,
    ) -> None:
        self._graph, self._order, self._run = graph, order, run
        self._between_slices = between_slices
        self._new_space = partial(new_workspace, graph, keeps_order, sides)
        self._space = self._new_space()
        self._changed = threading.Condition()  # It guards all that follows.
        self._open: list[Node] = []
        self._in_hand: dict[int, list[Node]] = {}  # by worker
        self._below: list[Node] = []
        self._level = self._bound_elsewhere = self.work = self.nodes = 0
        self._batch_size = _BATCH
        self._released = False

    @contextmanager
    def workers(self) -> Iterator[None]:
        """Keep the run's other workers at hand for calls of `advance`."""
        self._released = False
        with helpers(self._run.n_jobs, self._help, self._release):
            yield

    def advance(self, nodes: list[Node], level: int = 0, bound_elsewhere: int = 0) -> list[Node]:
        """Search these nodes, last first, until the run stops or every bound is below the level.

        Returns the nodes that are left. `bound_elsewhere` must cover every set that is
        outside the given nodes: it goes into the bounds that are reported on the way.
        """
        with self._changed:
            self._level, self._bound_elsewhere = level, bound_elsewhere
            self._open, self._below = [], []
            self._put(nodes)
        while batch := self._take(0):
            self._search(0, self._space, batch)
            self._between_slices(self.work)
        with self._changed:  # After a pause, the others' nodes are still needed.
            self._changed.wait_for(lambda: self._released or not self._in_hand)
            return [*self._below, *self._open, *chain.from_iterable(self._in_hand.values())]

    def _help(self, worker: int) -> None:
        space = self._new_space()
        while batch := self._take(worker):
            self._search(worker, space, batch)

    def _release(self) -> None:
        with self._changed:
            self._released = True
            self._changed.notify_all()

    def _take(self, worker: int) -> list[Node]:
        """Wait for nodes. Worker 0 gets none when the stack is done, the others when released."""
        run = self._run
        with self._changed:
            while not (self._released or run.stopped):
                if self._open:
                    share = len(self._open) // (2 * run.n_jobs - 1)
                    count = max(min(share, self._batch_size), 1)
                    self._in_hand[worker] = self._open[: -count - 1 : -1]
                    del self._open[-count:]
                    return self._in_hand[worker]
                if worker == 0 and not self._in_hand:
                    break
                self._changed.wait()
            return []

    def _search(self, worker: int, space: Workspace, batch: list[Node]) -> None:
        run = self._run
        scarce = len(self._open) < 4 * (run.n_jobs - 1)
        quota = _SHORT_SLICE if scarce else SLICE
        done = Slice(
            *search_slice(self._graph, space, _as_arrays(batch), run.threshold, quota, SLICE)
        )
        run.offer(self._order[bitsets.unpack(space.reached)])
        rest = _as_list(space.handed_back, done.handed_back, batch[done.taken - 1].owner)
        with self._changed:
            del self._in_hand[worker]
            self._put((rest + batch[done.taken :])[::-1])
            self.work += done.work
            self.nodes += done.nodes
            # Taking only what a slice will finish at this rate keeps to one worker's order.
            self._batch_size = min(done.taken * SLICE // (done.work + 1), _BATCH)
            run.report(self._bound(), done.nodes)

    def _put(self, nodes: list[Node]) -> None:
        threshold = self._run.threshold
        for node in nodes:
            if node.bound >= self._level and node.bound > threshold:
                self._open.append(node)
            elif node.bound > threshold:
                self._below.append(node)
                self._bound_elsewhere = max(self._bound_elsewhere, node.bound)
        self._changed.notify_all()

    def _bound(self) -> int:
        groups = (self._open, *self._in_hand.values())
        return max([self._bound_elsewhere, *(node.bound for group in groups for node in group)])


def children(
    graph: BitGraph, space: Workspace, node: Node, threshold: int
) -> tuple[list[Node], int]:
    """Branch on one node. Returns its children that are not pruned at once, and the work."""
    done = Slice(*search_slice(graph, space, _as_arrays([node]), threshold, 0, SLICE))
    nodes = _as_list(space.handed_back, done.handed_back, node.owner)
    return [child for child in nodes if child.bound > threshold], done.work


def _as_arrays(nodes: list[Node]) -> Nodes:
    bounds, chosen, candidates, _ = zip(*nodes, strict=True)
    return Nodes(np.array(bounds, np.int64), np.array(chosen), np.array(candidates))


def _as_list(nodes: Nodes, count: int, owner: int) -> list[Node]:
    bounds, chosen, candidates = (array[:count].copy() for array in nodes)
    return [Node(*row, owner) for row in zip(bounds.tolist(), chosen, candidates, strict=True)]
