"""The interface of every solver."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, Self

import numpy as np

from lagrange_mwis.errors import InputError, require_keywords
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.prepared import Prepared, afresh
from lagrange_mwis.runs.records import Record
from lagrange_mwis.runs.registry import listed_name, method_class
from lagrange_mwis.runs.run import Run, beside, raise_tolerance
from lagrange_mwis.runs.stages import keep_record
from lagrange_mwis.runs.steps import Steps

_LONGEST_STAGE = 0.5  # seconds between two looks at the level
_MOMENT = 0.01  # seconds


class Method(ABC):
    """A way to find a heavy independent set and bound the optimum.

    A subclass is a frozen dataclass of options with a `run`. The graph that it is given has at
    least one vertex, and positive int64 weights whose total is below 2**62.

    Attributes
    ----------
    exact
        Whether the method proves the optimum, given time. A heuristic sets it to False.
    general
        Whether it takes every graph, and not only those of one class.
    """

    exact: ClassVar[bool] = True
    general: ClassVar[bool] = True

    def __new__(cls, *_: Any, **options: Any) -> Self:
        """Answer a misspelt option of one of our methods with the nearest."""
        if options and (name := listed_name(cls)):
            require_keywords(cls.__init__, name, options)
        return super().__new__(cls)

    @property
    def name(self) -> str:
        """The name in results: that in the table, or the class's own."""
        return listed_name(type(self)) or type(self).__name__

    @property
    def _lazy(self) -> Any:
        """The caller's function that adds side constraints as sets turn up, if there is one."""
        return None

    @abstractmethod
    def run(self, graph: Graph, run: Run) -> None:
        """Offer sets and report bounds to `run`, until done or `run.stopped`."""

    def run_on_complement(self, graph: Graph, run: Run) -> None:
        """Solve a clique problem. Override it to do without building the complement."""
        with on_a_complement(self):
            self.run(graph.complement(), run)

    def _run_constrained(self, graph: Graph, sides: Any, run: Run) -> None:
        """Solve under `SideConstraints`, with weights of any sign. The run checks each offer."""
        raise NotImplementedError

    def check(self, graph: Graph) -> None:  # noqa: B027
        """Refuse options that do not fit the caller's own graph, before any vertex is dropped."""

    def prepare(self, graph: Graph) -> Prepared:
        """Return a solver for many weightings of one graph. Override it to share their set-up."""
        return afresh(self.run, graph)

    def start(self, graph: Graph) -> "Search":
        """Begin a search that is advanced in stages. Unless overridden, one stage does it all."""
        kind = _InStages if _fits_run(self, "_steps") else _OneStage
        return kind(self, fit_for_methods(graph))

    def _steps(self, graph: Graph, run: Run) -> Steps[None]:
        """Do what `run` does, and yield at the end of each stage."""
        raise NotImplementedError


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


class _OneStage(Search):
    def __init__(self, method: Method, graph: Graph) -> None:
        self._method, self._graph = method, graph
        self._bound = int(graph.weights.sum())

    @property
    def bound(self) -> int:
        return self._bound

    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        self._method.run(self._graph, run)
        if not run.stopped:
            raise RuntimeError(f"The method {self._method.name} returned without a proof.")
        self._bound = run.bound


