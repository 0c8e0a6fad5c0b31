"""`Search`, the public form of taking turns, and the two ways to make one of a method."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.locking import Shared, locked
from lagrange_mwis.runs.records import Record
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.stages import keep_record
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import catch_up, deliver

_LONGEST_STAGE = 0.5  # seconds between two looks at the level
_MOMENT = 0.01  # seconds


class Search(ABC):
    """A method's unfinished work on one graph. It can be pickled between stages."""

    @property
    @abstractmethod
    def bound(self) -> int:
        """A bound on the sets that are this search's to look at."""

    @abstractmethod
    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        """Search until the bound is below the level, or the run stops.

        A search that can pause also does so, after some progress, once the clock passes `until`.
        """

    def split(self) -> "Search | None":
        """Give away about half of the work as a search of its own, if that can be done."""
        return None


class OneStage(Search, Shared):
    """A method that cannot pause."""

    def __init__(self, name: str, solve: Callable[[Graph, Run], None], graph: Graph) -> None:
        self._name, self._solve, self._graph = name, solve, graph
        self._bound = int(graph.weights.sum())

    @property
    def bound(self) -> int:
        """The bound of its last run."""
        return self._bound

    @locked
    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        """Do all the work."""
        self._solve(self._graph, run)
        require_proof(self._name, run)
        self._bound = run.bound


class InStages(Search, Shared):
    """A method's steps, on one job. Only their record is pickled, and new steps take that up.

    The steps outlast the caller's run. So they have an inner one, which reports to the latest.
    """

    _outer: Run
    _inner: Run

    def __init__(self, name: str, begin: Callable[[Graph, Run], Steps[None]], graph: Graph) -> None:
        self._name, self._begin, self._graph = name, begin, graph
        self._record = Record(bound=int(graph.weights.sum()))
        self._steps: Steps[None] | None = None
        self._until, self._spent = math.inf, 0.0

    def __getstate__(self) -> dict[str, Any]:
        unsaved = dict.fromkeys(("_steps", "_outer", "_inner"))
        with self._lock:
            return super().__getstate__() | unsaved | {"_record": self._record.snapshot()}

    @property
    def bound(self) -> int:
        """The bound in its record."""
        return int(self._record.latest.bound)

    @locked
    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        """Take steps. They are kept only if the clock has paused them."""
        started, self._outer, self._until = clock.now(), run, until
        run.offer(self._record.latest.best)
        if self._steps is None or not self._can_go_on(run):
            self._drop_steps()
            # Work that cannot be saved begins again, so it gets ever longer.
            self._until = max(until, started + self._spent / 4)
            self._inner = self._new_run(run)
            self._steps = self._begin(self._graph, self._inner)
        inner, is_paused = self._inner, False
        catch_up(inner, run.best, run.threshold)
        try:
            while inner.bound >= level and not (inner.stopped or run.stopped or is_paused):
                next(self._steps)
                is_paused = clock.now() >= self._until and not inner.stopped
        except StopIteration:
            require_proof(self._name, inner)
        finally:
            if not is_paused:
                self._drop_steps()
            self._spent += clock.now() - started
            run.stats |= inner.stats

    def _can_go_on(self, run: Run) -> bool:
        """Say whether the steps fit this run. They keep the limits that they began with."""
        inner = self._inner
        has_same_limits = math.isclose(inner.deadline, run.deadline, abs_tol=_MOMENT)
        return has_same_limits and run.threshold >= inner.threshold and not inner.stopped

    def _new_run(self, run: Run) -> Run:
        def pass_on(inner: Run, details: dict[str, Any]) -> None:
            deliver(inner.standing.news(), self._outer, details=details)
            if self._outer.limits.is_cancelled:
                inner.limits.cancel()

        inner = Run(
            self._graph,
            deadline=run.deadline,
            seed=run.seed,
            cutoff=lambda weight: self._outer.cutoff(weight),
            sink=pass_on,
            interrupt=run.interrupt,
        )
        inner.standing.raise_floor(run.threshold)
        keep_record(inner, self._record, lambda: min(self._until - clock.now(), _LONGEST_STAGE))
        return inner

    def _drop_steps(self) -> None:
        if self._steps is not None:
            self._steps.close()
        self._steps = None


def require_proof(name: str, run: Run) -> None:
    """Refuse an exact method that has returned although its run has not stopped."""
    if not run.stopped:
        raise RuntimeError(f"The method {name} returned without a proof.")
