"""The local search, which closes a race whose bound is already the optimum."""

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.heuristics.incumbents import LocalSearcher
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps


class LocalSearchContender(Contender):
    """It starts from the incumbent."""

    name = "local-search"
    is_random = True

    def applies(self) -> bool:
        """Take any graph."""
        return True

    def set_up_work(self) -> float:
        """Count one turn."""
        return SLICE // 4

    def floor(self) -> float:
        """Take most of the work where a proof is unlikely, and time is short."""
        if self.race.is_deep and self.graph.n > tuning.LOCAL_LARGE and self.race.is_hopeless():
            return tuning.LOCAL_HOPELESS_FLOOR if self.race.dual else tuning.LOCAL_FLOOR_BEFORE_DUAL
        return tuning.LOCAL_DEEP_FLOOR if self.race.is_deep else super().floor()

    def steps(self) -> Steps[None]:
        """Search on. The kernel's own count leaves out that a large graph waits for memory."""
        slowdown = min(1 + self.graph.n // 50_000, 8)
        searcher = LocalSearcher(self.graph, self.run, worker=1)
        while True:
            searcher.search_until((before := searcher.work) + SLICE // 4)
            yield slowdown * (searcher.work - before)
