"""The bounding of branch-and-cut."""

import copy
import math
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.exact import Compressed, ExactDual
from lagrange_mwis.linear.hooks import Branching
from lagrange_mwis.linear.pool import Pool
from lagrange_mwis.linear.program import Program, Rows, safe_scale, stacked
from lagrange_mwis.linear.separation import Separator, name_of, separate
from lagrange_mwis.linear.side_rows import relaxed_rows
from lagrange_mwis.linear.stab import edge_cover
from lagrange_mwis.linear.tree import FREE, IN, OUT, BestFirst, NodeBound, Stall, just_above
from lagrange_mwis.runs.locking import locked
from lagrange_mwis.runs.run import Run

RESOLUTION = 2**36  # A gap under the total weight divided by this may be only rounding.
_REFINEMENTS = 3


class Estimate(NamedTuple):
    """What a linear program says of a node. It is valid however inexact the solver was."""

    point: AnyArray
    offset: int
    value: float  # no independent set within the node's bounds weighs more than offset + value
    reduced_costs: AnyArray  # moving a free vertex against its cost lowers that by the cost's size

    @property
    def bound(self) -> int:
        """The most that such a set can weigh."""
        return self.offset + math.floor(self.value)


class CutTree(BestFirst):
    """A branch-and-cut search on one graph."""

    _name = "branch-and-cut"
    _pool: Pool  # from the first `advance` on
    _separating = 0  # its work
    _sides: SideConstraints | None = None
    _known_sides = 0  # that are rows
    cut_counts: dict[str, int] | None = None  # by family

    def __init__(
        self,
        graph: Graph,
        separators: tuple[Separator, ...],
        rows: Rows | None = None,
        sides: SideConstraints | None = None,
        branching: Branching | None = None,
    ) -> None:
        super().__init__(graph, branching)
        self._separators, self._first_rows, self._sides = separators, rows, sides
        self._rounds, self.cut_counts = 0, dict.fromkeys(map(name_of, separators), 0)
        self._weights, self._scale = graph.weights.astype(np.float64), safe_scale(graph.weights)

    @property
    def work(self) -> int:
        """The work so far, in about nanoseconds."""
        simplex = self._pool.simplex if hasattr(self, "_pool") else None
        graph = self._graph
        rounds = self._rounds * (300_000 + 1500 * graph.n + 10 * graph.m)
        return rounds + self._separating + (simplex.work if simplex else 0)

    def _spend(self, work: int) -> None:
        self._separating += work

    @locked
    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        """Build the program if need be, and search."""
        if not hasattr(self, "_pool"):
            run.offer(greedy_set(self._graph))
            sides, rows = self._new_side_rows(), self._first_rows or edge_cover(self._graph, run)
            self._pool = Pool(stacked([sides, rows]), pinned=sides.size)
        super().advance(run, level, until)

    @locked
    def learn(self, cuts: Rows) -> None:
        """Take cuts that were found elsewhere. The search must have begun."""
        self._pool.store(cuts)

    def _recover(self, node: Any) -> None:
        """Begin the program afresh, as it may be out of step with the pool."""
        self._pool.reset()
        super()._recover(node)

    def _new_side_rows(self) -> Rows:
        """Return the rows of the side constraints that have none yet. Lazy ones turn up later."""
        new = self._sides.knapsacks[self._known_sides :] if self._sides else []
        self._known_sides += len(new)
        return relaxed_rows(new, self._graph.n)

    @locked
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
        bound, (point, offset, value, reduced_costs) = self._cut(bound, fixed, run)
        if bound <= run.threshold:
            return NodeBound(bound, point)
        prunable = np.floor(value - np.abs(reduced_costs)) < just_above(run.threshold - offset)
        settled = prunable & (fixed == FREE)
        fixed[settled & (reduced_costs < 0)] = OUT
        for v in np.flatnonzero(settled & (reduced_costs > 0)).tolist():
            if fixed[v] == OUT:
                return NodeBound(run.threshold, point)
            self._include(fixed, v)
        return NodeBound(bound, self._branching_scores(point), point=point)

    def _cut(self, bound: int, fixed: AnyArray, run: Run) -> tuple[int, Estimate]:
        """Solve the node's program and add cuts until they stall. Returns its new bound too."""
        pool, stall, base = self._pool, Stall(is_root := not fixed.any()), run.threshold
        while True:
            estimate = self._solve(fixed, run)
            point, bound = estimate.point, min(bound, estimate.bound)
            if bound > run.threshold:
                self._round(point, run)
            if run.standing.prunes(bound):
                return min(bound, run.threshold), estimate
            if run.stopped:
                return bound, estimate
            if is_root:
                run.report(max(bound, self._bound_elsewhere))
            if self._sides and (lazy := self._new_side_rows()).size:
                pool.add(lazy)
                continue
            if pool.recall(point):
                continue
            if (
                stall.reached(estimate.offset - base + estimate.value, run.threshold - base)
                or not (cuts := self._separate(point)).size
            ):
                pool.tidy(point)
                return bound, estimate
            pool.add(cuts)

    def _round(self, point: AnyArray, run: Run) -> None:
        """Offer a greedy set. Side constraints may allow only its part that the point chooses."""
        found = greedy_set(self._graph, point)
        if self._sides:
            run.offer(found[point[found] > 0.5])
        run.offer(found)

    def _separate(self, point: AnyArray) -> Rows:
        return separate(self._separators, self._graph, point, self._spend, self.cut_counts)

    def _solve(self, fixed: AnyArray, run: Run) -> Estimate:
        """Solve a node's program. While its gap may be only rounding, solve it more finely."""
        pool, objective = self._pool, Compressed(self._graph.weights, 0)
        if pool.simplex is None:
            program = Program(self._weights / self._scale, pool.rows.select(pool.active))
            pool.simplex = backend("highs").Simplex(program)
        estimate, duals = self._optimise(objective, self._scale, fixed, run)
        for _ in range(_REFINEMENTS):
            gap = estimate.bound - run.threshold
            if not 0 < gap * RESOLUTION <= np.abs(objective.weights).sum() or run.stopped:
                break
            if self._sides:  # Their rows may have been rounded, so a finer bound gains little.
                break
            exact = ExactDual(pool.rows.select(pool.active), objective.weights, duals)
            finer = exact.compressed(fixed == IN, fixed == FREE, run.threshold - objective.offset)
            objective = Compressed(
                finer.weights,
                objective.offset + finer.offset,
                objective.set_aside + finer.set_aside,
            )
            scale = safe_scale(costs := objective.weights.astype(np.float64))
            pool.simplex.set_costs(costs / scale)
            estimate, duals = self._optimise(objective, scale, fixed, run)
            pool.simplex.set_costs(self._weights / self._scale)
        return estimate

    def _optimise(
        self, objective: Compressed, scale: float, fixed: AnyArray, run: Run
    ) -> tuple[Estimate, AnyArray]:
        """Pivot from the last basis, or stop early if that prunes. Returns the duals too."""
        pool, self._rounds = self._pool, self._rounds + 1
        weights, threshold = objective.weights.astype(np.float64), run.threshold - objective.offset
        lower, upper = (fixed == IN).astype(np.float64), (fixed != OUT).astype(np.float64)
        pool.simplex.set_bounds(lower, upper)
        for cutoff in ((threshold + 0.9) / scale, -math.inf):
            status, point, duals = pool.simplex.solve(cutoff, run)
            if status == "infeasible" and self._is_infeasible(lower, upper):
                return Estimate(lower, run.threshold, 0, 0 * weights), 0 * duals
            if len(duals) != len(pool.active) or not np.isfinite(duals).all():
                point, duals = lower, np.zeros(len(pool.active))
            relaxed = pool.relaxed(weights, duals * scale)
            value = relaxed.bound(relaxed.weights * np.where(relaxed.weights > 0, upper, lower))
            if status == "optimal" or value < threshold + 1 or run.stopped:
                break
        return Estimate(point.clip(0, 1), objective.offset, value, relaxed.weights), duals * scale

    def _is_infeasible(self, lower: AnyArray, upper: AnyArray) -> bool:
        """Check the solver's proof: by its multipliers, the weights 0 have a bound below 0."""
        if (ray := self._pool.simplex.ray()) is None or not np.isfinite(ray).all():
            return False
        relaxed = self._pool.relaxed(0 * self._weights, ray)
        return relaxed.bound(relaxed.weights * np.where(relaxed.weights > 0, upper, lower)) < 0
