"""The tuned search in the order of a partition into cliques, for constraint problems."""

import numpy as np

from lagrange_mwis.auto.race import Contender, odds_against, turns
from lagrange_mwis.core.run import SLICE, beside
from lagrange_mwis.core.steps import Steps
from lagrange_mwis.heuristics.incumbents import Incumbents
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.search.method import TunedSearch
from lagrange_mwis.search.partition_order import largest_cliques_first, partition_order
from lagrange_mwis.search.tuned.cover import NARROW

_LEAST_DEGREE = 10
_EXCESS = 1.15  # It gives up on a partition with this many cliques for each vertex of the best set.


class PartitionSearchContender(Contender):
    """It looks for a set that meets the bound, and only if there is none for a lighter one."""

    name = "partition-search"
    _bound: int | None = None  # of its partition

    def applies(self) -> bool:
        """Take a graph that is dense enough to have large cliques."""
        race, n = self.race, self.graph.n
        return n <= NARROW and race.degree >= max(n / race.depth, _LEAST_DEGREE)

    def set_up_work(self) -> float:
        """Count the complement, and its first clique."""
        return 30 * self.graph.n**2

    def odds(self) -> float:
        """Take the chance of a good partition for fair. With one, the gap shows its worth."""
        return 20 if self._bound is None else odds_against(self.race.gap(self._bound)) / 4

    def steps(self) -> Steps[None]:
        """Partition, publish that bound, and search."""
        graph, run, race = self.graph, self.run, self.race
        most = _EXCESS * max(len(run.best), race.depth) + 1
        if not (partition := (yield from largest_cliques_first(graph, most))):
            return
        dual = CliqueDual(graph, partition)
        yield from dual.steps()
        run.report(dual.bound)
        race.publish(dual, is_final=True)
        self._bound, order = dual.bound, partition_order(graph, partition)
        step = int(np.median(graph.weights))
        while not run.proved:
            yield from self._search_above(order, run.bound - step)

    def _search_above(self, order: Int64Array, floor: int) -> Steps[None]:
        graph, run = self.graph, self.run
        own = beside(run, graph, lambda weight: max(run.cutoff(weight), run.threshold, floor))
        own.report(run.bound)
        search = TunedSearch(graph, own, Incumbents(graph, own, local_search=False), order)
        nodes = [search.node(np.empty(0, np.int64), np.arange(graph.n))]

        def advance() -> None:
            visited, nodes[:] = own.nodes, search.advance(nodes)
            run.offer(own.best)
            run.report(own.bound, own.nodes - visited)

        for work in turns(own, lambda: search.work, advance, SLICE // 4):
            yield work
            if own.proved:
                return
