"""The local search, which closes a race whose bound is already the optimum."""

from lagrange_mwis.auto.race import Contender, Race
from lagrange_mwis.core.run import SLICE
from lagrange_mwis.core.steps import Steps
from lagrange_mwis.kernels import clock

_LARGE, _WIDE_GAP = 1000, 0.15  # vertices; no contender is likely to close such a gap on so many


class LocalSearchContender(Contender):
    """It goes on with the search that gave the race its first set."""

    name = "local-search"

    def __init__(self, race: Race) -> None:
        super().__init__(race)
        self._time_allowed = 1e9 * (race.run.deadline - clock.now())

    def applies(self) -> bool:
        """Take any graph."""
        return True

    def set_up_work(self) -> float:
        """Count one turn."""
        return SLICE // 4

    def floor(self) -> float:
        """Take most of the work where a proof is unlikely, and time is short."""
        race, is_large = self.race, self.race.is_deep and self.graph.n > _LARGE
        if is_large and race.gap() > _WIDE_GAP and race.expected_work > self._time_allowed:
            return 0.6
        return 0.03 if race.is_deep else super().floor()

    def steps(self) -> Steps[None]:
        """Search on. The kernel's own count leaves out that a large graph waits for memory."""
        slowdown = min(1 + self.graph.n // 50_000, 8)
        while True:
            self.race.incumbents.search_more(SLICE // 4)
            yield slowdown * SLICE // 4
