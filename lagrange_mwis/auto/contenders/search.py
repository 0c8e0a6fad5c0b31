"""The tuned search, which wins on most graphs whose sets are small."""

import math

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender, tempered
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps, turns
from lagrange_mwis.search.orbital import orbital_branches
from lagrange_mwis.search.tuned.cover import NARROW
from lagrange_mwis.search.tuned.depth_first import new_workspace
from lagrange_mwis.search.tuned.search import TunedSearch
from lagrange_mwis.search.tuned.tree_size import nodes_left
from lagrange_mwis.structure.bit_matrix import MAX_ROWS


class SearchContender(Contender):
    """If its first turn does not finish, it looks for symmetry."""

    name = "clique-cover"
    scales = True
    _finish: float | None = None  # the work by which it expects to be done
    _threshold = 0  # with which it left the root

    def applies(self) -> bool:
        """Take any graph whose bit matrix fits."""
        return self.graph.n <= MAX_ROWS

    def set_up_work(self) -> float:
        """Count the bit matrix, and a first dive."""
        return SLICE + self.graph.n**2 / 8 if self.race.depth > tuning.SEARCH_DEEP else 0

    def work_left(self) -> float | None:
        """Go by random dives into the open nodes. In a deep tree they miss most of it."""
        if (finish := self._finish) is None or self._should_restart():
            return None
        least = (math.sqrt(self.odds()) - 1) * self.work
        return max(tempered(finish - self.work, self.work), least) / self.race.jobs

    def odds(self) -> float:
        """Trust a shallow search until the first estimate."""
        return max(self.race.depth / tuning.SEARCH_DEEP, 1) ** tuning.SEARCH_DEPTH_POWER

    def floor(self) -> float:
        """Keep more than others, as one better set can shrink the tree a great deal."""
        return super().floor() if self.race.depth > tuning.SEARCH_DEEP else tuning.SEARCH_FLOOR

    def _should_restart(self) -> bool:
        """Say whether a deep search is stuck among branches that a better incumbent would avoid."""
        is_stuck = (self._finish or 0) > tuning.SEARCH_STUCK * self.work
        return (
            self.race.depth > tuning.SEARCH_DEEP
            and is_stuck
            and self.run.threshold > self._threshold
        )

    def steps(self) -> Steps[None]:
        """Search, and estimate anew each time that the work has grown by half."""
        graph, run = self.graph, self.run
        search = TunedSearch(graph, run, self.race.incumbents.keep_up)
        is_new = search.restored() is None
        nodes, self._threshold = search.first_nodes(), run.threshold

        def advance() -> None:
            nodes[:] = search.advance(nodes)

        def growth() -> int:  # With only some of the jobs, it should soon be back for the others.
            return 50 * run.n_jobs if run.n_jobs == self.race.jobs else 1

        steps, space = turns(run, lambda: search.work, advance, SLICE // 4, growth), None
        random, due = np.random.default_rng(run.seed), 0 if self.race.is_deep else 2 * SLICE
        for turn, work in enumerate(steps):
            yield work
            if self._should_restart():
                nodes[:], self._finish, self._threshold = [search.root()], None, run.threshold
                due = search.work + 1
            elif turn == 0 and is_new and graph.n <= NARROW:
                branches, work = orbital_branches(graph, tuning.SEARCH_SYMMETRY_WORK)
                if len(branches) > 1:
                    nodes[:] = [search.node(*branch) for branch in reversed(branches)]
                yield work
            if search.work >= due:
                space = space or new_workspace(search.bits)
                budget = int(tuning.SEARCH_DIVING * search.work)
                left = yield from nodes_left(
                    search.bits, space, nodes, run.threshold, budget, random
                )
                self._finish = self.work + left * search.work / (search.nodes + 1)
                due = 3 * search.work // 2
