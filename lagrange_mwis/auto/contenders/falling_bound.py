"""The search above falling floors, which lowers the bound of a race that stays open."""

import math

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.falling import lower_bound_gradually
from lagrange_mwis.search.tuned.cover import NARROW


class FallingBoundContender(Contender):
    """It leaves the proof to the main search, so it gets no more than its floor."""

    name = "falling-bound"

    def applies(self) -> bool:
        """Take a graph on which the search is at its best."""
        return self.graph.n <= NARROW and not self.race.is_deep

    def set_up_work(self) -> float:
        """Count one turn."""
        return SLICE // 2

    def work_left(self) -> float:
        """Expect no proof."""
        return math.inf

    def floor(self) -> float:
        """Take more where a proof is unlikely."""
        return tuning.FALLING_HOPELESS_FLOOR if self.race.is_hopeless() else tuning.FALLING_FLOOR

    def steps(self) -> Steps[None]:
        """Lower the bound until it is near the incumbent."""
        return lower_bound_gradually(self.graph, self.run)
