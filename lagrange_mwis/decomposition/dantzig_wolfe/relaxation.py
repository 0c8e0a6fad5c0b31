"""Column generation to its end, which solves the relaxation of the whole master."""

import numpy as np

from lagrange_mwis.decomposition.dantzig_wolfe.column_generation import ColumnGeneration
from lagrange_mwis.decomposition.dantzig_wolfe.columns import Columns
from lagrange_mwis.decomposition.dantzig_wolfe.master import Master, Solution
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.decomposition.dantzig_wolfe.pricers import Pricers
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends.interface import NumericalError
from lagrange_mwis.linear.cuts.family import as_cuts
from lagrange_mwis.linear.program import Rows, stacked
from lagrange_mwis.linear.relaxation import Iteration, Relaxation, infeasible_relaxation
from lagrange_mwis.linear.separation import Separator, separate
from lagrange_mwis.linear.tree import FREE
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.method import as_method
from lagrange_mwis.runs.subruns import run_under

_NEGLIGIBLE = 1e-3  # of the lightest weight
_INFEASIBLE = 1e-7


class MasterRelaxation:
    """The master of one relaxation. `graph` has the caller's weights, as separators see them."""

    def __init__(
        self,
        graph: Graph,
        partition: Partition,
        rows: tuple[Rows, Rows],  # the side constraints, and the linking rows
        options: Options,
        solver: str,
        limits: Limits | None = None,
    ) -> None:
        self._graph, self._weights = graph, graph.weights.astype(np.float64)
        self._setting = partition, rows, options, solver
        (matrix, lower, upper), self._linking = rows
        both = stacked([Rows.at_most(matrix, upper), Rows.at_most(-matrix, -lower)])
        self._halves, self._sides = np.flatnonzero(np.isfinite(both.upper)), len(upper)
        one_sided = both.select(self._halves), self._linking
        self.master = Master(self._weights, partition, one_sided, options, solver, exact=True)
        self._run = run = run_under(limits or Limits(), graph.with_weights(None))
        self._parts = partition.count
        pricers = Pricers(partition, as_method(options.pricer), run)
        self._generation = ColumnGeneration(partition, self.master, pricers, options, run)

    def relax(
        self, first: Columns, separators: tuple[Separator, ...], max_rounds: int | None
    ) -> Relaxation:
        """Generate columns until none improves, and again after each round of cuts."""
        graph, generation, pool = self._graph, self._generation, self.master.pool
        generation.begin_with(first)
        generation.enter(np.full(graph.n, FREE), pool.relaxed(self._weights, np.empty(0)))
        iterations, bounds, cuts = [], [], []
        solution, converged = None, True
        for solution, added in generation.rounds():
            iterations.append(Iteration(solution.value, generation.best.bound, added))
            if added or self._run.stopped:
                continue
            self._require_optimum(solution)
            bounds.append(self._bound(solution))
            if len(bounds) - 1 == max_rounds:
                break
            if not (rows := separate(separators, graph, solution.point)).size:
                break
            pool.add(rows)
            cuts += as_cuts(graph, rows)
        else:  # The time is up, and only the Lagrangian bound is one.
            bounds.append(generation.best.bound)
            converged = False
        values = solution.point if solution else np.zeros(graph.n)
        point = dict(zip(graph.labels, values.tolist(), strict=True))
        count = self._linking.size + self._parts + self._sides + len(cuts)
        duals = self._duals(solution) if solution and converged else np.full(count, np.nan)
        history = tuple(bounds), tuple(cuts), tuple(iterations)
        return Relaxation(bounds[-1], point, duals, *history, converged)

    def _bound(self, solution: Solution) -> float:
        """Take the master's value, unless its tolerances may hide a part of some light weight."""
        proved, lightest = self._generation.best.bound, np.abs(self._weights[self._weights != 0])
        is_clear = proved - solution.value <= _NEGLIGIBLE * lightest.min(initial=np.inf)
        return solution.value if is_clear else proved

    def _require_optimum(self, solution: Solution) -> None:
        if self._generation.best.bound < self._weights.clip(max=0).sum():
            raise infeasible_relaxation()
        if solution.violation > _INFEASIBLE and self._weights.any():  # perhaps by very little
            weightless = self._graph.with_weights(np.zeros(self._graph.n, np.int64))
            MasterRelaxation(weightless, *self._setting).relax(self.master.columns, (), None)
        if solution.violation > _INFEASIBLE or not solution.optimal:
            raise NumericalError("The solver failed on the master. Rescale the side constraints.")

    def _duals(self, solution: Solution) -> AnyArray:
        """Order them as the model's rows: linking, convexity, side constraints, and then cuts."""
        pool = self.master.pool
        by_row, halves = np.zeros(pool.rows.size), np.zeros(2 * self._sides)
        by_row[pool.active] = solution.row_duals
        halves[self._halves], linking, cuts = np.split(
            by_row, np.cumsum([len(self._halves), self._linking.size])
        )
        sides = halves[: self._sides] - halves[self._sides :]
        return np.concatenate((linking, solution.convexity_duals, sides, cuts)) + 0.0
