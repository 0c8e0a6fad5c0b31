"""The contenders take turns on one graph. The next goes to the one that seems nearest to a proof.

That is the one with the least work left, by the lowest of two estimates: its own, or else its odds
times its work so far; and the rate at which it has lately closed the gap. So one that stalls gets
turns ever more rarely, down to its floor. All work is counted and not timed, so that a run repeats.
"""

import math

from lagrange_mwis.auto.contenders import CONTENDERS
from lagrange_mwis.auto.parts import Solver
from lagrange_mwis.auto.race import Contender, Race
from lagrange_mwis.auto.small import note_part
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import Run
from lagrange_mwis.core.steps import Steps

_LEAST_LEFT = 0.3  # of its work so far; this corrects a contender that keeps promising too much
_FADING = 3  # Progress counts by this power of the share of its work that lay before it.
_SLOWING = 4  # The rest of a gap is taken to close this many times as slowly.


def race(graph: Graph, run: Run, solve_part: Solver) -> Steps[None]:
    """Give out turns until the run stops. At least one contender never gives up."""
    shared, name, total = Race(graph, run, solve_part), "clique-bound", 0
    entries = [_Entry(one) for kind in CONTENDERS if (one := kind(shared)).applies()]
    try:
        while not run.stopped:
            ready = [one for one in entries if one.contender.is_ready()]
            leader = min(ready, key=_Entry.work_left)
            shared.expected_work = leader.work_left()
            starved = (one for one in ready if one.invested < one.contender.floor() * total)
            entry = next(starved, leader)
            name = entry.contender.name
            if (work := entry.take_turn()) is None:
                entries.remove(entry)
            else:
                total += work
                yield work
    finally:
        for entry in entries:
            entry.steps.close()
        note_part(graph, run, name)


class _Entry:
    """A contender, with the record of its progress."""

    def __init__(self, contender: Contender) -> None:
        self.contender, self.steps = contender, contender.steps()
        self._set_up = contender.set_up_work()
        self._closed = 0.0  # of the gap, by this contender, with the older part fading

    @property
    def invested(self) -> float:
        return max(self.contender.work, self._set_up)

    def take_turn(self) -> int | None:
        contender, run = self.contender, self.contender.run
        before = run.bound - run.threshold
        if (work := next(self.steps, None)) is not None:
            contender.work += work
            fading = (1 - work / (contender.work + 1)) ** _FADING
            self._closed = fading * self._closed + before - (run.bound - run.threshold)
        return work

    def work_left(self) -> float:
        contender, run = self.contender, self.contender.run
        if (own := contender.work_left()) is None:
            recent = contender.work / (_FADING + 1)
            gap = run.bound - run.threshold
            by_rate = _SLOWING * recent * gap / self._closed if self._closed > 0 else math.inf
            own = min(contender.odds() * self.invested, by_rate)
        return max(own, _LEAST_LEFT * contender.work)
