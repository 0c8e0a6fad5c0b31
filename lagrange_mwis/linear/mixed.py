"""The solve of a model whose own variables matter, so that a set is not a whole solution."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from lagrange_mwis.constraints.knapsack import Knapsack, infeasible_model
from lagrange_mwis.driver.interrupts import interruptible
from lagrange_mwis.driver.progress import progress_line
from lagrange_mwis.errors import InputError, require_function, require_integer, require_number
from lagrange_mwis.graphs.graph import Graph, label_set
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends.interface import INTEGRALITY, Options, Request
from lagrange_mwis.linear.integer import Listener, solve_program
from lagrange_mwis.linear.layout import Variable
from lagrange_mwis.linear.objective import Objective
from lagrange_mwis.linear.program import Program, lifting_scale
from lagrange_mwis.linear.side_rows import integer_rows, relaxed_rows
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.result import Event, Result, Status

_HEARTBEAT = 1.0  # seconds; a callback hears of a solve this often even if nothing has changed
_FEASIBLE, _NOISE = 1e-5, 1e-9
_OVERLOOKED = 1e-7  # A solver may take a reduced cost below this for 0.
_WIDE, _HIGHEST_COST = 1e3, 2.0**20  # a range over which that matters; how far costs are lifted


@dataclass(frozen=True, kw_only=True)
class ModelResult(Result):
    """What `Model.solve` returns: a `Result` whose weight is the model's whole objective.

    Attributes
    ----------
    values
        The value of each variable from `add_variables`. That of an integer variable is an int.
    """

    values: dict[Variable, int | float] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Convert to what `json.dumps` accepts, with any `values` by the variables' names."""
        named = {variable.name: value for variable, value in self.values.items()}
        return super().to_dict() | ({"values": named} if named else {})


def cleaned(program: Program, point: AnyArray) -> AnyArray:
    """Round a solver's integers and whatever is one but for noise, and keep to the bounds."""
    is_whole = program.integrality() | (np.abs(point - point.round()) < _NOISE)
    return np.asarray(np.where(is_whole, point.round(), point).clip(*program.box()))


def _scale_and_error(sizes: AnyArray, extras: tuple[Variable, ...]) -> tuple[float, Fraction]:
    """Choose what divides weights of these sizes, and say by how much a solver may then err.

    A cost that it overlooks adds up over a wide range, so such ranges call for larger costs. A
    variable without a bound counts as far as it takes to match the largest weight.
    """
    scale, error, largest, reach = lifting_scale(sizes), INTEGRALITY * sizes.sum(), sizes.max(), 0.0
    for y in extras if largest else ():
        if math.isinf(width := y.upper - y.lower):
            width = largest / abs(float(y.weight)) if float(y.weight) else 0
        reach += width if width > _WIDE else 0
    while _OVERLOOKED * scale * reach > error and largest < _HIGHEST_COST * scale:
        scale /= 2
    return scale, Fraction(max(error, _OVERLOOKED * scale * reach))


