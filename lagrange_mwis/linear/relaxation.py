"""A model's linear relaxation, and the cutting-plane loop on it."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.backends.interface import NumericalError, unbounded_model
from lagrange_mwis.linear.cuts.family import Cut
from lagrange_mwis.linear.duality import boxed, dual_bound, exact_bound, proves_infeasible
from lagrange_mwis.linear.layout import Variable
from lagrange_mwis.linear.objective import Objective
from lagrange_mwis.linear.program import Program, Rows, coarsened, stacked
from lagrange_mwis.linear.separation import Separator, name_of, separate_in
from lagrange_mwis.runs.limits import Limits

_NUDGE = 1e-6  # of the largest cost; solvers overlook reduced costs of a tenth of that


class RelaxOptions(NamedTuple):
    """How far a relaxation goes."""

    max_rounds: int | None  # of cuts
    limits: Limits
    is_coarse: bool = False  # whether its rows are `coarsened`, after a solver has failed on them


class Iteration(NamedTuple):
    """One round of column generation."""

    master_value: float  # of the restricted master, which rises to the relaxation's optimum
    lagrangian_bound: float  # the lowest so far, which falls to it
    columns_added: int


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The optimum of a linear relaxation, in the caller's units and to the solver's tolerances.

    Attributes
    ----------
    bound
        The relaxation's value, which is checked to bound the weight of every solution.
    point
        The value of each vertex, from 0 to 1, by label.
    values
        The value of each variable from `add_variables`.
    duals
        The dual values of the model's constraints in order, and then of the cuts.
    bounds
        The bound before any cut, and after each round of cuts.
    cuts
        The cuts that were added.
    iterations
        For a Dantzig-Wolfe model, each round of column generation, with its `master_value`,
        `lagrangian_bound` and `columns_added`.
    converged
        False if the time ran out. The bound is valid even then.
    """

    bound: float
    point: dict[Any, float] = field(repr=False)
    duals: AnyArray = field(repr=False)
    bounds: tuple[float, ...] = field(repr=False)
    cuts: tuple[Cut, ...] = field(repr=False)
    iterations: tuple[Iteration, ...] = field(default=(), repr=False)
    converged: bool = field(default=True, repr=False)
    _rows: tuple[Rows, ...] = field(default=(), repr=False)  # the cuts, for a solver
    _counts: dict[str, int] = field(default_factory=dict, repr=False)  # of them, by family
    values: dict[Variable, float] = field(default_factory=dict, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"values": {}} | state)  # An older pickle has none.


def infeasible_relaxation() -> InputError:
    """Build the error for a relaxation without a point."""
    return InputError("The model is infeasible: even fractions cannot meet its constraints.")


def relax(
    graph: Graph,
    objective: Objective,
    program: Program,
    scales: tuple[float, AnyArray],
    separators: tuple[Separator, ...],
    options: RelaxOptions,
    solver: str,
) -> Relaxation:
    """Solve, add violated cuts, and repeat. `scales` divided the objective and each row."""
    (objective_scale, row_scales), layout, cuts = scales, objective.layout, list[Cut]()
    if options.is_coarse:
        rows, divisors = coarsened(program.rows, program.box())
        program, row_scales = program._replace(rows=rows), row_scales * divisors
    simplex, limits = backend(solver).Simplex(program), options.limits
    bounds, added, counts = [], list[Rows](), dict.fromkeys(map(name_of, separators), 0)
    while True:
        status, values, duals = simplex.solve(run=limits)
        if status == "infeasible" and (
            options.is_coarse or proves_infeasible(program, simplex.ray())
        ):
            raise infeasible_relaxation()
        if status != "optimal" and not limits.stopped:
            if backend("highs").is_unbounded(program):
                raise unbounded_model()
            raise NumericalError(f"The solver {solver} failed on the relaxation.")
        if not len(values) or len(duals) != program.rows.size or not np.isfinite(duals).all():
            values, duals = 0 * program.costs, np.zeros(program.rows.size)
        # On badly scaled rows a solver can stop short of the optimum. Its duals still give a bound.
        is_exact = objective.needs_exact_duals and bool((row_scales == 1).all())
        proved = _proved(program, duals, objective if is_exact else None, objective_scale)
        if proved == math.inf and status == "optimal":
            nudged = _nudged_duals(program, solver, limits)
            proved = _proved(program, nudged, objective if is_exact else None, objective_scale)
        bounds.append(objective.settled(float(program.costs @ values) * objective_scale, proved))
        is_done = status == "optimal" and (len(added) == options.max_rounds or not separators)
        if is_done or limits.stopped:
            break
        rows, found = separate_in(layout, separators, graph, values, counts)
        if is_done := not found:
            break
        added.append(rows)
        cuts += found
        simplex.add_rows(rows)
        program = program._replace(rows=stacked([program.rows, rows]))
    duals = duals * objective_scale / np.append(row_scales, np.ones(len(cuts))) + 0.0
    point = layout.by_vertex(values).clip(0, 1) + 0.0
    return Relaxation(
        bounds[-1] if is_done else min(bounds),
        dict(zip(graph.labels, point.tolist(), strict=True)),
        duals,
        tuple(bounds),
        tuple(cuts),
        converged=is_done,
        _rows=tuple(added),
        _counts=counts,
        values=layout.values(values),
    )


def _proved(
    program: Program, duals: AnyArray, objective: Objective | None, scale: float
) -> Fraction | float:
    """Bound in the caller's units. Given the objective, also try to do so without any margin."""
    if (bound := dual_bound(program, duals)) == math.inf:
        bound = dual_bound(boxed(program), duals)
    proved = Fraction(bound) * Fraction(scale) if math.isfinite(bound) else math.inf
    if objective is None:
        return proved
    exact = program._replace(costs=objective.exact_costs())
    return min(proved, exact_bound(exact, duals * scale))


def _nudged_duals(program: Program, solver: str, limits: Limits) -> AnyArray:
    """Find duals by which a variable with one infinite bound clearly keeps away from it."""
    lower, upper = np.isinf(program.box())
    nudge = _NUDGE * np.abs(program.costs).max() * (1.0 * upper - lower)
    simplex = backend(solver).Simplex(program._replace(costs=program.costs + nudge))
    status, _, duals = simplex.solve(run=limits)
    return np.asarray(duals) if status == "optimal" else np.zeros(program.rows.size)
