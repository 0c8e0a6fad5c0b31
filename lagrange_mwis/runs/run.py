"""What a method is given besides its graph: limits, the incumbent, and a place to report."""

import math
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, LabelSet, vertices_labelled
from lagrange_mwis.graphs.selection import selected
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.records import Record
from lagrange_mwis.runs.result import Result

SLICE = 20_000_000  # the work, in about nanoseconds, between two looks at a run


class Level(int):
    """A set's weight in the method's units. In a report it reaches the caller in theirs."""


def _never() -> bool:
    return False


class Run:
    """The state of one solve, shared by all that work on it. Threads may use it at once.

    A method offers each set that it finds, reports each bound that it proves, and returns soon
    after `stopped` turns true. It may discard whatever cannot weigh more than `threshold`.

    Parameters
    ----------
    graph
        The graph that is being solved, with integer weights.
    deadline
        The time at which to stop, on the package's own clock. A method reads `seconds_left`.
    n_jobs, seed
        The most workers that a method may use, and the seed of its random choices.
    cutoff
        A function that never decreases, from an incumbent's weight to the threshold.
    sink
        A function that is called with the run and a report's details as the run advances.
    interrupt
        An event that stops the run once it is set, as Ctrl-C does.
    empty_set_allowed
        Whether the empty set is a solution, and so the first incumbent.

    Attributes
    ----------
    best, best_weight
        The incumbent, which is the best set so far, as vertex numbers; and its weight.
    has_incumbent
        False only while no set is known to meet the side constraints.
    threshold
        Only heavier sets matter. It is the incumbent's weight, or more if a gap is allowed.
    bound
        The lowest bound on the optimum so far.
    tolerance
        The most by which a solver's own tolerances let a set pass the bound.
    nodes, stats
        The search nodes so far, and the method's own figures for the result.
    """

    def __init__(
        self,
        graph: Graph,
        *,
        deadline: float = math.inf,
        n_jobs: int = 1,
        seed: int = 0,
        cutoff: Callable[[int], int] = lambda weight: weight,
        sink: Callable[["Run", dict[str, Any]], None] = lambda run, details: None,
        interrupt: threading.Event | None = None,
        empty_set_allowed: bool = True,
    ) -> None:
        self.deadline = deadline  # by `clock.now`
        self.n_jobs = n_jobs
        self.seed = seed
        self.cutoff = cutoff
        self.interrupt = interrupt or threading.Event()

        self.best: Int64Array = np.empty(0, np.int64)
        self.has_incumbent, self.best_weight, self.threshold = True, 0, cutoff(0)
        self.bound = int(graph.weights.clip(min=0).sum())
        self.tolerance = 0
        self.nodes = 0
        self.stats: dict[str, Any] = {}

        self._graph, self._weights, self._paused = graph, graph.weights, _never
        self._admits: Callable[[Int64Array], bool] | None = None
        self._sink, self._allowance = sink, 0
        self._record: Record | None = None  # See `stages.py`.
        self._stage_seconds: Callable[[], float] = lambda: math.inf
        self._lock = threading.RLock()
        if not empty_set_allowed:
            self._rule_out_empty_set()

    def _rule_out_empty_set(self) -> None:
        """Begin without an incumbent, as side constraints may demand."""
        self.has_incumbent = False
        self.best_weight = self.threshold = int(self._weights.clip(max=0).sum()) - 1

    @property
    def seconds_left(self) -> float:
        """The time up to the limit, which may be infinite. It suits the `time_limit` of a solve."""
        return max(self.deadline - clock.now(), 0)

    @property
    def proved(self) -> bool:
        """Whether the bound leaves nothing to look for."""
        return self.bound <= self.threshold

    @property
    def stopped(self) -> bool:
        """Whether the method should return: it is done, out of time, or interrupted."""
        ended = self.proved or self.interrupt.is_set() or clock.now() >= self.deadline
        return ended or self._paused()

    def offer(self, vertices: Iterable[Any] | Result) -> None:
        """Make this independent set the incumbent, if it is heavier.

        It is a `Result` for the run's graph, its `vertices`, a mask, or else vertex numbers.
        """
        is_plain = isinstance(vertices, np.ndarray) and vertices.dtype.kind == "i"
        is_plain = is_plain and not 2 < len(vertices) == self._graph.n  # type: ignore[arg-type]
        found = np.array(vertices if is_plain else self._numbers(vertices), np.int64)
        weight = int(self._weights[found].sum())
        with self._lock:
            if weight > self.best_weight and (not self._admits or self._admits(found)):
                self.best, self.best_weight, self.has_incumbent = found, weight, True
                self.threshold = self.cutoff(weight)
                self._sink(self, {})

    def offer_labels(self, labels: Iterable[Hashable]) -> None:
        """Offer the vertices with these labels."""
        self.offer(np.flatnonzero(vertices_labelled(self._graph, labels, "The offered set")))

    def _numbers(self, vertices: Iterable[Any] | Result) -> list[int] | Int64Array:
        given = vertices.vertices if isinstance(vertices, Result) else vertices
        graph = self._graph
        given = given.tolist() if isinstance(given, np.ndarray) else given
        listed = selected(range(graph.n), given, "The offered set")
        are_labels = isinstance(given, LabelSet) and given.belongs_to(graph.labels)
        if (
            are_labels
            or isinstance(vertices, Result)
            or not all(isinstance(v, Real) for v in listed)
        ):
            return np.flatnonzero(vertices_labelled(graph, listed, "The offered set"))
        if (odd := next((v for v in listed if not 0 <= v < graph.n), None)) is not None:
            raise InputError(
                f"offer takes vertex numbers in 0..{graph.n - 1}, not {odd}. For labels, call "
                "offer_labels."
            )
        return listed

    def report(self, bound: int | None = None, nodes: int = 0, **details: Any) -> None:
        """Record a bound, newly visited nodes, and any details for the trace.

        The bound need only cover the sets that weigh more than `threshold`.
        """
        with self._lock:
            self.nodes += nodes
            if bound is not None:
                self.bound = min(self.bound, max(int(bound), self.threshold))
            self._sink(self, details)

    def conclude(self, bound: int) -> None:
        """Record a bound on all sets but the incumbent, which may be tighter than a gap asks."""
        with self._lock:
            self.bound = min(self.bound, max(bound, self.best_weight))
            self._sink(self, {})


