"""The contenders of `auto` whose reasoning can be written down.

A search is first rehearsed at full speed, without writing. So the written search knows the optimum
from the start, and one that would never end does not fill the disk.
"""

from contextlib import closing

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.contenders.branch_and_cut import BranchAndCutContender
from lagrange_mwis.auto.contenders.falling_bound import FallingBoundContender
from lagrange_mwis.auto.contenders.search import SearchContender
from lagrange_mwis.auto.race import Contender, Race
from lagrange_mwis.certificates.covers import prove_by_dual
from lagrange_mwis.certificates.proof import Part
from lagrange_mwis.certificates.search import prove_by_search
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import covering_cliques
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps, turns
from lagrange_mwis.runs.subruns import catch_up, subrun

_WRITING = 10  # times the work of its rehearsal, about
_SEARCH_SHARE, _CUTTING_SHARE = 0.5, 0.05  # of all work, so that neither is slowed much by a race
_HEAD_START = 2 * SLICE
_LARGE = 5000  # vertices; on so many, a run may be stopped before its first program is solved


class _Rehearsed(Contender):
    """A search on a run of its own, whose bound counts once it has been written."""

    def __init__(self, part: Part, race: Race, rehearsal: Contender) -> None:
        super().__init__(race)
        self._part, self._rehearsal = part, rehearsal
        rehearsal.run = subrun(self.run, self.graph, is_branch=True)

    def applies(self) -> bool:
        return self._rehearsal.applies()

    def set_up_work(self) -> float:
        return self._rehearsal.set_up_work()

    def _rehearse(self) -> Steps[None]:
        """Take the rehearsal's steps, each with the race's latest set and bound."""
        rehearsal = self._rehearsal
        with closing(rehearsal.steps()) as steps:
            while True:
                catch_up(rehearsal.run, self.run.best, self.run.threshold, self.run.bound)
                if rehearsal.run.proved or (work := next(steps, None)) is None:
                    return
                rehearsal.work += work
                yield work

    def _write(self) -> Steps[None]:
        """Prove the rehearsal's bound, if that is news."""
        if (bound := max(self._rehearsal.run.bound, self.run.threshold)) < self.run.bound:
            lemma = yield from prove_by_search(self._part.begin(), bound, self.run)
            self._part.keep(lemma, self.run)


class ProvingSearch(_Rehearsed):
    """The tuned search."""

    name = SearchContender.name

    def __init__(self, part: Part, race: Race) -> None:
        super().__init__(part, race, SearchContender(race))

    def work_left(self) -> float | None:
        """Add the writing to the rehearsal's own estimate."""
        rehearsal = self._rehearsal
        left = 0 if rehearsal.run.proved else rehearsal.work_left()
        return None if left is None else (1 + _WRITING) * (rehearsal.work + left) - self.work

    def odds(self) -> float:
        """Go by the rehearsal."""
        return self._rehearsal.odds()

    def floor(self) -> float:
        """Keep a good share of the work, unless the search is too deep to win."""
        return self._rehearsal.floor() if self.race.is_deep else _SEARCH_SHARE

    def steps(self) -> Steps[None]:
        """Find the optimum, and then prove it."""
        yield from self._rehearse()
        yield from self._write()


class ProvingFallingBound(_Rehearsed):
    """The search above falling floors, which leaves a bound if the run is stopped."""

    name = FallingBoundContender.name

    def __init__(self, part: Part, race: Race) -> None:
        super().__init__(part, race, FallingBoundContender(race))

    def work_left(self) -> float | None:
        """Expect no proof."""
        return self._rehearsal.work_left()

    def floor(self) -> float:
        """Go by the rehearsal."""
        return self._rehearsal.floor()

    def steps(self) -> Steps[None]:
        """Write a new bound whenever the rehearsal's work has doubled."""
        due = 0
        for work in self._rehearse():
            yield work
            if self._rehearsal.work >= due and self._rehearsal.run.bound < self.run.bound:
                due = 2 * self._rehearsal.work
                yield from self._write()
        yield from self._write()


class ProvingBranchAndCut(BranchAndCutContender):
    """Branch-and-cut, which finds its own cliques, and writes as it goes."""

    def __init__(self, part: Part, race: Race) -> None:
        super().__init__(race)
        self._part = part

    def applies(self) -> bool:
        """Leave a small graph to the search."""
        return self.graph.n > tuning.SMALL

    def is_ready(self) -> bool:
        """Wait for no one."""
        return True

    def odds(self) -> float:
        """Hurry to the first bound, which measures the gap."""
        is_early = not self._nodes and (self.race.is_deep or self.work < _HEAD_START)
        return 1 if is_early else super().odds()

    def floor(self) -> float:
        """Keep a good share, as its proofs are far shorter than the search's."""
        return _CUTTING_SHARE

    def steps(self) -> Steps[None]:
        """Search the tree. Its modules load SciPy and HiGHS, which an easy graph does without."""
        self.race.cliques = cliques = yield from covering_cliques(self.graph)
        assert cliques
        if self.graph.n >= _LARGE:
            yield from (dual := CliqueDual(self.graph, cliques)).steps()
            self._part.keep(prove_by_dual(self._part.begin(), dual.in_integers()), self.run)
        from lagrange_mwis.certificates.cut_tree import ProvingTree
        from lagrange_mwis.linear.program import Rows
        from lagrange_mwis.linear.separation import as_separators
        from lagrange_mwis.milp.branch_and_cut import BranchAndCut

        rows = Rows.of_sets(*cliques, self.graph.n, 1)
        tree = ProvingTree(self._part.begin(), as_separators(BranchAndCut.cuts), rows)
        with tree.concluding(self._part, self.run):
            for work in turns(self.run, lambda: tree.work, lambda: tree.advance(self.run), SLICE):
                self._nodes = tree.branchings
                yield work
