"""The Lagrangian dual of the clique relaxation. It bounds any graph, and others build on it."""

from lagrange_mwis.auto.race import Contender
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.incumbents import HUGE
from lagrange_mwis.relaxations.clique_dual import HASTY, QUICK, THOROUGH, CliqueDual
from lagrange_mwis.relaxations.cliques import covering_cliques, edges_if_few_triangles
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

_OVERTAKEN = 0.97  # A thorough dual will not reach a bound of this share of the quick one.
_CLIQUES_PER_VERTEX = 3  # A dense graph that needs more has a weak relaxation.


class CliqueBoundContender(Contender):
    """It covers the edges with cliques, and lowers their dual: first quickly, then thoroughly."""

    name = "clique-bound"

    def applies(self) -> bool:
        """Take any graph."""
        return True

    def odds(self) -> float:
        """Hurry to the first bound, which measures the gap. A dense graph can be slow to cover."""
        if dual := self.race.dual:
            is_overtaken = self.run.bound < _OVERTAKEN * dual.bound
            return super().odds() * (10 if is_overtaken else 1 / 8)
        return 0.1 if self.race.is_deep else 1 if self.work < SLICE // 2 else super().odds()

    def steps(self) -> Steps[None]:
        """Publish the cliques and their dual, unless there are too many."""
        graph, race = self.graph, self.race
        most = graph.m if race.is_deep else _CLIQUES_PER_VERTEX * graph.n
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
