"""Clause learning, for graphs whose clique relaxation is nearly tight."""

from functools import cached_property

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender, odds_against
from lagrange_mwis.parallel.threads import importing
from lagrange_mwis.runs.steps import Steps


class ClauseLearningContender(Contender):
    """It asks a SAT solver for a set that complementary slackness allows."""

    name = "clause-learning"

    @cached_property
    def _has_few_weights(self) -> bool:
        """Among many different weights, each core leaves a rest of nearly all its penalties."""
        return len(np.unique(self.graph.weights)) <= tuning.CLAUSE_MOST_WEIGHTS

    def applies(self) -> bool:
        """Take a graph of modest size."""
        return self.graph.m <= tuning.CLAUSE_MOST_EDGES

    def is_ready(self) -> bool:
        """Wait for a dual that has converged near the incumbent."""
        race = self.race
        return bool(
            race.dual
            and race.dual_is_final
            and race.gap(race.dual.bound) <= tuning.CLAUSE_WIDEST_GAP
        )

    def set_up_work(self) -> float:
        """Count the loading of the clauses."""
        return 2_000_000 + 1000 * self.graph.m

    def odds(self) -> float:
        """Favour it if the charged cliques are nearly disjoint: then all clauses are hard."""
        assert self.race.dual
        is_suited = self.race.dual.concentration >= tuning.DISJOINT and self._has_few_weights
        favour = tuning.CLAUSE_DISJOINT_FAVOUR if is_suited else tuning.CLAUSE_OVERLAP_FAVOUR
        return odds_against(self.race.gap(self.race.dual.bound)) / favour

    def steps(self) -> Steps[None]:
        """Close the gap, and begin again if a better dual turns up."""
        with importing:
            from lagrange_mwis.sat.slackness import close_gap

        while (dual := self.race.dual) and not self.run.proved:
            for work in close_gap(self.graph, dual.in_integers(), self.run):
                yield work
                if self.race.dual is not dual:
                    break
