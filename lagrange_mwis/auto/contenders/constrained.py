"""The contenders under side constraints. None can estimate its work, so each has a fixed share."""

from abc import abstractmethod
from typing import Any

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender, Race
from lagrange_mwis.graphs.graph import induced
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.heuristics.repair import repaired, with_these_first
from lagrange_mwis.parallel.threads import importing
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps, turns
from lagrange_mwis.runs.subruns import beside
from lagrange_mwis.search.constrained.relaxed_run import RelaxedRun
from lagrange_mwis.search.constrained.search import search_relaxed
from lagrange_mwis.structure.bit_matrix import MAX_ROWS


class _WithFixedShare(Contender):
    """Its share of the work is in inverse proportion to its odds."""

    def applies(self) -> bool:
        return True

    def odds(self) -> float:
        return tuning.CONSTRAINED_ODDS

    def work_left(self) -> float:
        return self.odds() * self.work + (0 if self.race.is_deep else tuning.CONSTRAINED_HEAD_START)

    def floor(self) -> float:
        return 0


class _OnRelaxedWeights(_WithFixedShare):
    """It works on the weights that the constraints' multipliers leave."""

    run: RelaxedRun

    def __init__(self, relaxed: RelaxedRun, race: Race) -> None:
        super().__init__(race)
        self.run = relaxed.on_share(self.run)

    @abstractmethod
    def steps(self) -> Steps[None]: ...


class RelaxedSearchContender(_OnRelaxedWeights):
    """The tuned search, which keeps the constraints as it goes."""

    name = "clique-cover"
    scales = True

    def applies(self) -> bool:
        """Take any graph whose bit matrix fits."""
        return self.graph.n <= MAX_ROWS

    def work_left(self) -> float:
        """Take most of the work if the search is shallow, and else little."""
        if self.race.is_deep:
            return tuning.CONSTRAINED_DEEP_ODDS * self.work
        return tuning.CONSTRAINED_SHALLOW_ODDS * self.work

    def steps(self) -> Steps[None]:
        """Search until no node is open."""
        return search_relaxed(self.run)


class RelaxedBoundContender(_OnRelaxedWeights):
    """The heaviest set by those weights, which bounds a graph of any size."""

    name = "lagrangian-bound"

    def steps(self) -> Steps[None]:
        """Solve without the constraints, and repair each set that turns up."""
        relaxed, weights = self.run, self.run.graph.weights
        if not len(kept := np.flatnonzero(weights)):
            return

        def pass_on(unconstrained: Run, _: dict[str, Any]) -> None:
            news = unconstrained.standing.news()
            if news.best is not None and news.weight:
                relaxed.offer(found := kept[news.best])
                relaxed.offer(repaired(self.graph, relaxed.loads, with_these_first(found, weights)))
            relaxed.report(unconstrained.bound + news.tolerance)

        run = beside(relaxed, subgraph := induced(relaxed.graph, kept), sink=pass_on)
        run.stats = {"presolve": {}, "parts": []}
        yield from self.race.solve_part(subgraph, run)


class ConstrainedCutContender(_WithFixedShare):
    """Branch-and-cut, with the constraints as rows."""

    name = "branch-and-cut"

    def steps(self) -> Steps[None]:
        """Search its tree. The modules load SciPy and HiGHS, which an easy graph does without."""
        with importing:
            from lagrange_mwis.linear.separation import as_separators
            from lagrange_mwis.milp.branch_and_cut import BranchAndCut
            from lagrange_mwis.milp.cut_tree import CutTree

        run = self.run
        tree = CutTree(self.graph, as_separators(BranchAndCut.cuts), sides=run.constraints)
        yield from turns(run, lambda: tree.work, lambda: tree.advance(run, -TOTAL_LIMIT), SLICE)
