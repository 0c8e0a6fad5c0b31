"""The queue of subproblems in a run's record."""

from functools import partial
from typing import Any

from lagrange_mwis.decomposition.representatives.queue import Queue
from lagrange_mwis.decomposition.representatives.subsolving import Piece
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.records import OpenNodes
from lagrange_mwis.runs.stages import NodeStore
from lagrange_mwis.search.tuned.tree import Node, restored_nodes


class QueueStore:
    """It keeps the nodes of the tuned search. Another subsolver's subproblems begin again."""

    def __init__(self, store: NodeStore, order: Int64Array) -> None:
        self._store, self._order = store, order

    def restored(self, roots: list[Node]) -> list[Node]:
        """Return the nodes that an earlier run has left, or else the roots."""
        if (nodes := restored_nodes(self._store, self._order)) is None:
            return roots
        return [node._replace(owner=int(bitsets.unpack(node.chosen)[-1])) for node in nodes]

    def keep(self, queue: Queue) -> None:
        """Note all that is left."""
        self._store.keep(partial(_gathered, self._order, queue.tasks()))


def _gathered(order: Int64Array, tasks: list[Any]) -> OpenNodes:
    if tasks and isinstance(tasks[0], Piece):  # Of a subproblem's pieces, the highest bound counts.
        highest = {task.owner: task for task in sorted(tasks, key=lambda task: task.bound)}
        tasks = [task.as_root() for task in highest.values()]
    return OpenNodes.of(order, tasks)
