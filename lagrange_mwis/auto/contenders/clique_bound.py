"""The Lagrangian dual of the clique relaxation. It bounds any graph, and others build on it."""

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.incumbents import HUGE
from lagrange_mwis.relaxations.clique_dual import HASTY, QUICK, THOROUGH, CliqueDual
from lagrange_mwis.relaxations.cliques import covering_cliques, edges_if_few_triangles
from lagrange_mwis.runs.steps import Steps


class CliqueBoundContender(Contender):
    """It covers the edges with cliques, and lowers their dual: first quickly, then thoroughly."""

    name = "clique-bound"

    def applies(self) -> bool:
        """Take any graph."""
        return True

    def odds(self) -> float:
        """Hurry to the first bound, which measures the gap. A dense graph can be slow to cover."""
        if dual := self.race.dual:
            is_overtaken = self.run.bound < tuning.BOUND_OVERTAKEN * dual.bound
            return super().odds() * (
                tuning.BOUND_OVERTAKEN_FACTOR if is_overtaken else tuning.BOUND_LEADING_FACTOR
            )
        if self.race.is_deep:
            return tuning.BOUND_DEEP_ODDS
        return tuning.BOUND_SHALLOW_ODDS if self.work < tuning.BOUND_HEAD_START else super().odds()

    def steps(self) -> Steps[None]:
        """Publish the cliques and their dual, unless there are too many."""
        graph, race = self.graph, self.race
        most = graph.m if race.is_deep else tuning.BOUND_CLIQUES_PER_VERTEX * graph.n
        is_huge = graph.n >= HUGE
        cliques = edges_if_few_triangles(graph) if is_huge else None
        if not (cliques := cliques or (yield from covering_cliques(graph, most=most))):
            return
        dual = CliqueDual(graph, cliques)
        for schedule in (HASTY,) * is_huge + (QUICK, THOROUGH):
            for work in dual.steps(schedule):
                self.run.report(dual.bound)
                yield work
            if schedule is not HASTY:
                self.run.offer(greedy_set(graph, dual.reduced))
            race.cliques = cliques
            race.publish(dual, is_final=schedule is THOROUGH)
