"""Dynamic programming along an elimination order, for graphs of small treewidth."""

from lagrange_mwis.auto.race import MEMORY, Contender
from lagrange_mwis.classes.treewidth.ordering import MAX_SCOPE
from lagrange_mwis.classes.treewidth.plan import Plan, eliminate, plans
from lagrange_mwis.core.run import SLICE
from lagrange_mwis.core.steps import Steps

_PLANNING = 0.1  # It looks for a better plan until that has cost this share of the best one's work.


class EliminationContender(Contender):
    """Once it has a plan, it knows its work to within a small factor."""

    name = "elimination"
    _plan: Plan | None = None
    _finish: float | None = None  # the work by which it will be done

    def applies(self) -> bool:
        """Take a sparse graph."""
        return self.race.degree <= MAX_SCOPE / 3

    def set_up_work(self) -> float:
        """Count the first order."""
        return 1_000_000 + 1000 * self.graph.m

    def work_left(self) -> float | None:
        """Go by the best plan. While it is far from affordable, a better order may be near."""
        if self._finish is not None:
            return self._finish - self.work
        return min(self._plan.work, 10 * self.work) if self._plan else None

    def odds(self) -> float:
        """Ignore the gap, which says nothing of the width."""
        return 3 if self.race.is_deep and self.work < SLICE else 30

    def steps(self) -> Steps[None]:
        """Plan, and fill the tables."""
        for work in plans(self.graph, MEMORY, self.run.seed, self._keep_if_better):
            yield work
            if self._plan and self.work >= _PLANNING * self._plan.work:
                self._finish = self.work + self._plan.work
                yield from eliminate(self.graph, self._plan, self.run)
                return

    def _keep_if_better(self, plan: Plan) -> None:
        if not self._plan or plan.work < self._plan.work:
            self._plan = plan
