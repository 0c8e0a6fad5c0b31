"""Branch-and-cut, for graphs whose relaxation is tight, or is made so by odd cycles."""

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.parallel.threads import importing
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps, turns


class BranchAndCutContender(Contender):
    """It starts from the cliques that `clique-bound` found."""

    name = "branch-and-cut"
    spares_a_job = True  # It cuts on one thread, in turns so long that its rivals would starve.
    _nodes = 0

    def applies(self) -> bool:
        """Take any graph."""
        return True

    def is_ready(self) -> bool:
        """Wait for the cliques."""
        return self.race.cliques is not None

    def set_up_work(self) -> float:
        """Count the first linear program."""
        return 2_000_000 + 5000 * self.graph.n

    def odds(self) -> float:
        """Go by the gap, and by the tree: one that has grown seldom ends soon."""
        race = self.race
        growth = min(1 + self._nodes / tuning.CUT_NODES_PER_GROWTH, tuning.CUT_MOST_GROWTH)
        if self._nodes or self.work > tuning.CUT_ROOT_PATIENCE * self.set_up_work():
            growth *= max(race.width() / tuning.CUT_WIDE, 1) ** 2
        is_auction = self._is_packing() and not race.is_local
        if race.degree >= tuning.CUT_DENSE or not race.is_deep or is_auction:
            return growth * (tuning.CUT_LEAST_ODDS + tuning.CUT_ODDS_PER_GAP * race.gap())
        # In a sparse graph odd cycles can close a wide gap, above all if its cliques are edges.
        density = race.degree / tuning.CUT_DENSE + tuning.CUT_CLIQUE_PENALTY * self._saving()
        return growth * super().odds() * min(density, 1) ** 2

    def _is_packing(self) -> bool:
        """Say whether the graph is deep, and made of cliques that are larger than its edges."""
        return self.race.is_deep and self._saving() > tuning.CUT_PACKING

    def _saving(self) -> float:
        """Return the share of the rows that cliques save, against a row for each edge."""
        assert self.race.cliques
        return 1 - (len(self.race.cliques.starts) - 1) / self.graph.m

    def steps(self) -> Steps[None]:
        """Search the tree. Its modules load SciPy and HiGHS, which an easy graph does without."""
        with importing:
            from lagrange_mwis.linear.program import Rows, stacked
            from lagrange_mwis.linear.separation import as_separators
            from lagrange_mwis.milp.plunging_tree import PlungingTree

        graph, cliques, n = self.graph, self.race.cliques, self.graph.n
        assert cliques
        rows = Rows.of_sets(*cliques, n, 1)
        if not self.race.is_deep:  # Where sets are small, rounding down their size gains much.
            unweighted = CliqueDual(graph.with_weights(None), cliques)
            yield from unweighted.steps()
            rows = stacked(
                [rows, Rows.of_sets(np.array([0, n]), np.arange(n), n, unweighted.bound)]
            )
        families = tuning.CUT_PACKING_FAMILIES if self._is_packing() else tuning.CUT_FAMILIES
        tree = PlungingTree(graph, as_separators(families), rows)
        known = None
        for work in turns(self.run, lambda: tree.work, lambda: tree.advance(self.run), SLICE):
            self._nodes, self.scales = tree.branchings, tree.plunges > 0
            yield work
            if (cuts := self.race.cuts) is not None and cuts is not known:
                tree.learn(known := cuts)
