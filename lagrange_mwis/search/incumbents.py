"""A local search that feeds a run with incumbents."""

import numpy as np

from lagrange_mwis.core import overtime
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import SLICE, Run
from lagrange_mwis.search.quick_bound import clique_charges
from lagrange_mwis.search.walk import new_walk, walk_slice


def graph_size(graph: Graph) -> int:
    """Return about the work of one descent from the empty set."""
    return 200 * graph.n + 4 * graph.m


class Walker:
    """One walk, which offers its improvements to a run."""

    def __init__(self, graph: Graph, run: Run, worker: int = 0) -> None:
        overtime.check()
        self._run = run
        self._walk = new_walk(graph, run.best, run.seed, worker)
        self.work = 0
        self.dismissed = False

    def walk_until(self, work: float) -> None:
        """Go on until this much work is done in all. Even a stopped run gets a first slice."""
        run = self._run
        while self.work < work and not self.dismissed and not (run.stopped and self.work):
            overtime.check()
            quota = int(min(work - self.work + 1, SLICE))
            self.work += quota
            if walk_slice(self._walk, quota) > run.best_weight:
                run.offer(np.flatnonzero(self._walk.best))
            else:
                run.report()


class Incumbents:
    """Gives an exact search a first bound and set, and better sets for as long as it lasts."""

    def __init__(self, graph: Graph, run: Run, local_search: bool) -> None:
        run.report(int(clique_charges(graph).sum()))
        self._walker = Walker(graph, run) if local_search else None
        self._first = graph_size(graph) + min(2000 * graph.n, 20 * graph.n**2, SLICE)
        if self._walker:
            self._walker.walk_until(self._first)

    def keep_up(self, search_work: int) -> None:
        """Give the walk its share: a quarter of a short search's work, and later a fiftieth."""
        if self._walker and search_work > SLICE // 2:
            share = min(search_work // 4, 25_000_000) + search_work // 50
            self._walker.walk_until(self._first + share)

    def walk_on(self, work: int) -> None:
        """Give the walk this much more."""
        if self._walker:
            self._first += work
            self._walker.walk_until(self._walker.work + work)
