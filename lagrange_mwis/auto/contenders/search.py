"""The tuned search, which wins on most graphs whose sets are small."""

import math

import numpy as np

from lagrange_mwis.auto.race import Contender, turns
from lagrange_mwis.core.run import SLICE
from lagrange_mwis.core.steps import Steps
from lagrange_mwis.search.method import TunedSearch
from lagrange_mwis.search.orbital import orbital_branches
from lagrange_mwis.search.tuned.cover import NARROW
from lagrange_mwis.search.tuned.depth_first import new_workspace
from lagrange_mwis.search.tuned.tree_size import nodes_left
from lagrange_mwis.structure.bit_matrix import MAX_ROWS

_DEEP = 100  # vertices in a greedy set; a deeper search rarely wins
_SYMMETRY_WORK = 20_000_000
_DIVING = 0.03  # the share of its work that goes into estimating what is left


class SearchContender(Contender):
    """If its first turn does not finish, it looks for symmetry. It alone uses `n_jobs`."""

    name = "clique-cover"
    _finish: float | None = None  # the work by which it expects to be done

    def applies(self) -> bool:
        """Take any graph whose bit matrix fits."""
        return self.graph.n <= MAX_ROWS

    def set_up_work(self) -> float:
        """Count the bit matrix, and a first dive."""
        return 10**7 + self.graph.n**2 / 8 if self.race.depth > _DEEP else 0

    def work_left(self) -> float | None:
        """Go by random dives into the open nodes.

        They can miss by orders of magnitude, and one better set can change everything. So their
        estimate counts only as its geometric mean with the work so far.
        """
        if self._finish is None:
            return None
        left = self._finish - self.work
        return math.sqrt(max(left, self.work / 2) * self.work) / self.run.n_jobs

    def odds(self) -> float:
        """Trust a shallow search until the first estimate."""
        return super().odds() if self.race.depth > _DEEP else 1

    def floor(self) -> float:
        """Keep more than others, as one better set can shrink the tree a great deal."""
        return super().floor() if self.race.depth > _DEEP else 0.05

    def steps(self) -> Steps[None]:
        """Search, and estimate anew each time that the work has grown by half."""
        graph, run = self.graph, self.run
        search = TunedSearch(graph, run, self.race.incumbents)
        nodes = [search.node(np.empty(0, np.int64), np.arange(graph.n))]

        def advance() -> None:
            nodes[:] = search.advance(nodes)

        steps = turns(run, lambda: search.work, advance, SLICE // 4)
        yield next(steps)
        if graph.n <= NARROW:
            branches, work = orbital_branches(graph, _SYMMETRY_WORK)
            if len(branches) > 1:
                nodes[:] = [search.node(*branch) for branch in reversed(branches)]
            yield work
        space, random = new_workspace(search.bits), np.random.default_rng(run.seed)
        while True:
            work, visited = search.work, 0
            while search.work < 1.5 * work:
                before = run.nodes
                spent = next(steps)
                visited += run.nodes - before
                yield spent
            budget = int(_DIVING * (search.work - work))
            left = yield from nodes_left(search.bits, space, nodes, run.threshold, budget, random)
            self._finish = self.work + left * (search.work - work) / max(visited, 1)
