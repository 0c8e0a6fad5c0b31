"""The tuned search in the order of a partition into cliques, for constraint problems."""

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender, odds_against
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.falling import meet_bound
from lagrange_mwis.search.partition_order import (
    has_large_cliques,
    largest_cliques_first,
    partition_order,
)


class PartitionSearchContender(Contender):
    """It looks for a set that meets the bound, and only if there is none for a lighter one."""

    name = "partition-search"
    _bound: int | None = None  # of its partition

    def applies(self) -> bool:
        """Take a graph that is dense enough to have large cliques."""
        return has_large_cliques(self.graph, self.race.depth)

    def set_up_work(self) -> float:
        """Count the complement, and its first clique."""
        return 30 * self.graph.n**2

    def odds(self) -> float:
        """Take the chance of a good partition for fair. With one, the gap shows its worth."""
        if self._bound is None:
            return tuning.PARTITION_FIRST_ODDS
        return odds_against(self.race.gap(self._bound)) / tuning.PARTITION_FAVOUR

    def steps(self) -> Steps[None]:
        """Partition, publish that bound, and search."""
        graph, run, race = self.graph, self.run, self.race
        size = max(len(run.best), race.depth)
        if not (partition := (yield from largest_cliques_first(graph, size))):
            return
        dual = CliqueDual(graph, partition)
        yield from dual.steps()
        run.report(dual.bound)
        race.publish(dual, is_final=True)
        self._bound = dual.bound
        yield from meet_bound(graph, run, partition_order(graph, partition))
