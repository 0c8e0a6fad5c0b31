"""The share of a long search that goes into its bound."""

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import Run
from lagrange_mwis.core.steps import Steps
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.search.falling import lower_bound_gradually, meet_bound
from lagrange_mwis.search.partition_order import (
    has_large_cliques,
    largest_cliques_first,
    partition_order,
)

_HEAD_START = 100_000_000  # the work of the main search before any of this
_SHARE, _SHARE_WITH_PARTITION = 0.04, 0.5  # of the main search's work


class SideSearch:
    """It searches in the order of a good partition into cliques, or else above falling floors."""

    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph, self._run = graph, run
        self._steps, self._work, self._share = self._all_steps(), 0, _SHARE

    def keep_up(self, search_work: int) -> None:
        """Work until it has had its share."""
        while self._work < self._share * (search_work - _HEAD_START) and not self._run.stopped:
            if (work := next(self._steps, None)) is None:
                return
            self._work += work

    def _all_steps(self) -> Steps[None]:
        graph, run = self._graph, self._run
        size = len(run.best)
        if has_large_cliques(graph, size) and (
            partition := (yield from largest_cliques_first(graph, size))
        ):
            self._share = _SHARE_WITH_PARTITION
            yield from (dual := CliqueDual(graph, partition)).steps()
            run.report(dual.bound)
            yield from meet_bound(graph, run, partition_order(graph, partition))
        yield from lower_bound_gradually(graph, run)
