"""The general methods, cut into steps for a race."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import count

import numpy as np

from lagrange_mwis.classes.treewidth.ordering import elimination_order
from lagrange_mwis.classes.treewidth.tables import ENTRY_BYTES, heaviest_by_elimination
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import SLICE, Run, close_with, pausing
from lagrange_mwis.core.steps import Steps, counted
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.incumbents import Incumbents
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import Cliques, covering_cliques
from lagrange_mwis.search.method import TunedSearch
from lagrange_mwis.search.orbital import orbital_branches
from lagrange_mwis.search.tuned.cover import NARROW

MAX_TABLE_BYTES = 500_000_000
_SYMMETRY_WORK = 20_000_000
_CLIQUES_PER_VERTEX = 3  # A dense graph that needs more has a weak relaxation.


def _turn(run: Run, work: Callable[[], int], least: int) -> AbstractContextManager[None]:
    """Pause the run after a turn. Turns grow, since each costs some set-up."""
    until = work() + min(least + work() // 4, 100 * least)
    return pausing(run, lambda: work() >= until)


def search(graph: Graph, run: Run, incumbents: Incumbents) -> Steps[None]:
    """Run the tuned search. If its first turn does not finish, look for symmetry."""
    searching = TunedSearch(graph, run, incumbents)
    nodes = [searching.node(np.empty(0, np.int64), np.arange(graph.n))]
    for turn in count():
        before = searching.work
        with _turn(run, lambda: searching.work, SLICE // 4):
            nodes = searching.advance(nodes)
        yield searching.work - before + 1
        if turn == 0 and graph.n <= NARROW:
            branches, work = orbital_branches(graph, _SYMMETRY_WORK)
            if len(branches) > 1:
                nodes = [searching.node(*branch) for branch in reversed(branches)]
            yield work


def walk(graph: Graph, incumbents: Incumbents) -> Steps[None]:
    """Run the local search. Its own count leaves out that on a large graph it waits for memory."""
    slowdown = min(1 + graph.n // 50_000, 8)
    while True:
        incumbents.search_more(SLICE // 4)
        yield slowdown * SLICE // 4


class Eliminating:
    """Dynamic programming, if an order is found whose tables fit in memory."""

    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph, self._run = graph, run
        self.will_finish = False

    def steps(self) -> Steps[None]:
        """Find the order, and fill the tables."""
        graph, run = self._graph, self._run
        if ordering := (yield from elimination_order(graph, MAX_TABLE_BYTES // ENTRY_BYTES)):
            self.will_finish = True
            found = yield from heaviest_by_elimination(graph, ordering)
            close_with(run, found)


class Relaxing:
    """The clique relaxation: first its compiled dual, and then branch-and-cut on its rows."""

    def __init__(self, graph: Graph, run: Run, is_sparse: bool) -> None:
        self._graph, self._run, self._is_sparse = graph, run, is_sparse
        self._cliques: Cliques | None = None
        self.work, self.has_first_bound, self.has_bound = 0, False, False

    def bound(self) -> Steps[None]:
        """Cover the edges with cliques, and lower the dual bound until it stalls."""
        graph, run = self._graph, self._run
        most = graph.m if self._is_sparse else _CLIQUES_PER_VERTEX * graph.n
        self._cliques = yield from counted(covering_cliques(graph, most=most), self._spend)
        if self._cliques:
            dual = CliqueDual(graph, self._cliques)
            for work in dual.steps():
                run.report(dual.bound)
                self.has_first_bound = True
                yield work
            run.offer(greedy_set(graph, dual.reduced))
        self.has_bound = True

    def cut(self) -> Steps[None]:
        """Run branch-and-cut, unless there were too many cliques."""
        if not self._cliques:
            return
        from lagrange_mwis.linear.program import Rows, stacked
        from lagrange_mwis.linear.separation import as_separators
        from lagrange_mwis.milp.branch_and_cut import BranchAndCut
        from lagrange_mwis.milp.cut_tree import CutTree

        n = self._graph.n
        rows = Rows.of_sets(*self._cliques, n, 1)
        if not self._is_sparse:  # Where sets are small, rounding down their size gains much.
            unweighted = CliqueDual(self._graph.with_weights(None), self._cliques)
            yield from unweighted.steps()
            size_row = Rows.of_sets(np.array([0, n]), np.arange(n), n, unweighted.bound)
            rows = stacked([rows, size_row])
        tree = CutTree(self._graph, as_separators(BranchAndCut.cuts), rows)
        while True:
            before = tree.work
            with _turn(self._run, lambda: tree.work, SLICE):
                tree.advance(self._run)
            yield tree.work - before + 1

    def _spend(self, work: int) -> None:
        self.work += work
