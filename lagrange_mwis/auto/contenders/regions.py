"""Lagrangian regions, for graphs whose difficulties lie far apart."""

from typing import TYPE_CHECKING

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.parallel.threads import importing
from lagrange_mwis.relaxations.cliques import FEW_CLIQUES, maximal_cliques, strongest_cliques
from lagrange_mwis.runs.method import as_method
from lagrange_mwis.runs.run import add_counts
from lagrange_mwis.runs.steps import Steps, counted, until_stopped

if TYPE_CHECKING:
    from lagrange_mwis.decomposition.regions.loop import RegionSearch


class RegionsContender(Contender):
    """It leads on a local graph, which is one whose balls have few edges that leave them."""

    name = "regions"
    scales = True
    _search: "RegionSearch | None" = None

    def applies(self) -> bool:
        """Take a deep graph that is not small, unless it is itself a region."""
        is_sizeable = self.race.is_deep and self.graph.n >= tuning.REGIONS_LEAST
        return is_sizeable and not self.run.standing.is_region

    def is_ready(self) -> bool:
        """Wait for a gap that cuts may close, unless the graph is local or large."""
        return self._is_suited() or self.race.gap() <= tuning.REGIONS_WIDEST_GAP

    def _is_suited(self) -> bool:
        return self.race.is_local or self.graph.n >= tuning.REGIONS_LARGE

    def set_up_work(self) -> float:
        """Count the first linear program."""
        return 5_000_000 + 1000 * self.graph.m

    def odds(self) -> float:
        """Go by how fast it has lately closed its own gap. A large local graph has no rival."""
        search, least = self._search, tuning.REGIONS_LEAST_ODDS
        if not (search and search.work):
            return least if self.race.is_local else tuning.REGIONS_TRIAL_ODDS
        scale = tuning.REGIONS_LARGE / self.graph.n
        if self._is_undivided():
            return tuning.REGIONS_TRIAL_ODDS * scale
        most = tuning.REGIONS_STALLED_ODDS * scale
        slowness = search.gap / (search.rate * search.work or 1e-9)
        if self._is_suited():
            slowness /= tuning.REGIONS_FAVOUR
        return max(min(slowness, most if self.race.is_local else super().odds()), least)

    def floor(self) -> float:
        """Take most of the work on a large local graph, for as long as the gap falls."""
        search = self._search
        if not self.race.is_local or self.graph.n < tuning.REGIONS_LARGE or self._is_undivided():
            return super().floor()
        is_slow = search and search.gap > tuning.REGIONS_SLOW * search.rate * search.work
        return tuning.REGIONS_SLOW_FLOOR if is_slow else tuning.REGIONS_FLOOR

    def _is_undivided(self) -> bool:
        """Say whether a very sparse graph is still one region, though little of the gap is left.

        Then nothing is gained by parts, and the simplex method ends what first-order steps cannot.
        """
        search, race = self._search, self.race
        if not search or race.degree > tuning.REGIONS_THIN:
            return False
        is_whole = search.largest > tuning.REGIONS_WHOLE * self.graph.n
        return is_whole and race.gap() < tuning.REGIONS_NARROW

    def steps(self) -> Steps[None]:
        """Search on all maximal cliques. Where they are many, the relaxation is weak and slow."""
        with importing:
            from lagrange_mwis.decomposition.regions.loop import RegionSearch
            from lagrange_mwis.linear.program import Rows
            from lagrange_mwis.linear.separation import as_separators

        graph, run = self.graph, self.run
        few = maximal_cliques(graph, FEW_CLIQUES * graph.n)
        if not (cliques := (yield from strongest_cliques(graph) if self.race.is_local else few)):
            return
        rows, separators = Rows.of_sets(*cliques, graph.n, 1), as_separators(tuning.REGIONS_CUTS)
        self._search = search = RegionSearch(graph, rows, separators, as_method("auto"), run)
        due = 0.0

        def publish(_: int) -> None:
            nonlocal due
            if search.work > due:
                self.race.cuts, due = search.relaxation.cuts_in_use(), 1.5 * search.work

        try:
            yield from counted(until_stopped(search.steps(), run), publish)
        finally:
            add_counts(run.stats, "regions", self._search.counts())
