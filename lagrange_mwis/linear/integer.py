"""A formulation, solved by a MILP solver within a run."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from lagrange_mwis.core import clock
from lagrange_mwis.core.arrays import AnyArray, Int64Array
from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.run import Run
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.backends.interface import Ending, Request
from lagrange_mwis.linear.backends.isolation import solve_isolated
from lagrange_mwis.linear.inequalities import satisfied
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Program, Rows, safe_scale, stacked

# Both solvers take a variable within this distance of 0 or 1 for an integer, so they can misjudge
# a set by this share of the total weight.
_INTEGRALITY = 1e-6
_LARGE = 30_000  # nonzeros and variables; below this, solvers stop soon enough when asked to
_REPORT_EVERY = 0.05  # seconds


def solve_integer(
    layout: Layout, units: Int64Array, sides: list[Rows], solver: str, run: Run
) -> None:
    """Maximise the weights in `units`, under side constraints on vertices."""
    listener = _Listener(layout, units, sides, run)
    run.tolerance = max(run.tolerance, math.floor(listener.error))
    costs, sides = units[layout.vertex] / listener.scale, list(sides)
    while not run.stopped:
        program = Program(costs, stacked([layout.rows, *map(layout.on_variables, sides)]))
        if program.rows.matrix.nnz + len(costs) > _LARGE:
            ending = solve_isolated(solver, program, listener.request())
        else:
            ending = backend(solver).solve_integer(program, listener.request())
        listener.finish(ending)
        if not ending.complete:
            run.deadline = run.deadline if run.stopped else clock.now()  # Its own clock ran out.
        elif ending.point is not None and not listener.allows(
            found := listener.set_of(ending.point)
        ):
            sides.append(_all_but(found, layout.n))  # The solver's tolerance let it through.
        elif run.has_incumbent:
            run.report(run.threshold)
        else:
            raise InputError("The model is infeasible: no set meets its side constraints.")


class _Listener:
    """Passes a solver's news to the run. An exception is kept until the solver has returned."""

    def __init__(self, layout: Layout, units: Int64Array, sides: list[Rows], run: Run) -> None:
        self._layout, self._sides, self._run = layout, sides, run
        self.scale, self.error = safe_scale(units), _INTEGRALITY * float(np.abs(units).sum())
        self._exception: BaseException | None = None
        self._nodes, self._reported, self._bound = 0, -math.inf, math.inf

    def request(self) -> Request:
        run, self._nodes = self._run, 0
        start = self._layout.point_of(run.best) if len(run.best) else None
        cutoff = (
            (run.threshold + 0.5) / self.scale if run.threshold > run.best_weight else -math.inf
        )
        return Request(
            start,
            cutoff,
            max(run.deadline - clock.now(), 0),
            run.seed,
            found=lambda point: self._guarded(self._offer, point),
            should_stop=self._should_stop,
        )

    def finish(self, ending: Ending) -> None:
        if self._exception:
            raise self._exception
        if ending.point is not None:
            self._offer(ending.point)
        self._report(math.inf if ending.complete else ending.bound, ending.nodes)

    def set_of(self, point: AnyArray) -> Int64Array:
        return self._layout.vertex[point > 0.5]

    def allows(self, vertices: Int64Array) -> bool:
        return all(satisfied(side, vertices) for side in self._sides)

    def _should_stop(self, bound: float, nodes: int) -> bool:
        self._bound = min(self._bound, bound)
        if clock.now() >= self._reported + _REPORT_EVERY:
            self._guarded(self._report, self._bound, nodes)
        return self._exception is not None or self._run.stopped

    def _guarded(self, action: Callable[..., None], *arguments: Any) -> None:
        try:
            if self._exception is None:
                action(*arguments)
        except BaseException as exception:
            self._exception = exception

    def _offer(self, point: AnyArray) -> None:
        if self.allows(found := self.set_of(point)):
            self._run.offer(found)

    def _report(self, bound: float, nodes: int) -> None:
        known = math.isfinite(bound) and self._run.has_incumbent
        units = math.floor(bound * self.scale + self.error) if known else None
        self._run.report(units, max(nodes - self._nodes, 0))
        self._nodes, self._reported = max(nodes, self._nodes), clock.now()


def _all_but(vertices: Int64Array, n: int) -> Rows:
    """Return the row that rules out this one set."""
    signs = np.where(np.isin(np.arange(n), vertices), 1.0, -1.0)
    return Rows.at_most(sparse.csr_array(signs[None]), len(vertices) - 1)
