"""The bounding of branch-and-cut."""

import copy
import math
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import Run
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.pool import Pool
from lagrange_mwis.linear.program import Program, Rows, safe_scale
from lagrange_mwis.linear.separation import Separator, separate
from lagrange_mwis.linear.stab import edge_cover
from lagrange_mwis.linear.tree import FREE, IN, OUT, BestFirst, NodeBound, Stall, just_above


class _Estimate(NamedTuple):
    """What a linear program says of a node. It is valid however inexact the solver was."""

    point: AnyArray
    value: float  # no independent set within the node's bounds weighs more
    reduced_costs: AnyArray  # moving a free vertex against its cost lowers that by the cost's size


class CutTree(BestFirst):
    """A branch-and-cut search on one graph."""

    _pool: Pool  # from the first `advance` on

    def __init__(
        self, graph: Graph, separators: tuple[Separator, ...], rows: Rows | None = None
    ) -> None:
        super().__init__(graph)
        self._separators, self._first_rows = separators, rows
        self._rounds = 0
        self._weights, self._scale = graph.weights.astype(np.float64), safe_scale(graph.weights)

    @property
    def work(self) -> int:
        """The work so far, in about nanoseconds."""
        simplex = self._pool.simplex if hasattr(self, "_pool") else None
        graph = self._graph
        return self._rounds * (300_000 + 1500 * graph.n + 10 * graph.m) + (
            simplex.work if simplex else 0
        )

    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        """Build the program if need be, and search."""
        if not hasattr(self, "_pool"):
            run.offer(greedy_set(self._graph))
            self._pool = Pool(self._first_rows or edge_cover(self._graph, run))
        super().advance(run, level, until)

    def split(self) -> "CutTree | None":
        """Give away every second node, with a copy of the pool."""
        if len(self._open) < 2:
            return None
        other, nodes = copy.copy(self), sorted(self._open)
        other._pool = copy.deepcopy(self._pool)
        self._open, other._open = nodes[::2], nodes[1::2]
        return other

    def _bound_node(self, bound: int, fixed: AnyArray, warm_start: Any, run: Run) -> NodeBound:
        """Cut, and then fix what the reduced costs allow."""
        bound, (point, value, reduced_costs) = self._cut(bound, fixed, run)
        if bound <= run.threshold:
            return NodeBound(bound, point)
        prunable = np.floor(value - np.abs(reduced_costs)) < just_above(run.threshold)
        settled = prunable & (fixed == FREE)
        fixed[settled & (reduced_costs < 0)] = OUT
        for v in np.flatnonzero(settled & (reduced_costs > 0)).tolist():
            if fixed[v] == OUT:
                return NodeBound(run.threshold, point)
            self._include(fixed, v)
        return NodeBound(bound, self._branching_scores(point))

    def _cut(self, bound: int, fixed: AnyArray, run: Run) -> tuple[int, _Estimate]:
        """Solve the node's program and add cuts until they stall. Returns its new bound too."""
        lower, upper = (fixed == IN).astype(np.float64), (fixed != OUT).astype(np.float64)
        pool, stall = self._pool, Stall(is_root := not fixed.any())
        while True:
            estimate = self._solve(lower, upper, run)
            point, bound = estimate.point, min(bound, math.floor(estimate.value))
            if bound > run.threshold:
                run.offer(greedy_set(self._graph, point))
            if bound <= run.threshold or run.stopped:
                return bound, estimate
            if is_root:
                run.report(max(bound, self.bound))
            if pool.recall(point):
                continue
            if (
                stall.reached(estimate.value, run.threshold)
                or not (cuts := separate(self._separators, self._graph, point)).size
            ):
                pool.tidy(point)
                return bound, estimate
            pool.add(cuts)

    def _solve(self, lower: AnyArray, upper: AnyArray, run: Run) -> _Estimate:
        """Solve within these bounds, from the last basis, or stop early if that prunes."""
        pool, self._rounds = self._pool, self._rounds + 1
        if pool.simplex is None:
            program = Program(self._weights / self._scale, pool.rows.select(pool.active))
            pool.simplex = backend("highs").Simplex(program)
        pool.simplex.set_bounds(lower, upper)
        for cutoff in ((run.threshold + 0.9) / self._scale, -math.inf):
            status, point, duals = pool.simplex.solve(cutoff, run)
            if len(duals) != len(pool.active) or not np.isfinite(duals).all():
                point, duals = lower, np.zeros(len(pool.active))
            relaxed = pool.relaxed(self._weights, duals * self._scale)
            value = relaxed.bound(relaxed.weights * np.where(relaxed.weights > 0, upper, lower))
            if status == "optimal" or value < run.threshold + 1 or run.stopped:
                break
        return _Estimate(point.clip(0, 1), value, relaxed.weights)
