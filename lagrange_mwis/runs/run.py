"""What a method is given besides its graph: limits, the incumbent, and a place to report."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Real
from operator import attrgetter
from typing import Any

import numpy as np

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, LabelSet, vertices_labelled
from lagrange_mwis.graphs.selection import selected
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.certifier import Certifier
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.result import Result
from lagrange_mwis.runs.standing import Standing

SLICE = 20_000_000  # the work, in about nanoseconds, between two looks at a run


class Level(int):
    """A set's weight in the method's units. In a report it reaches the caller in theirs."""


Sink = Callable[["Run", dict[str, Any]], None]


def ignore(run: "Run", details: dict[str, Any]) -> None:
    """Be the sink of a run that nobody follows."""


def _kept_in(part: str, name: str) -> Any:
    """Make an attribute of a run that stands for one of its `limits` or its `standing`."""

    def assign(run: "Run", value: Any) -> None:
        setattr(getattr(run, part), name, value)

    return property(attrgetter(f"{part}.{name}"), assign, doc="")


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
    limits
        When it must stop. `limits.cancel()` ends it, from any thread.
    certifier
        What writes the proof, if the caller has asked for a certificate. Otherwise None.
    """

    best: Int64Array = _kept_in("standing", "best")
    best_weight: int = _kept_in("standing", "best_weight")
    has_incumbent: bool = _kept_in("standing", "has_incumbent")
    threshold: int = _kept_in("standing", "threshold")
    bound: int = _kept_in("standing", "bound")
    tolerance: int = _kept_in("standing", "tolerance")
    nodes: int = _kept_in("standing", "nodes")
    deadline: float = _kept_in("limits", "deadline")  # by `clock.now`
    interrupt: threading.Event = _kept_in("limits", "interrupt")
    certifier: Certifier | None = None

    def __init__(
        self,
        graph: Graph,
        *,
        deadline: float = math.inf,
        n_jobs: int = 1,
        seed: int = 0,
        cutoff: Callable[[int], int] = lambda weight: weight,
        sink: Sink = ignore,
        interrupt: threading.Event | None = None,
        empty_set_allowed: bool = True,
    ) -> None:
        self.standing, self.limits = Standing(graph, cutoff), Limits(deadline, interrupt)
        self.n_jobs, self.seed, self._sink = n_jobs, seed, sink
        self.stats: dict[str, Any] = {}
        if not empty_set_allowed:
            self.standing.rule_out_empty_set()

    @property
    def seconds_left(self) -> float:
        """The time up to the limit, which may be infinite. It suits the `time_limit` of a solve."""
        return self.limits.seconds_left

    @property
    def proved(self) -> bool:
        """Whether the bound leaves nothing to look for."""
        return self.standing.bound <= self.standing.threshold

    @property
    def stopped(self) -> bool:
        """Whether the method should return: it is done, out of time, or interrupted."""
        return self.proved or self.limits.stopped

    @property
    def constraints(self) -> SideConstraints | None:
        """The side constraints on vertex numbers, if there are any. Offers are checked by them."""
        self.standing.constraints_were_read = True
        return self.standing.constraints

    def cutoff(self, weight: int) -> int:
        """Return the threshold that an incumbent of this weight would give."""
        return self.standing.cutoff(weight)

    def offer(self, vertices: Iterable[Any] | Result) -> None:
        """Make this independent set the incumbent, if it is heavier.

        It is a `Result` for the run's graph, its `vertices`, a mask, or else vertex numbers.
        """
        is_plain = isinstance(vertices, np.ndarray) and vertices.dtype.kind == "i"
        is_plain = is_plain and not 2 < len(vertices) == self.standing.graph.n  # type: ignore[arg-type]
        found = np.array(vertices if is_plain else self._numbers(vertices), np.int64)
        with self.standing.lock:
            if self.standing.take(found):
                self._sink(self, {})

    def offer_labels(self, labels: Iterable[Hashable]) -> None:
        """Offer the vertices with these labels."""
        self.offer(
            np.flatnonzero(vertices_labelled(self.standing.graph, labels, "The offered set"))
        )

    def _numbers(self, vertices: Iterable[Any] | Result) -> list[int] | Int64Array:
        given = vertices.vertices if isinstance(vertices, Result) else vertices
        graph = self.standing.graph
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
        with (standing := self.standing).lock:
            standing.nodes += nodes
            if bound is not None:
                standing.bound = min(standing.bound, max(int(bound), standing.threshold))
            self._sink(self, details)

    def conclude(self, bound: int) -> None:
        """Record a bound on all sets but the incumbent, which may be tighter than a gap asks."""
        with (standing := self.standing).lock:
            standing.bound = min(standing.bound, max(bound, standing.best_weight))
            self._sink(self, {})


class Share(Run):
    """A run as one of several threads has it: the same standing, with its own jobs and limits.

    `on_news` hears of each offer and report that is made through this share.
    """

    def __init__(self, run: Run, on_news: Callable[[], None] = lambda: None) -> None:
        def sink(_: Run, details: dict[str, Any]) -> None:
            on_news()
            run._sink(run, details)

        self.standing, self.limits, self.stats = run.standing, run.limits.narrowed(), run.stats
        self.n_jobs, self.seed, self._sink = 1, run.seed, sink


def add_counts(stats: dict[str, Any], name: str, counts: Mapping[str, int]) -> None:
    """Add to a group of counts, to which other parts of a graph may have added."""
    stats[name] = dict(Counter(stats.get(name)) + Counter(counts))


def close_with(run: Run, optimum: Int64Array) -> None:
    """End a run with a set that is known to be a heaviest one."""
    run.offer(optimum)
    run.conclude(int(run.standing.graph.weights[optimum].sum()))
