"""A part that is no independent set problem, on a MILP solver."""

import math

import numpy as np

from lagrange_mwis.constraints.knapsack import infeasible_model
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.backends.interface import INTEGRALITY, Request
from lagrange_mwis.linear.mixed import cleaned
from lagrange_mwis.linear.program import Program
from lagrange_mwis.runs.limits import Limits

# With the largest cost at so many bits, a solver overlooks no reduced cost above this share of it.
_COST_BITS, _OVERLOOKED = 11, 1e-9

Answer = tuple[float, AnyArray]  # a bound, and the best point


def by_bounds(program: Program) -> Answer:
    """Ignore the rows. The bound is exact but for the rounding of one sum of products."""
    lower, upper = program.box()
    point = np.where(program.costs > 0, upper, lower)
    return math.fsum((program.costs * point).tolist()), point


def solve_programs(solver: str, programs: list[Program], limits: Limits) -> list[Answer]:
    """Solve these in turn. Each bound allows for the solver's tolerances, and holds if stopped."""
    return [
        by_bounds(block) if limits.stopped else _solve(solver, block, limits) for block in programs
    ]


def _solve(solver: str, program: Program, limits: Limits) -> Answer:
    sizes, (most, corner) = np.abs(program.costs), by_bounds(program)
    shift = _COST_BITS - math.frexp(sizes.max())[1]
    deadline = clock.now() + limits.seconds_left
    request = Request(None, -math.inf, deadline, 0, lambda _: None, lambda *_: limits.stopped)
    scaled = program._replace(costs=np.ldexp(program.costs, shift))
    is_complete, found, bound, *_ = backend(solver).solve_integer(scaled, request)
    if is_complete and found is None:
        raise infeasible_model()
    point = corner if found is None else cleaned(program, found)
    error = INTEGRALITY * sizes.sum() + _OVERLOOKED * sizes.max() * np.ptp(program.box(), 0).sum()
    bound = max(math.ldexp(bound, -shift), program.costs @ point)
    return min(float(bound + error), most), point
