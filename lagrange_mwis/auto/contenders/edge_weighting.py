"""Local search with edge weights, which finds the hidden optima of constraint problems."""

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.heuristics.edge_weighting import can_weigh_edges, weigh_edges
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps


class EdgeWeightingContender(Contender):
    """It closes a race whose bound is already the optimum."""

    name = "edge-weighting"
    is_random = True

    def applies(self) -> bool:
        """Take a small graph with equal weights."""
        return can_weigh_edges(self.graph)

    def set_up_work(self) -> float:
        """Count the matrix, and one turn."""
        return self.graph.n**2 + SLICE // 4

    def odds(self) -> float:
        """Favour it on a dense graph that a partition into cliques bounds closely."""
        race = self.race
        is_partition = race.dual and race.dual.concentration >= tuning.DISJOINT
        is_suited = is_partition and not race.is_deep and race.gap() <= tuning.WEIGHTING_NEAR
        return super().odds() / (tuning.WEIGHTING_FAVOUR if is_suited else 1)

    def steps(self) -> Steps[None]:
        """Search for as long as the race lasts."""
        return weigh_edges(self.graph, self.run)
