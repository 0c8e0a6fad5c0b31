"""A local search that feeds a run with incumbents."""

import numpy as np

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import SLICE, Run
from lagrange_mwis.heuristics.iterated_search import local_search_slice, new_search
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.relaxations.clique_partition import clique_charges


def graph_size(graph: Graph) -> int:
    """Return about the work of one descent from the empty set."""
    return 200 * graph.n + 4 * graph.m


class LocalSearcher:
    """One iterated local search, which offers its improvements to a run."""

    def __init__(self, graph: Graph, run: Run, worker: int = 0) -> None:
        deadlines.check()
        self._run = run
        self._search = new_search(graph, run.best, run.seed, worker)
        self.work = 0
        self.dismissed = False

    def search_until(self, work: float) -> None:
        """Go on until this much work is done in all. Even a stopped run gets a first slice."""
        run = self._run
        while self.work < work and not self.dismissed and not (run.stopped and self.work):
            deadlines.check()
            quota = int(min(work - self.work + 1, SLICE))
            self.work += quota
            if local_search_slice(self._search, quota) > run.best_weight:
                run.offer(np.flatnonzero(self._search.best))
            else:
                run.report()


class Incumbents:
    """Gives an exact search a first bound and set, and better sets for as long as it lasts."""

    def __init__(self, graph: Graph, run: Run, local_search: bool) -> None:
        run.report(int(clique_charges(graph).sum()))
        self._searcher = LocalSearcher(graph, run) if local_search else None
        self._first = graph_size(graph) + min(2000 * graph.n, 20 * graph.n**2, SLICE)
        if self._searcher:
            self._searcher.search_until(self._first)

    def keep_up(self, search_work: int) -> None:
        """Give the local search a quarter of a short search's work, and later a fiftieth."""
        if self._searcher and search_work > SLICE // 2:
            share = min(search_work // 4, 25_000_000) + search_work // 50
            self._searcher.search_until(self._first + share)

    def search_more(self, work: int) -> None:
        """Give the local search this much more."""
        if self._searcher:
            self._first += work
            self._searcher.search_until(self._searcher.work + work)
