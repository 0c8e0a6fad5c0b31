"""Dynamic programming along an elimination order, for graphs of small treewidth."""

import math

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.classes.treewidth.ordering import MAX_SCOPE
from lagrange_mwis.classes.treewidth.plan import Plan, eliminate, plans
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps


class EliminationContender(Contender):
    """Once it has a plan, it knows its work to within a small factor."""

    name = "elimination"
    _plan: Plan | None = None
    _improved_at = 0  # the work at which that was found
    _finish: float | None = None  # the work by which it will be done

    def applies(self) -> bool:
        """Take a sparse graph."""
        return self.race.degree <= MAX_SCOPE / tuning.ELIMINATION_SCOPE_PER_DEGREE

    def set_up_work(self) -> float:
        """Count the first order."""
        return 1_000_000 + 1000 * self.graph.m

    def work_left(self) -> float | None:
        """Go by the best plan, unless it is long: a better order or an early set may come first."""
        if not self._plan:
            return None
        left = self._plan.work if self._finish is None else self._finish - self.work
        return min(left, tuning.ELIMINATION_MOST_LEFT * self.work)

    def odds(self) -> float:
        """Ignore the gap, which says nothing of the width."""
        is_early = self.race.is_deep and self.work < SLICE
        return tuning.ELIMINATION_EARLY_ODDS if is_early else tuning.ELIMINATION_ODDS

    def steps(self) -> Steps[None]:
        """Plan, and fill the tables."""
        for work in plans(self.graph, tuning.MEMORY, self.run.seed, self._keep_if_better):
            yield work
            if self._plan and self.work >= self._planning_budget(self._plan):
                self._finish = self.work + self._plan.work
                yield from eliminate(self.graph, self._plan, self.run)
                return

    def _keep_if_better(self, plan: Plan) -> None:
        if not self._plan or plan.work < self._plan.work:
            self._plan, self._improved_at = plan, self.work

    def _planning_budget(self, plan: Plan) -> float:
        is_affordable = plan.work <= tuning.ELIMINATION_AFFORDABLE
        return min(
            tuning.ELIMINATION_PLANNING * plan.work,
            tuning.ELIMINATION_PATIENCE * self._improved_at if is_affordable else math.inf,
        )
