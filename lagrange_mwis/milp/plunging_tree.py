"""Branch-and-cut that hands each node with a small basis to a plunge, several at once.

The node is cut first. Those that its plunge leaves open are cut again when their turn comes, and
get smaller programs of their own.
"""

import heapq
import math
from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.separation import Separator
from lagrange_mwis.linear.tree import FREE, IN, OUT, Node, NodeBound
from lagrange_mwis.milp.cut_tree import RESOLUTION, CutTree
from lagrange_mwis.milp.plunge import Outcome, Task, plunge
from lagrange_mwis.parallel.together import together
from lagrange_mwis.runs.locking import locked
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import finish

_MOST_BASIC, _MOST_FREE = 800, 4000  # vertices; beyond, a sparse factorisation is the faster
# A plunge gets so many times the work that cutting its node took, within these limits.
_WORK_FACTOR, _LEAST_WORK, _MOST_WORK = 5, 50_000_000, 500_000_000
_AT_ONCE = 2  # plunges for each job, if there are several


class _Ready(NamedTuple):
    """A node that is bounded, and its plunge."""

    fixed: AnyArray
    bounded: NodeBound
    vertices: Int64Array  # of the task's graph
    chosen: Int64Array  # outside that graph
    task: Task


class PlungingTree(CutTree):
    """A search without side constraints or a caller's branching rule."""

    def __init__(
        self, graph: Graph, separators: tuple[Separator, ...], rows: Rows | None = None
    ) -> None:
        super().__init__(graph, separators, rows)
        self._history = np.zeros((2, 2, graph.n))
        self.plunges = self._level = 0

    @locked
    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        """Search. A plunge heeds no level, so there is none while that lies above the incumbent."""
        self._level = level
        super().advance(run, level, until)

    @locked
    def split(self) -> "PlungingTree | None":
        """Give away every second node, with a copy of the pseudo-costs too."""
        if not isinstance(other := super().split(), PlungingTree):
            return None
        other._history = self._history.copy()
        return other

    def _process(self, node: Node, run: Run) -> None:
        if self._level > run.threshold + 1:
            super()._process(node, run)
            return
        count = _AT_ONCE * run.n_jobs if run.n_jobs > 1 and self.plunges else 1
        nodes, batch = [node], list[_Ready]()
        try:
            while True:
                if ready := self._prepare(nodes[-1], run):
                    batch.append(ready)
                if not (0 < len(batch) < count and self._open) or run.stopped:
                    break
                nodes.append(heapq.heappop(self._open))
            tasks = [partial(plunge, ready.task) for ready in batch]
            outcomes = finish(together(tasks, run), run.limits.narrowed()) or [None] * len(batch)
            for ready, outcome in zip(batch, outcomes, strict=True):
                self._take(ready, outcome, run)
        except BaseException:
            for other in nodes[1:]:  # The first is recovered like any unfinished node.
                self._push(-other.negated_bound, other.fixed, None)
            raise

    def _prepare(self, node: Node, run: Run) -> _Ready | None:
        """Bound a node. If it is no case for a plunge, branch on it."""
        fixed, before = node.fixed.copy(), self.work
        bounded = self._bound_node(-node.negated_bound, fixed, None, run)
        resolution = max(int(self._graph.weights.sum()) // RESOLUTION, run.standing.allowance)
        is_open = bounded.bound > run.threshold + resolution and not run.stopped
        if is_open and 0 < np.count_nonzero(fixed == FREE) <= _MOST_FREE:
            is_basic = self._pool.simplex.basic()
            if is_basic[: len(fixed)].sum() <= _MOST_BASIC:
                work = min(max(_WORK_FACTOR * (self.work - before), _LEAST_WORK), _MOST_WORK)
                terms = run.threshold, resolution, min(work, self.work)
                return self._restricted(fixed, bounded, is_basic, *terms)
        self._branch(fixed, bounded, run)
        return None

    def _restricted(
        self,
        fixed: AnyArray,
        bounded: NodeBound,
        is_basic: AnyArray,
        threshold: int,
        resolution: int,
        work: int,
    ) -> _Ready:
        """Keep the basis, the free vertices, and the rows that those can violate."""
        graph, rows = self._graph, self._pool.rows.select(self._pool.active)
        is_kept, is_slack = (fixed == FREE) | is_basic[: graph.n], is_basic[graph.n :]
        vertices, is_chosen = np.flatnonzero(is_kept), (fixed == IN) & ~is_kept
        needed = np.flatnonzero(~is_slack | (rows.matrix @ (fixed != OUT) > rows.upper))
        rows = Rows.at_most(rows.matrix[:, vertices], rows.upper - rows.matrix @ is_chosen)
        offset = int(graph.weights[is_chosen].sum())
        assert bounded.point is not None
        task = Task(
            induced(graph, vertices),
            rows.select(needed),
            fixed[vertices],
            np.append(is_basic[vertices], is_slack[needed]),
            bounded.point[vertices],
            self._history.take(vertices, axis=2),
            bounded.bound - offset,
            threshold - offset,
            resolution,
            work,
        )
        return _Ready(fixed, bounded, vertices, np.flatnonzero(is_chosen), task)

    def _take(self, ready: _Ready, outcome: Outcome | None, run: Run) -> None:
        if outcome is None:
            self._branch(ready.fixed, ready.bounded, run)
            return
        self.plunges += 1
        self.branchings += len(outcome.open_nodes) // 2
        self._spend(outcome.work)
        self._history[:, :, ready.vertices] += outcome.history
        if outcome.best is not None:
            run.offer(np.append(ready.chosen, ready.vertices[outcome.best]))
        run.report(nodes=outcome.nodes - 1)
        offset = ready.bounded.bound - ready.task.bound
        for bound, within in outcome.open_nodes:
            fixed = ready.fixed.copy()
            fixed[ready.vertices] = within
            self._push(min(bound + offset, ready.bounded.bound), fixed, None)
