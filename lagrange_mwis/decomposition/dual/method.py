"""`LagrangianDual`, and what it returns."""

import math
from collections.abc import Callable, Hashable, Iterable
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.constraints.inequalities import Constraint, as_inequalities
from lagrange_mwis.constraints.sides import sides_of
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import (
    Partition,
    check_partition,
    find_parts,
)
from lagrange_mwis.decomposition.dual.function import DualFunction, one_sided
from lagrange_mwis.decomposition.dual.minimising import (
    Minimisation,
    as_update,
    checked_multipliers,
)
from lagrange_mwis.driver.interrupts import interruptible
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.errors import (
    InputError,
    checked_keywords,
    require_function,
    require_integer,
)
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import WeightsLike, labels_of, numbers_by_label
from lagrange_mwis.graphs.problems import packing_problem
from lagrange_mwis.heuristics.repair import Loads
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.cuts.family import Cut, as_cuts
from lagrange_mwis.linear.model import require_vertices
from lagrange_mwis.linear.program import stacked
from lagrange_mwis.parallel.losses import WorkersLost
from lagrange_mwis.parallel.threads import job_count
from lagrange_mwis.relaxations.updates import Update
from lagrange_mwis.runs.method import Method, exact_method
from lagrange_mwis.runs.run import Run


class Evaluation(NamedTuple):
    """The dual function at some multipliers.

    Attributes
    ----------
    value
        The function's value, which is a bound on the optimum.
    subgradient
        For each dualised row, its right side less what the sets use of it.
    sets
        The best independent set of each part, in the caller's labels.
    """

    value: float
    subgradient: AnyArray
    sets: list[frozenset[Any]]


class DualEvent(NamedTuple):
    """One iteration of a minimisation.

    Attributes
    ----------
    iteration, seconds
        The iteration's number, and the time so far.
    value
        The dual function at this iteration's multipliers.
    bound
        The lowest value so far.
    weight
        The weight of the best solution so far, or None if there is none.
    """

    iteration: int
    seconds: float
    value: float
    bound: float
    weight: int | float | None


@dataclass(frozen=True, eq=False)
class DualResult:
    """What `LagrangianDual.minimise` returns.

    Attributes
    ----------
    bound, multipliers
        The lowest value of the dual function, which bounds the optimum, and where it was found.
    vertices, weight
        The best solution and its weight. Both are None if no set met the side constraints.
    converged
        Whether the update rule ended the run, or the bound met the weight.
    seconds
        The time taken.
    excluded
        Vertices that are proved to be in no solution heavier than `weight`.
    trace
        An event for each iteration, with its `iteration`, `seconds`, `value`, `bound` and `weight`.
    """

    bound: float
    weight: int | float | None
    converged: bool
    seconds: float
    vertices: frozenset[Any] | None = field(repr=False)
    multipliers: AnyArray = field(repr=False)
    excluded: frozenset[Any] = field(repr=False)
    trace: tuple[DualEvent, ...] = field(repr=False)


