"""The share of a long search that goes into its bound."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.falling import lower_bound_gradually, meet_bound
from lagrange_mwis.search.partition_order import (
    has_large_cliques,
    largest_cliques_first,
    partition_order,
)

# The main search has a head start, and then the side search gets a share of its further work.
_PARTITION_START, _PARTITION_SHARE = 50_000_000, 3.0
_FALLING_START, _FALLING_SHARE = 300_000_000, 0.03
_PATIENCE = 200_000_000  # A partition helps soon or never, so its share halves within this work.


class SideSearch:
    """It searches above falling floors. Equal weights first try a partition into few cliques."""

    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph, self._run = graph, run
        self._steps, self._work = self._all_steps(), 0
        self._start, self._share = _PARTITION_START, _PARTITION_SHARE

    def keep_up(self, search_work: int) -> None:
        """Work until it has had its share."""
        while self._work < self._share * (search_work - self._start) and not self._run.stopped:
            if (work := next(self._steps, None)) is None:
                return
            self._work += work

    def _all_steps(self) -> Steps[None]:
        graph, run = self._graph, self._run
        size = len(run.best)
        is_suited = np.ptp(graph.weights) == 0 and has_large_cliques(graph, size)
        if is_suited and (partition := (yield from largest_cliques_first(graph, size))):
            yield from (dual := CliqueDual(graph, partition)).steps()
            run.report(dual.bound)
            for work in meet_bound(graph, run, partition_order(graph, partition)):
                self._share = max(_PARTITION_SHARE / (1 + self._work / _PATIENCE), _FALLING_SHARE)
                yield work
        self._start, self._share, self._work = _FALLING_START, _FALLING_SHARE, 0
        yield 0
        yield from lower_bound_gradually(graph, run)
