"""A model's linear relaxation, and the cutting-plane loop on it."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.backends.interface import NumericalError
from lagrange_mwis.linear.cuts.family import Cut, as_cuts
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import (
    Program,
    Rows,
    coarsened,
    dual_bound,
    proves_infeasible,
    stacked,
)
from lagrange_mwis.linear.separation import Separator, name_of, separate
from lagrange_mwis.runs.limits import Limits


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
        The relaxation's value, which bounds the weight of every solution.
    point
        The value of each vertex, from 0 to 1, by label.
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


def infeasible_relaxation() -> InputError:
    """Build the error for a relaxation without a point."""
    return InputError("The model is infeasible: even fractions cannot meet its constraints.")


def relax(
    graph: Graph,
    layout: Layout,
    program: Program,
    scales: tuple[float, AnyArray],
    separators: tuple[Separator, ...],
    options: RelaxOptions,
    solver: str,
) -> Relaxation:
    """Solve, add violated cuts, and repeat. `scales` divided the objective and each row."""
    objective_scale, row_scales = scales
    if options.is_coarse:
        rows, divisors = coarsened(program.rows)
        program, row_scales = program._replace(rows=rows), row_scales * divisors
    simplex, limits = backend(solver).Simplex(program), options.limits
    bounds, added, counts = [], list[Rows](), dict.fromkeys(map(name_of, separators), 0)
    while True:
        status, values, duals = simplex.solve(run=limits)
        if status == "infeasible" and (
            options.is_coarse or proves_infeasible(program.rows, simplex.ray())
        ):
            raise infeasible_relaxation()
        if status != "optimal" and not limits.stopped:
            raise NumericalError(f"The solver {solver} failed on the relaxation.")
        if len(duals) != program.rows.size or not np.isfinite(duals).all():
            values, duals = 0 * program.costs, np.zeros(program.rows.size)
        # On badly scaled rows a solver can stop short of the optimum. Its duals still give a bound.
        value, bound = float(program.costs @ values), dual_bound(program, duals)
        bounds.append((value if math.isclose(value, bound) else bound) * objective_scale)
        point = layout.by_vertex(values).clip(0, 1) + 0.0
        is_done = status == "optimal" and (len(added) == options.max_rounds or not separators)
        if is_done or limits.stopped:
            break
        if is_done := not (rows := separate(separators, graph, point, counts=counts)).size:
            break
        added.append(rows)
        simplex.add_rows(rows := layout.on_variables(rows))
        program = program._replace(rows=stacked([program.rows, rows]))
    cuts = tuple(cut for rows in added for cut in as_cuts(graph, rows))
    duals = duals * objective_scale / np.append(row_scales, np.ones(len(cuts))) + 0.0
    by_label = dict(zip(graph.labels, point.tolist(), strict=True))
    bound = bounds[-1] if is_done else min(bounds)
    return Relaxation(
        bound, by_label, duals, tuple(bounds), cuts, (), is_done, tuple(added), counts
    )