class _Share(Run):
    __slots__ = ("_paused", "_sink", "n_jobs", "seed")  # All else is in the common `__dict__`.


def share_of(run: Run, on_news: Callable[[], None] = lambda: None) -> Run:
    """Return the same run for one of several threads, with its own jobs, seed and pauses.

    `on_news` hears of each offer and report that is made through this share.
    """

    def sink(_: Run, details: dict[str, Any]) -> None:
        on_news()
        run._sink(run, details)

    share = object.__new__(_Share)
    share.__dict__ = run.__dict__
    share.n_jobs, share.seed, share._paused, share._sink = 1, run.seed, _never, sink
    return share


def allow_only(run: Run, admits: Callable[[Int64Array], bool]) -> None:
    """Make a new run ignore each offer that breaks the side constraints."""
    run._admits = admits
    if not admits(run.best):
        run._rule_out_empty_set()


def require_above(run: Run, floor: int) -> None:
    """Make a new run, without a gap, look only for sets that weigh more than the floor."""
    run.cutoff, run.threshold = (lambda weight: max(weight, floor)), max(run.threshold, floor)


def raise_tolerance(run: Run, units: int) -> None:
    """Record that a set may pass the bound by so many units."""
    with run._lock:
        run.tolerance = max(run.tolerance, units)


def allow_rounding(run: Run, units: int) -> None:
    """Let `prune_within_allowance` accept bounds that pass the threshold by so many units."""
    run._allowance = units


def rounding_allowed(run: Run) -> int:
    """Return the units that `allow_rounding` granted."""
    return run._allowance


def prune_within_allowance(run: Run, bound: int) -> bool:
    """Say whether a bound prunes, if need be by counting its excess into the run's tolerance."""
    if (excess := bound - run.threshold) > run._allowance:
        return False
    raise_tolerance(run, excess)
    return True


@contextmanager
def pausing(run: Run, when: Callable[[], bool]) -> Iterator[None]:
    """Within the block, let the run count as stopped once the condition holds."""
    earlier = run._paused
    run._paused = when if earlier is _never else lambda: when() or earlier()
    try:
        yield
    finally:
        run._paused = earlier


def within(
    run: Run, graph: Graph, lift: Callable[[Int64Array], Int64Array], offset: int = 0
) -> Run:
    """Make the run of a smaller graph, whose optimum is `run`'s less the offset.

    `lift` turns each of its sets into one of `run`'s that is heavier by the offset or more.
    """

    def pass_on(inner: Run, details: dict[str, Any]) -> None:
        if inner.best_weight + offset > run.best_weight:
            run.offer(lift(inner.best))
        raise_tolerance(run, inner.tolerance)
        run.report(inner.bound + offset, nodes + inner.nodes - run.nodes, **details)
        if run.proved:
            inner.deadline = -math.inf

    nodes = run.nodes
    inner = beside(
        run,
        graph,
        lambda weight: max(run.cutoff(weight + offset), run.threshold) - offset,
        pass_on,
    )
    allow_rounding(inner, run._allowance)
    inner.tolerance = run.tolerance
    inner.report(run.bound - offset)
    return inner


def beside(
    run: Run,
    graph: Graph,
    cutoff: Callable[[int], int],
    sink: Callable[[Run, dict[str, Any]], None] = lambda own, details: None,
) -> Run:
    """Make the run of another graph, with `run`'s limits and `stats`."""
    limits: dict[str, Any] = {
        name: getattr(run, name) for name in ("deadline", "n_jobs", "seed", "interrupt")
    }
    other = Run(graph, cutoff=cutoff, sink=sink, **limits)
    other.stats = run.stats
    return other


def close_with(run: Run, optimum: Int64Array) -> None:
    """End a run with a set that is known to be a heaviest one."""
    run.offer(optimum)
    run.conclude(int(run._weights[optimum].sum()))