class LagrangianDual:
    """The dual function of the rows that link the parts of a graph, and of side constraints.

    With multipliers λ ≥ 0 on those rows A x ≤ b, its value is λb plus the optimum of each part
    under the weights w − λA. Every value is a bound, rounded safely. The least of them is the bound
    of the Dantzig-Wolfe master on the same rows.

    Parameters
    ----------
    graph, weights, problem
        As for the builders in `formulations`.
    partition, parts, linking
        As for `BranchAndPrice`. With `partition=None` the graph stays whole, and only the side
        constraints are dualised.
    constraints
        Side constraints, each a `Constraint`. Each side gets a multiplier.
    subsolver
        Any exact method, to solve the parts.

    Examples
    --------
    >>> import networkx as nx
    >>> dual = LagrangianDual(nx.path_graph(4), partition=[{0, 1}, {2, 3}])
    >>> dual.rows
    [Cut(coefficients={1: 1, 2: 1}, upper=1)]
    >>> round(dual([0.5]).value, 6), round(dual.minimise().bound, 6)
    (2.5, 2.0)
    """

    @checked_keywords
    def __init__(
        self,
        graph: Any,
        weights: str | WeightsLike = OWN_WEIGHTS,
        *,
        problem: str = "independent-set",
        partition: str | Iterable[Iterable[Hashable]] | None = "metis",
        parts: int | None = None,
        linking: str = "clique",
        constraints: Iterable[Constraint] | Constraint = (),
        subsolver: str | Method = "auto",
    ) -> None:
        self._problem = posed = packing_problem(as_graph(graph, weights), problem, keep_all=True)
        require_vertices(posed)
        self._subsolver = exact_method(subsolver, "subsolver")
        whole = [posed.source.labels]
        options = Options(
            whole if partition is None else partition, parts, subsolver, linking=linking
        )
        check_partition(posed.source, options)
        self._partition = Partition(posed.graph, find_parts(posed.graph, options))
        given = as_inequalities(numbers_by_label(posed.source), constraints, "constraints")
        self._sides, self._unit = sides_of(posed, given), float(posed.unit)
        self._rows = stacked(
            [self._partition.linking_rows(linking), one_sided(given, posed.graph.n)]
        )
        self._function = self._function_in(Run(posed.graph))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_function"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._function = self._function_in(Run(self._problem.graph))

    def __repr__(self) -> str:
        return f"<Lagrangian dual: {self._partition.count:,} parts, {self.size:,} multipliers>"

    @property
    def size(self) -> int:
        """The number of multipliers."""
        return self._rows.size

    @property
    def rows(self) -> list[Cut]:
        """The row of each multiplier: the linking rows, and then the side constraints as ≤."""
        return as_cuts(self._problem.source, self._rows)

    @property
    def parts(self) -> list[frozenset[Any]]:
        """The vertices of each part."""
        return [self._labelled(part) for part in self._partition.members]

    def __call__(self, multipliers: Any, *, n_jobs: int = 1) -> Evaluation:
        """Evaluate it at one multiplier of at least 0 for each row, or at one number for all."""
        function, jobs = self._function, job_count(n_jobs)
        if jobs > 1:
            function = self._function_in(Run(self._problem.graph, n_jobs=jobs))
        try:
            with function.pricers.workers(at_once=True):
                pricing, slack = function(
                    self._checked(multipliers, "The multipliers") / self._unit
                )
        except WorkersLost as lost:
            raise RuntimeError(f"{lost}, so the dual function has no value.") from None
        sets = [self._labelled(part[pricing.chosen[part]]) for part in self._partition.members]
        return Evaluation(self._problem.outer_bound(pricing.bound), slack, sets)

    @checked_keywords
    def minimise(
        self,
        update: str | Update = "bundle",
        *,
        time_limit: float | None = None,
        max_iterations: int = 2000,
        initial: Any = 0,
        n_jobs: int = 1,
        callback: Callable[[DualEvent], object] | None = None,
    ) -> DualResult:
        """Look for the multipliers of the lowest bound. Ctrl-C returns the best so far.

        Parameters
        ----------
        update
            "bundle", "volume", "subgradient", or a function from the state of the search to the
            next multipliers, or to None if it is done.
        time_limit, max_iterations
            When to stop at the latest. There is always one evaluation.
        initial
            The first multipliers.
        n_jobs
            The most workers for the parts, as for `solve`.
        callback
            Called with each event of the trace. Returning True stops it.
        """
        started, posed, rule = clock.now(), self._problem, as_update(update, self._rows)
        require_function("callback", callback, "one argument")
        require_integer("max_iterations", max_iterations, least=1)
        start, graph = self._checked(initial, "initial"), posed.graph
        run = Run(graph, deadline=deadline_of(started, time_limit), n_jobs=job_count(n_jobs))
        run.standing.constrain(self._sides)
        function, loads = self._function_in(run), Loads.of(self._sides.knapsacks, graph.n)
        descent, trace = Minimisation(function, graph, loads, self._unit, run), list[DualEvent]()
        with interruptible(run.interrupt), closing(descent.states(rule, start)) as states:
            for state, units in states:
                multipliers, value = state.best_multipliers, posed.outer_bound(units)
                bound = min(value, trace[-1].bound if trace else math.inf)
                weight = self._weight(run)
                trace.append(
                    DualEvent(state.iteration, clock.now() - started, value, bound, weight)
                )
                descent.converged = state.best_value - state.incumbent <= 1e-9 * abs(bound)
                is_told = callback is not None and callback(trace[-1]) in (True,)
                if (
                    descent.converged
                    or is_told
                    or run.limits.stopped
                    or len(trace) == max_iterations
                ):
                    break
        if not trace:
            raise KeyboardInterrupt
        return DualResult(
            bound=trace[-1].bound,
            weight=self._weight(run),
            converged=descent.converged,
            vertices=posed.solution(run.best) if run.has_incumbent else None,
            multipliers=multipliers.copy(),
            excluded=self._labelled(np.flatnonzero(function.excluded(descent.best, run))),
            seconds=clock.now() - started,
            trace=tuple(trace),
        )

    def _function_in(self, run: Run) -> DualFunction:
        return DualFunction(self._partition, self._rows, self._subsolver, run)

    def _checked(self, given: Any, source: str) -> AnyArray:
        if ((found := checked_multipliers(given, self.size, source)) < 0).any():
            raise InputError(f"{source} must be at least 0, and number {found.argmin()} is not.")
        return found

    def _labelled(self, vertices: AnyArray) -> frozenset[Hashable]:
        return frozenset(labels_of(self._problem.source, vertices))

    def _weight(self, run: Run) -> int | float | None:
        posed = self._problem
        return (
            posed.source.exact_weights.number(posed.weight(run.best)) if run.has_incumbent else None
        )
