"""What the contenders on one graph share, and what each of them must offer."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.part_sums import Solver
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.incumbents import HUGE, Incumbents
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import Cliques
from lagrange_mwis.runs.run import Run, Share
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.structure.locality import LOCAL, leakage

if TYPE_CHECKING:
    from lagrange_mwis.linear.program import Rows


class Race:
    """A connected graph, its run, and what is known of its structure so far."""

    def __init__(self, graph: Graph, run: Run, solve_part: Solver) -> None:
        self.graph, self.run, self.solve_part = graph, run, solve_part
        self.closer, self._gap = "clique-bound", run.bound - run.threshold
        if not run.constraints:  # They allow weights of any sign, and have a first set by now.
            if graph.n >= HUGE:
                run.offer(greedy_set(graph))
            self.incumbents = Incumbents(graph, self.share(), local_search=graph.n < HUGE)
        self.depth = len(greedy_set(graph.with_weights(None)))  # about that of a search
        self.is_deep, self.degree = self.depth > tuning.SHALLOW, 2 * graph.m / graph.n
        self.cliques: Cliques | None = None  # They hold every edge.
        self.dual: CliqueDual | None = None  # the best on any cliques
        self.dual_is_final = False
        self.cuts: Rows | None = None  # that the regions' relaxation has lately used
        self.expected_work = 0.0  # up to a proof, by the contender that is nearest to one
        self.jobs = run.n_jobs  # that it has at present
        self.time_allowed = 1e9 * min(run.seconds_left, tuning.HORIZON)  # as work

    @cached_property
    def is_local(self) -> bool:
        """Whether few of the edges in a ball leave it, as in a map or a mesh."""
        return leakage(self.graph) <= LOCAL

    def share(self, contender: "Contender | None" = None) -> Run:
        """Return a share of the run, and credit the contender with the gap that is closed in it."""

        def on_news() -> None:
            before, self._gap = self._gap, max(self.run.bound - self.run.threshold, 0)
            if contender and self._gap < before:
                contender.progress += before - self._gap
                self.closer = contender.name

        return Share(self.run, on_news)

    def is_hopeless(self) -> bool:
        """Say whether the run will likely end with a wide gap, so that sets and bounds matter."""
        is_auction = self.is_deep and self.degree >= tuning.CUT_DENSE and not self.is_local
        is_wide = self.gap() > tuning.HOPELESS_GAP or (
            is_auction and self.width() > tuning.HOPELESS_WIDTH
        )
        return is_wide and self.expected_work > self.time_allowed

    def publish(self, dual: CliqueDual, is_final: bool) -> None:
        """Share a dual, unless a better one is known."""
        if self.dual is None or dual.bound <= self.dual.bound:
            self.dual, self.dual_is_final = dual, is_final

    def gap(self, bound: float | None = None) -> float:
        """Return how far a bound, by default the run's, lies above the incumbent, as a share."""
        upper = self.run.bound if bound is None else bound
        return max(upper / max(self.run.threshold, 1) - 1, 0)

    def width(self) -> float:
        """Return the gap as a number of the incumbent's vertices."""
        return self.gap() * len(self.run.best)


class Contender(ABC):
    """One way to close a race. It offers sets and reports bounds to the race's run."""

    name: ClassVar[str]  # in `stats`
    scales = False  # whether it can at present use all of its run's jobs
    spares_a_job: ClassVar[bool] = False  # whether one thread is even then left to its rivals
    is_random: ClassVar[bool] = False  # whether each job should run one, with a seed of its own

    def __init__(self, race: Race, copy: int = 0) -> None:
        self.race, self.graph, self.run = race, race.graph, race.share(self)
        self.run.seed += copy
        self.work = 0  # so far; the scheduler keeps it
        self.progress = 0  # the gap that it has closed in this turn

    @abstractmethod
    def applies(self) -> bool:
        """Say whether it can take this graph at all."""

    @abstractmethod
    def steps(self) -> Steps[None]:
        """Work until the run is proved, or until there is nothing left to try."""

    def is_ready(self) -> bool:
        """Say whether it has all that it needs from the others."""
        return True

    def set_up_work(self) -> float:
        """Estimate the work before it can show anything."""
        return 0

    def work_left(self) -> float | None:
        """Estimate the work up to a proof, if its algorithm allows that."""
        return None

    def odds(self) -> float:
        """Guess, without an estimate, how many times its work so far a proof would take."""
        return odds_against(self.race.gap())

    def floor(self) -> float:
        """Return the share of all work that it gets however it fares."""
        return tuning.FLOOR


def tempered(estimate: float, work: float) -> float:
    """Pull an estimate that may miss by orders of magnitude halfway to the work so far."""
    return math.sqrt(max(estimate, work / 2) * work)


def odds_against(gap: float) -> float:
    """Turn the gap that a contender has to close into odds."""
    return tuning.LEAST_ODDS + tuning.ODDS_PER_GAP * gap