class _InStages(Search):
    """A method's steps, on one job. Only their record is pickled, and new steps take that up."""

    def __init__(self, method: Method, graph: Graph) -> None:
        self._method, self._graph = method, graph
        self._record = Record(bound=int(graph.weights.sum()))
        self._steps: Steps[None] | None = None
        self._floor, self._until, self._spent = 0, math.inf, 0.0

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_record": self._record.snapshot(), "_steps": None, "_outer": None}

    @property
    def bound(self) -> int:
        return int((self._record.run or self._record).bound)

    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        started, self._outer, self._until = clock.now(), run, until
        run.offer((self._record.run or self._record).best)
        if not self._can_go_on(run):
            self._drop_steps()
        self._floor = run.threshold
        if self._steps is None:  # Work that cannot be saved begins again, so it gets ever longer.
            self._until = max(until, started + self._spent / 4)
            self._steps = self._method._steps(self._graph, self._new_run(run))
        own = self._record.run
        own.threshold = own.cutoff(own.best_weight)
        own.offer(run.best)
        own.report()
        is_paused = False
        try:
            while own.bound >= level and not (own.stopped or run.stopped or is_paused):
                if next(self._steps, None) is None:
                    break
                is_paused = clock.now() >= self._until and not own.stopped
        finally:
            if not is_paused:
                self._drop_steps()
            self._floor, self._spent = own.threshold, self._spent + clock.now() - started
            run.stats |= own.stats

    def _can_go_on(self, run: Run) -> bool:
        """Say whether the steps fit this run. They keep the limits that they began with."""
        if (own := self._record.run) is None or run.threshold < self._floor:
            return False
        return math.isclose(own.deadline, run.deadline, abs_tol=_MOMENT) and not own.stopped

    def _new_run(self, run: Run) -> Run:
        nodes = 0

        def pass_on(own: Run, details: dict[str, Any]) -> None:
            nonlocal nodes
            raise_tolerance(self._outer, own.tolerance)
            self._outer.offer(own.best)
            self._outer.report(own.bound, own.nodes - nodes, **details)
            nodes = own.nodes

        def cutoff(weight: int) -> int:
            return max(self._outer.cutoff(weight), self._floor)

        own = beside(run, self._graph, cutoff, pass_on)
        own.n_jobs, own.stats = 1, {}
        keep_record(own, self._record, lambda: min(self._until - clock.now(), _LONGEST_STAGE))
        return own

    def _drop_steps(self) -> None:
        if self._steps is not None:
            self._steps.close()
        self._steps = None


def _fits_run(method: Method, name: str) -> bool:
    """Say whether a method has this variant of its `run`. A caller's subclass has its own `run`."""
    kind = type(method)
    owner = next(base for base in kind.__mro__ if name in vars(base))
    return owner is not Method and kind.run is owner.run  # type: ignore[attr-defined]


@contextmanager
def on_a_complement(method: Method) -> Iterator[None]:
    """Explain, if the graph is refused for its class, that it was not the caller's own."""
    try:
        yield
    except InputError as error:
        if method.general:
            raise
        raise InputError(f"A clique problem is solved on the complement. {error}") from None


def require_constraints(method: Method) -> None:
    """Refuse a method that cannot keep side constraints."""
    if not _fits_run(method, "_run_constrained"):
        raise InputError(
            f"The method {method.name} cannot take side constraints. These can: auto, "
            "clique-cover, lagrangian, branch-and-cut, branch-and-price and milp."
        )


def fit_for_methods(graph: Graph) -> Graph:
    """Refuse weights that only `solve` knows how to translate for a method."""
    if graph.weights.dtype != np.int64 or (graph.weights <= 0).any():
        raise InputError(
            "A method that is called directly needs positive integer weights with a total below "
            "2**62. solve takes any weights."
        )
    return graph


def exact_method(method: str | Method, role: str) -> Method:
    """Return the method that a caller chose for a role in which it must prove its answers."""
    if not (chosen := as_method(method)).exact:
        raise InputError(f"The {role} must be an exact method, and {chosen.name} is not.")
    if chosen._lazy:
        raise InputError(f"The {role} cannot have lazy constraints, as it sees only a part.")
    return chosen


def as_method(method: str | Method, /, **options: Any) -> Method:
    """Return a method object as it is, or make one from its name and options."""
    if isinstance(method, Method):
        return method
    if not isinstance(method, str):
        raise InputError(
            f"A method must be a name or an object such as CliqueCover(), not {method!r}."
        )
    made: Method = method_class(method)(**options)
    return made
