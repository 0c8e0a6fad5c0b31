"""A model's linear relaxation, and the cutting-plane loop on it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lagrange_mwis._pickles import public
from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.cuts.family import Cut, as_cuts
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Program, dual_bound, stacked
from lagrange_mwis.linear.separation import Separator, separate


class Iteration(NamedTuple):
    """One round of column generation."""

    master_value: float  # of the restricted master, which rises to the relaxation's optimum
    lagrangian_bound: float  # the lowest so far, which falls to it
    columns_added: int


@public
@dataclass(frozen=True, eq=False)
class Relaxation:
    """The optimum of a linear relaxation, in the caller's units and to the solver's tolerances."""

    bound: float
    point: dict[Hashable, float] = field(repr=False)  # by vertex
    duals: AnyArray = field(repr=False)  # of the model's constraints in order, then of the cuts
    bounds: tuple[float, ...] = field(repr=False)  # before any cut, and after each round
    cuts: tuple[Cut, ...] = field(repr=False)
    iterations: tuple[Iteration, ...] = field(default=(), repr=False)  # of column generation


def infeasible_relaxation() -> InputError:
    """Build the error for a relaxation without a point."""
    return InputError("The model is infeasible: even fractions cannot meet its constraints.")


def relax(
    graph: Graph,
    layout: Layout,
    program: Program,
    scales: tuple[float, AnyArray],
    separators: tuple[Separator, ...],
    max_rounds: int | None,
    solver: str,
) -> Relaxation:
    """Solve, add violated cuts, and repeat. `scales` divided the objective and each row."""
    objective_scale, row_scales = scales
    simplex, bounds, cuts = backend(solver).Simplex(program), [], []
    while True:
        status, values, duals = simplex.solve()
        if status == "infeasible":
            raise infeasible_relaxation()
        if status != "optimal":
            raise RuntimeError(f"The solver {solver} failed on the relaxation.")
        # On badly scaled rows a solver can stop short of the optimum. Its duals still give a bound.
        value, bound = float(program.costs @ values), dual_bound(program, duals)
        bounds.append((value if math.isclose(value, bound) else bound) * objective_scale)
        point = layout.by_vertex(values).clip(0, 1) + 0.0
        if len(bounds) - 1 == max_rounds or not (rows := separate(separators, graph, point)).size:
            break
        added = layout.on_variables(rows)
        simplex.add_rows(added)
        program = program._replace(rows=stacked([program.rows, added]))
        cuts += as_cuts(graph, rows)
    duals = duals * objective_scale / np.append(row_scales, np.ones(len(cuts))) + 0.0
    by_label = dict(zip(graph.labels, point.tolist(), strict=True))
    return Relaxation(bounds[-1], by_label, duals, tuple(bounds), tuple(cuts))
