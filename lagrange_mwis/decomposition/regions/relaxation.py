"""The linear program on cliques and cuts, which is solved again only where it is unsettled.

A step changes the duals of some rows, and keeps all others in the objective. That is block
coordinate descent on the dual, so areas that are left alone keep their multipliers to the last bit.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph, neighbour_sums
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.linear.cuts.balls import FRACTIONAL
from lagrange_mwis.linear.first_order import FirstOrder
from lagrange_mwis.linear.program import Matrix, Rows, stacked
from lagrange_mwis.runs.steps import Steps

# How far the point moves for each mean weight that the duals move: as a rule, and in a stride.
_BALANCE, _STRIDE = 3, 200
# A step leaves out the rows with this much slack, and the vertices that lose so many mean weights.
_FAR_SLACK, _FAR_LOSS = 0.3, 0.15
_IDLE_ROUNDS = 20  # after which a cut that is slack and has no dual is dropped
# A dive pushes each value away from 1/2 with a force that grows, in mean weights, and some noise.
_LEAST_PUSH, _MOST_PUSH, _NOISE, _PUSH_ITERATIONS = 0.03, 0.5, 0.3, 30
_SAVED = "starts", "members", "coefficients", "upper", "point", "duals"


class Step(NamedTuple):
    """New values for some vertices, and new duals for some rows."""

    columns: Int64Array
    point: AnyArray
    rows: Int64Array
    duals: AnyArray


_Course = Callable[
    [FirstOrder, AnyArray], Steps[None]
]  # what is done to a program with its weights


class Relaxation:
    """Rows with integer coefficients of at least 0, a point, and duals. Neither need be optimal."""

    def __init__(self, graph: Graph, cliques: Rows) -> None:
        self._graph, self.rows, self.cliques = graph, cliques, cliques
        self._unit = float(graph.weights.mean())
        self.point, self.duals = 1.0 * (graph.degrees() == 0), np.zeros(cliques.size)
        self._idle_for = np.zeros(cliques.size, np.int64)

    def fractional(self) -> BoolArray:
        """Flag the vertices that are neither chosen nor left out."""
        return np.asarray((self.point > FRACTIONAL) & (self.point < 1 - FRACTIONAL))

    def reduced(self) -> AnyArray:
        """Return the weights less the duals."""
        return np.asarray(self._graph.weights - self.duals @ self.rows.matrix)

    def slack(self) -> AnyArray:
        """Return what the point leaves of each right side."""
        return np.asarray(self.rows.upper - self.rows.matrix @ self.point)

    def unsettled(self) -> BoolArray:
        """Flag each vertex that is fractional or at odds with the duals, and its neighbours."""
        slack, reduced = self.slack(), self.reduced()
        is_odd = (slack < -FRACTIONAL) | ((slack > FRACTIONAL) & (self.duals > 0))
        flags = self.fractional() | np.where(self.point > 0.5, reduced < 0, reduced > 0)
        flags |= is_odd @ self.rows.matrix > 0
        return np.asarray(flags | (neighbour_sums(self._graph, flags) > 0))

    def lowered(self, point: AnyArray) -> AnyArray:
        """Lower a point until it meets all rows, so that a separator finds only new ones."""
        matrix, divisors = self.rows.matrix, np.ones(self._graph.n)
        excess = matrix @ point / self.rows.upper
        violated = matrix[excess > 1]
        np.maximum.at(
            divisors, violated.indices, excess[excess > 1].repeat(np.diff(violated.indptr))
        )
        return np.asarray(point / divisors)

    def step(self, area: BoolArray, periods: Sequence[int]) -> Callable[[], Steps[Step]]:
        """Return a task that improves the rows which meet an area, for `take`."""
        return self._task(area, partial(_plain, periods))

    def stride(self, area: BoolArray, periods: Sequence[int]) -> Callable[[], Steps[Step]]:
        """Return a step that hurries a point which is drifting along a nearly level face."""
        return self._task(area, partial(_plain, periods), _STRIDE)

    def dive(self, area: BoolArray, pushes: int, seed: int) -> Callable[[], Steps[Step]]:
        """Return a task that drives the point in an area towards an independent set."""
        return self._task(area, partial(_diving, pushes, seed))

    def _task(
        self, area: BoolArray, course: _Course, balance: float = _BALANCE
    ) -> Callable[[], Steps[Step]]:
        reduced, is_cold = self.reduced() / self._unit, not self.duals.any()
        is_near = (self.duals > 0) | (self.slack() < _FAR_SLACK) | is_cold
        rows = np.flatnonzero(is_near & (self.rows.matrix @ area > 0))
        matrix = self.rows.matrix[rows]
        is_used = np.bincount(matrix.indices, minlength=len(area)) > 0
        columns = np.flatnonzero(is_used & ((self.point > 0) | (reduced > -_FAR_LOSS)))
        start = Step(columns, self.point[columns], rows, self.duals[rows] / self._unit)
        upper = self.rows.upper[rows]
        return partial(_step, matrix, upper, reduced[columns], start, course, balance)

    def take(self, step: Step) -> None:
        """Make a step."""
        self.point[step.columns], self.duals[step.rows] = step.point, self._unit * step.duals

    def add(self, cuts: Rows) -> None:
        """Append cuts, and drop those that have long been idle."""
        self._idle_for = (self._idle_for + 1) * ((self.duals == 0) & (self.slack() > 0.01))
        self._idle_for[: self.cliques.size] = 0
        kept = np.flatnonzero(self._idle_for < _IDLE_ROUNDS)
        self.rows = stacked([self.rows.select(kept), cuts])
        self.duals = np.append(self.duals[kept], np.zeros(cuts.size))
        self._idle_for = np.append(self._idle_for[kept], np.zeros(cuts.size, np.int64))

    def cuts_in_use(self) -> Rows:
        """Return the cuts that have a dual."""
        first = self.cliques.size
        return self.rows.select(first + np.flatnonzero(self.duals[first:]))

    def arrays(self) -> dict[str, Int64Array]:
        """Copy the cuts, the point and the duals, bit for bit."""
        cuts = self.rows.select(np.arange(self.cliques.size, self.rows.size))
        floats = cuts.matrix.data, cuts.upper, self.point, self.duals
        arrays = [array.astype(np.int64) for array in (cuts.matrix.indptr, cuts.matrix.indices)]
        arrays += [array.copy().view(np.int64) for array in floats]
        return dict(zip(_SAVED, arrays, strict=True))

    def restore(self, arrays: dict[str, Int64Array]) -> None:
        """Do the reverse."""
        starts, members, *bits = (arrays[name] for name in _SAVED)
        coefficients, upper, point, duals = (array.view(np.float64).copy() for array in bits)
        cuts = Rows.of_sets(starts, members, self._graph.n, upper)
        cuts.matrix.data[:] = coefficients
        self.add(cuts)
        self.point, self.duals = point, duals


def _plain(periods: Sequence[int], program: FirstOrder, weights: AnyArray) -> Steps[None]:
    for iterations in periods:
        yield from program.improve(weights, iterations)


def _diving(pushes: int, seed: int, program: FirstOrder, weights: AnyArray) -> Steps[None]:
    random = np.random.default_rng(seed)
    for push in np.geomspace(_LEAST_PUSH, _MOST_PUSH, pushes):
        lean = program.point - 0.5 + _NOISE * random.standard_normal(len(weights))
        yield from program.improve(weights + push * lean, _PUSH_ITERATIONS)


def _step(
    matrix: Matrix, upper: AnyArray, reduced: AnyArray, start: Step, course: _Course, balance: float
) -> Steps[Step]:
    matrix = matrix[:, start.columns]
    is_filled = np.diff(matrix.indptr) > 0
    if not is_filled.any():
        return start._replace(duals=0 * start.duals)
    matrix, duals = matrix[is_filled], start.duals * is_filled
    program = FirstOrder(matrix, upper[is_filled], start.point, duals[is_filled], balance)
    yield 500_000 + 40 * program.iteration_work
    yield from course(program, reduced + duals[is_filled] @ matrix)
    duals[is_filled] = program.duals
    return start._replace(point=program.point, duals=duals)
