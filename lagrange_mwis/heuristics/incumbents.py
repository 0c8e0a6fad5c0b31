"""A local search that feeds a run with incumbents."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.annealing import anneal
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.iterated_search import IteratedSearch, local_search_slice, new_search
from lagrange_mwis.heuristics.recombination import recombine
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps

HUGE = 200_000  # vertices; on so many, one descent takes as long as an annealing that does better

_DESCENDING_ALONE = 40_000_000  # the work before the first annealing; short runs do without
_FIRST_SWEEPS = 2000


def graph_size(graph: Graph) -> int:
    """Return about the work of one descent from the empty set."""
    return 200 * graph.n + 4 * graph.m


class LocalSearcher:
    """One local search, which offers its improvements to a run.

    Iterated descents alternate with ever longer annealings, and whichever has lately improved the
    incumbent gets more of the work. Each annealed set is recombined with the incumbent.
    """

    def __init__(self, graph: Graph, run: Run, worker: int = 0) -> None:
        deadlines.check()
        self._graph, self._run, self._worker = graph, run, worker
        self._search: IteratedSearch | None = None
        self._steps = self._all_steps()
        self.work = self._quota = 0
        self.released = False

    def search_until(self, work: float) -> None:
        """Go on until this much work is done in all. Even a stopped run gets a first slice."""
        while self.work < work and not self.released and not (self._run.stopped and self.work):
            deadlines.check()
            self._quota = int(min(work - self.work + 1, SLICE))
            self.work += next(self._steps)
            self._run.report()

    def _all_steps(self) -> Steps[None]:
        graph, run, sweeps = self._graph, self._run, _FIRST_SWEEPS
        if graph.n < HUGE:
            yield from self._descend(graph_size(graph) + _DESCENDING_ALONE)
        elif not len(run.best):
            run.offer(greedy_set(graph))
            yield graph_size(graph) // 10
        random = np.random.default_rng([run.seed, self._worker])
        while True:
            started, before = self.work, run.best_weight
            annealed = yield from anneal(graph, run, sweeps, random)
            spent, is_ahead = self.work - started, run.best_weight > before
            run.offer(recombine(graph, run.best, annealed, run))
            if run.best_weight > before:
                self._search = None
            yield from self._descend(spent // 4 if is_ahead else 3 * spent)
            sweeps *= 2

    def _descend(self, work: int) -> Steps[None]:
        run, until = self._run, self.work + work
        self._search = self._search or new_search(self._graph, run.best, run.seed, self._worker)
        while self.work < until:
            if local_search_slice(self._search, self._quota) > run.best_weight:
                run.offer(np.flatnonzero(self._search.best))
            yield self._quota


class Incumbents:
    """Gives an exact search a first bound and set, and better sets for as long as it lasts."""

    def __init__(self, graph: Graph, run: Run, local_search: bool) -> None:
        run.report(int(clique_charges(graph).sum()))
        self._searcher = LocalSearcher(graph, run) if local_search else None
        self._divisor = 8 if np.ptp(graph.weights) == 0 else 4  # Weights hide the best sets longer.
        self._first = graph_size(graph) + min(2000 * graph.n, 20 * graph.n**2, SLICE)
        if self._searcher:
            self._searcher.search_until(self._first)

    def keep_up(self, search_work: int) -> None:
        """Give the local search a good part of a short search's work, and later a fiftieth."""
        if self._searcher and search_work > SLICE // 2:
            share = min(search_work // self._divisor, 25_000_000) + search_work // 50
            self._searcher.search_until(self._first + share)
