"""Dantzig-Wolfe branch-and-price, for graphs made of blocks that are loosely linked."""

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender, odds_against
from lagrange_mwis.parallel.threads import importing
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps, turns


class BranchAndPriceContender(Contender):
    """It chooses parts by their estimated Lagrangian bound, and gives up if that is weak."""

    name = "branch-and-price"
    _estimate: int | None = None

    def applies(self) -> bool:
        """Take a graph of modest size that is sparse enough to have parts."""
        graph = self.graph
        most_edges = min(tuning.PRICE_MOST_EDGES, graph.n**2 / tuning.PRICE_SPARSITY)
        return graph.n <= tuning.PRICE_MOST_VERTICES and graph.m <= most_edges

    def set_up_work(self) -> float:
        """Count the choice of parts."""
        return 5_000_000 + 1000 * self.graph.m

    def odds(self) -> float:
        """Take the chance of good parts for fair. With them, go by their gap."""
        if self._estimate is None:
            return tuning.PRICE_FIRST_ODDS
        return odds_against(self.race.gap(min(self._estimate, self.run.bound)))

    def steps(self) -> Steps[None]:
        """Choose parts, and search. The tree loads SciPy and HiGHS, so it is imported late."""
        with importing:
            from lagrange_mwis.decomposition.dantzig_wolfe.choice import choose_parts

        graph, run, dual = self.graph, self.run, self.race.dual
        choice = yield from choose_parts(
            graph, dual.in_integers() if dual else None, run.seed, run.threshold
        )
        widest_gap = tuning.PRICE_GAIN * (run.bound - run.threshold)
        if not choice or choice.estimate - run.threshold > widest_gap:
            return
        with importing:
            from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
            from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
            from lagrange_mwis.decomposition.dantzig_wolfe.tree import PriceTree

        self._estimate, partition = choice.estimate, Partition(graph, choice.part)
        options = Options(pricer="clique-cover")
        tree = PriceTree(partition, partition.linking_rows(options.linking), options, run)
        tree.begin(run)
        yield 5_000_000 + 20_000 * graph.n
        yield from turns(run, lambda: tree.work, lambda: tree.advance(run), SLICE)