class MixedSolve(Listener):
    """The incumbent and the bound of one solve, in the caller's units."""

    def __init__(
        self,
        objective: Objective,
        graph: Graph,
        sides: list[Knapsack],
        limits: Limits,
        started: float,
    ) -> None:
        super().__init__(layout := objective.layout, graph, sides, limits)
        self._objective, self._limits, self._started = objective, limits, started
        self._weights = graph.weights.astype(np.float64)
        sizes = np.abs(np.append(self._weights, [float(y.weight) for y in layout.extras]))
        self._scale, self._error = _scale_and_error(sizes, layout.extras)
        self._program = layout.program(self._weights, self._scale, [])
        self._best: AnyArray | None = None
        self._weight, self._least = Fraction(0), objective.most
        self._trace, self._total_nodes, self._told = list[Event](), 0, 0.0

    def result(
        self,
        solver: str,
        options: Options,
        stats: dict[str, Any],
        gap: float,
        seed: int,
        callback: Callable[[Event], object] | None,
        progress: bool,
    ) -> ModelResult:
        """Solve. The last four are as for `solve`."""
        require_function("callback", callback, "one argument")
        self._gap, self._callback = Fraction(require_number("gap", gap, most=1)), callback
        request = self.listening(
            None, -math.inf, self._limits.deadline, require_integer("seed", seed)
        )
        status = Status.TIME_LIMIT
        with progress_line(progress) as self._show, interruptible(self._limits.interrupt):
            status = self._solve(solver, request._replace(options=options))
        if self._limits.interrupt.is_set():
            status = Status.INTERRUPTED
        if self._best is None and status == Status.INTERRUPTED:
            raise KeyboardInterrupt
        if self._best is None:
            raise TimeoutError("The solver reached its limit before it had any solution.")
        if self._is_within_gap():
            status = Status.OPTIMAL if self._least <= self._weight else Status.GAP
        last, step, layout = self._event(), self._objective.step, self._layout
        values = layout.values(self._best)
        continuous = set(layout.continuous)
        return ModelResult(
            status=status,
            weight=last.weight,
            bound=last.bound,
            vertices=label_set(self._graph, np.array(self.set_of(self._best), np.int64)),
            problem=self._objective.problem.kind,
            method="milp",
            tolerance=self._objective.number(self._error // step * step if step else self._error),
            seconds=last.seconds,
            nodes=last.nodes,
            trace=tuple(self._trace),
            stats=stats,
            source=self._graph.source,
            values={y: v if y.column in continuous else int(v) for y, v in values.items()},
        )

    def _solve(self, solver: str, request: Request) -> Status:
        """Solve until the optimum keeps the side constraints exactly, or a limit is met."""
        layout, rows = self._layout, [relaxed_rows(self._sides, self._layout.n)]
        while not self._limits.stopped:
            program, self._nodes = layout.program(self._weights, self._scale, rows), 0
            self.finish(ending := solve_program(solver, program, request))
            if not ending.complete:
                return Status.FEASIBLE if ending.is_limited else Status.TIME_LIMIT
            if ending.point is None:
                raise infeasible_model()
            if not (covers := self.covers(ending.point)):
                self._conclude(ending.point)
                return Status.OPTIMAL
            rows.append(integer_rows(covers, layout.n))
        return Status.TIME_LIMIT

    def _conclude(self, optimum: AnyArray) -> None:
        if not self._is_feasible(cleaned(self._program, optimum)):
            raise InputError(
                "The solver's optimum breaks a row once its integers are rounded. Use smaller "
                "coefficients, such as a smaller big M."
            )
        self._least = self._weight
        self._tell()

    def _is_feasible(self, point: AnyArray) -> bool:
        return bool(self._program.rows.are_met_by(point, _FEASIBLE).all())

    def _offer(self, point: AnyArray) -> None:
        point = cleaned(self._program, point)
        if self._is_feasible(point) and not self.covers(point):
            weight = self._objective.value(point)
            if self._best is None or weight > self._weight:
                self._best, self._weight = point, weight
                self._tell()

    def _report(self, bound: float, new_nodes: int) -> None:
        self._total_nodes += new_nodes
        if self._best is None:
            return
        if math.isfinite(bound):
            safe = Fraction(bound) * Fraction(self._scale) + self._error
            self._least = min(self._least, self._objective.rounded_down(safe))
        self._tell()

    def _tell(self) -> None:
        self._show(event := self._event())
        last = self._trace[-1] if self._trace else None
        if is_news := not last or (last.weight, last.bound) != (event.weight, event.bound):
            self._trace.append(event)
        if self._callback and (is_news or event.seconds >= self._told + _HEARTBEAT):
            self._told, answer = event.seconds, self._callback(event)
            if answer is True or answer is np.True_:
                self._limits.interrupt.set()
        if self._is_within_gap():
            self._limits.cancel()

    def _is_within_gap(self) -> bool:
        return self._least <= self._weight + self._gap * abs(self._weight)

    def _event(self) -> Event:
        weight, bound = map(self._objective.number, (self._weight, max(self._least, self._weight)))
        return Event(clock.now() - self._started, weight, bound, self._total_nodes)
