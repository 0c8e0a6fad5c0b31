"""A run's reports, turned into events and a result in the caller's terms."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.result import Event, Result, Status
from lagrange_mwis.runs.run import Level, Run

_HEARTBEAT = 1.0  # seconds; a callback hears of a run this often even if nothing has changed
_CHECKPOINT_PAUSE, _CHECKPOINT_SHARE = 0.2, 0.05  # the least seconds between two; their most time


class Recorder:
    """The sink of a run."""

    def __init__(
        self,
        problem: Problem,
        method: Method,
        started: float,
        callback: Callable[[Event], object] | None,
        show: Callable[[Event], None],
        checkpoint: Callable[[Result], object] | None,
    ) -> None:
        self._problem, self._method, self._started = problem, method, started
        self._callback, self._show, self._checkpoint = callback, show, checkpoint
        self._saved: Int64Array | None = None  # the incumbent at the last checkpoint
        self._next_checkpoint = 0.0
        self._number = problem.source.exact_weights.number
        self._trace: list[Event] = []
        self._last_called = 0.0
        self._seen: Int64Array | None = None  # the run's incumbent at the last event
        self._best, self._weight = np.empty(0, np.int64), problem.value(0)

    def record(self, run: Run, details: dict[str, Any]) -> None:
        """Show the run's state, and add it to the trace if there is news."""
        if not run.has_incumbent:
            return
        event = self._event(run, details)
        self._show(event)
        last = self._trace[-1] if self._trace else None
        news = details or not last or (last.weight, last.bound) != (event.weight, event.bound)
        if news:
            self._trace.append(event)
        if self._checkpoint and self._saved is not self._best and len(self._best):
            self._save_if_due(run, self._checkpoint)
        if self._callback and (news or event.seconds >= self._last_called + _HEARTBEAT):
            self._last_called = event.seconds
            answer = self._callback(event)
            if answer is True or answer is np.True_:
                run.interrupt.set()

    def result(self, run: Run) -> Result:
        """Verify the incumbent, and say what is known now."""
        if not run.has_incumbent:
            if run.interrupt.is_set():
                raise KeyboardInterrupt
            raise TimeoutError("The time ran out before any set met the side constraints.")
        final = self._event(run, {})
        vertices = self._problem.solution(self._best)
        if run.bound < run.best_weight:
            raise RuntimeError("The method reported a bound below the weight of its own set.")
        if not self._trace:
            self.record(run, {})
        value = self._problem.value
        tolerance = self._problem.tolerance + abs(
            value(run.bound + run.tolerance) - value(run.bound)
        )
        return Result(
            status=_status(run, self._method),
            weight=final.weight,
            bound=final.bound,
            vertices=vertices,
            problem=self._problem.kind,
            method=self._method.name,
            tolerance=self._number(tolerance),
            seconds=final.seconds,
            nodes=run.nodes,
            trace=tuple(self._trace),
            stats=self._translated(run.stats),
        )

    def _save_if_due(self, run: Run, checkpoint: Callable[[Result], object]) -> None:
        if (begun := clock.now()) >= self._next_checkpoint and not run.stopped:
            self._saved = self._best
            checkpoint(self.result(run))
            cost = clock.now() - begun
            self._next_checkpoint = begun + max(_CHECKPOINT_PAUSE, cost / _CHECKPOINT_SHARE)

    def _event(self, run: Run, details: dict[str, Any]) -> Event:
        problem = self._problem
        if run.best is not self._seen:
            rounded = problem.tolerance > 0
            weight = problem.weight(run.best) if rounded else problem.value(run.best_weight)
            # A set that is heavier after rounding may be lighter in truth.
            if self._seen is None or problem.prefers(weight, self._weight):
                self._best, self._weight = run.best, weight
            self._seen = run.best
        bound = self._weight if run.bound == run.best_weight else problem.value(run.bound)
        return Event(
            clock.now() - self._started,
            self._number(self._weight),
            self._number(bound),
            run.nodes,
            self._translated(details),
        )

    def _translated(self, facts: dict[str, Any]) -> dict[str, Any]:
        return {
            name: self._number(self._problem.value(fact)) if isinstance(fact, Level) else fact
            for name, fact in facts.copy().items()  # Another thread may add one.
        }


def _status(run: Run, method: Method) -> Status:
    if run.bound == run.best_weight:
        return Status.OPTIMAL
    if run.proved:
        return Status.GAP
    if run.interrupt.is_set():
        return Status.INTERRUPTED
    return Status.TIME_LIMIT if method.exact and run.stopped else Status.FEASIBLE
