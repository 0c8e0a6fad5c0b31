"""The best-first tree of branch-and-cut."""

import copy
import heapq
import math
from typing import NamedTuple

import numpy as np

from lagrange_mwis.core import clock
from lagrange_mwis.core.arrays import AnyArray
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.method import Search
from lagrange_mwis.core.run import Run
from lagrange_mwis.linear.cliques import edge_cover
from lagrange_mwis.linear.cuts.family import VIOLATION
from lagrange_mwis.linear.separation import Separator, separate
from lagrange_mwis.milp.pool import Estimate, Pool
from lagrange_mwis.search.greedy import greedy_set

_OUT, _FREE, _IN = -1, 0, 1

# Cutting at a node ends after so many rounds in a row that each closed less than this of its gap.
_ROOT_STALL, _NODE_STALL = (5, 0.01), (1, 0.1)


class _Node(NamedTuple):
    """Nodes compare by falling bound, and among equals the newest comes first."""

    negated_bound: int
    negated_serial: int
    fixed: AnyArray  # _OUT, _FREE or _IN by vertex; the neighbours of one that is in are out


class CutTree(Search):
    """The open nodes of a branch-and-cut search on one graph."""

    def __init__(self, graph: Graph, separators: tuple[Separator, ...]) -> None:
        self._graph, self._separators = graph, separators
        self._pool: Pool | None = None
        self._open: list[_Node] = []
        self._serial = 0
        # What was pruned against these stays pruned, so a later run must know of them.
        self._best, self._pruned_up_to = np.empty(0, np.int64), 0
        self._push(int(graph.weights.sum()), np.full(graph.n, _FREE, np.int8))

    @property
    def bound(self) -> int:
        """A bound on the optimum, once any part that was split off is done too."""
        return max(-self._open[0].negated_bound if self._open else 0, self._pruned_up_to)

    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        """Work on the node of highest bound for as long as that reaches the level."""
        run.offer(self._best)
        if self._pool is None:
            run.offer(greedy_set(self._graph))
            self._pool = Pool(self._graph.weights, edge_cover(self._graph, run))
        run.report(self.bound)
        while self._open and self.bound >= level and not run.stopped:
            self._process(heapq.heappop(self._open), self._pool, run)
            self._best, self._pruned_up_to = run.best, max(self._pruned_up_to, run.threshold)
            run.report(self.bound, nodes=1)
            if clock.now() >= until:
                break

    def split(self) -> "CutTree | None":
        """Give away every second node, with a copy of the pool."""
        if len(self._open) < 2:
            return None
        other, nodes = copy.copy(self), sorted(self._open)
        other._pool = copy.deepcopy(self._pool)
        self._open, other._open = nodes[::2], nodes[1::2]
        return other

    def _push(self, bound: int, fixed: AnyArray) -> None:
        self._serial += 1
        heapq.heappush(self._open, _Node(-bound, -self._serial, fixed))

    def _process(self, node: _Node, pool: Pool, run: Run) -> None:
        """Cut, then fix what the reduced costs allow, and branch."""
        fixed = node.fixed.copy()
        bound, estimate = self._cut(-node.negated_bound, fixed, pool, run)
        if bound <= run.threshold:
            return
        if run.stopped:
            self._push(bound, fixed)
            return

        hopeless = np.floor(estimate.value - np.abs(estimate.reduced_costs)) < _above(run.threshold)
        settled = hopeless & (fixed == _FREE)
        fixed[settled & (estimate.reduced_costs < 0)] = _OUT
        for v in np.flatnonzero(settled & (estimate.reduced_costs > 0)).tolist():
            if fixed[v] == _OUT:
                return
            self._include(fixed, v)

        free = np.flatnonzero(fixed == _FREE)
        if not len(free):
            run.offer(np.flatnonzero(fixed == _IN))
            return
        v = self._branching_vertex(free, estimate.point)
        without = fixed.copy()
        without[v] = _OUT
        self._include(fixed, v)
        self._push(bound, without)
        self._push(bound, fixed)

    def _cut(self, bound: int, fixed: AnyArray, pool: Pool, run: Run) -> tuple[int, Estimate]:
        """Solve the node's program and add cuts until they stall. Returns its new bound too."""
        lower, upper = (fixed == _IN).astype(np.float64), (fixed != _OUT).astype(np.float64)
        is_root = not fixed.any()
        patience, least_share = _ROOT_STALL if is_root else _NODE_STALL
        previous, stalled = math.inf, 0
        while True:
            estimate = pool.solve(lower, upper, run)
            point, bound = estimate.point, min(bound, math.floor(estimate.value))
            if bound > run.threshold:
                run.offer(greedy_set(self._graph, point))
            if bound <= run.threshold or run.stopped:
                return bound, estimate
            if is_root:
                run.report(max(bound, self.bound))
            if pool.recall(point):
                continue
            slow = previous - estimate.value < least_share * (estimate.value - run.threshold)
            previous, stalled = estimate.value, stalled + 1 if slow else 0
            if (
                stalled >= patience
                or not (cuts := separate(self._separators, self._graph, point)).size
            ):
                pool.tidy(point)
                return bound, estimate
            pool.add(cuts)

    def _include(self, fixed: AnyArray, v: int) -> None:
        graph = self._graph
        fixed[graph.indices[graph.indptr[v] : graph.indptr[v + 1]]] = _OUT
        fixed[v] = _IN

    def _branching_vertex(self, free: AnyArray, point: AnyArray) -> int:
        """Choose the fractional vertex that, with its neighbours, holds the most of the value."""
        graph, values = self._graph, point * self._graph.weights
        near = np.add.reduceat(np.append(values[graph.indices], 0), graph.indptr[:-1]) * (
            graph.degrees() > 0
        )
        fractional = np.minimum(point, 1 - point)
        score = near * np.where(fractional > VIOLATION, fractional, 0) + VIOLATION * point
        return int(free[score[free].argmax()])


def _above(threshold: int) -> float:
    """Return a float that is at most threshold + 1, even where floats are sparser than integers."""
    value = float(threshold + 1)
    return value if value <= threshold + 1 else math.nextafter(value, -math.inf)
