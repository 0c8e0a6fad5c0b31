"""The contenders take turns on one graph. The next goes to the one that seems nearest to a proof.

That is the one with the least work left, by the lowest of two estimates: its own, or else its odds
times its work so far; and the rate at which it has lately closed the gap. So one that stalls gets
turns ever more rarely, down to its floor. All work is counted and not timed, so that a run repeats.

With several jobs, the next best contenders run beside it, unless it can use them all itself.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.contenders import CONTENDERS
from lagrange_mwis.auto.part_sums import Solver
from lagrange_mwis.auto.race import Contender, Race
from lagrange_mwis.auto.small import note_part
from lagrange_mwis.auto.teams import with_teams
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.parallel.dispatcher import Dispatcher, jobs_at_hand
from lagrange_mwis.parallel.threads import cluster_client, shares_memory
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps


def race(
    graph: Graph,
    run: Run,
    solve_part: Solver,
    kinds: Sequence[Callable[[Race], Contender]] | None = None,
) -> Steps[None]:
    """Give out turns until the run stops. At least one contender never gives up."""
    shared = Race(graph, run, solve_part)
    contenders = [entrant for kind in kinds or CONTENDERS if (entrant := kind(shared)).applies()]
    if not run.constraints and (client := cluster_client(jobs_at_hand(run))):
        contenders = with_teams(client, contenders, race)
    else:
        random = [type(entrant) for entrant in contenders if entrant.is_random]
        contenders += [kind(shared, copy) for copy in range(1, run.n_jobs) for kind in random]
    entries = list(map(_Entry, contenders))
    with ExitStack() as stack:
        stack.callback(lambda: note_part(graph, run, shared.closer))
        for entry in entries:
            stack.callback(entry.steps.close)
        dispatcher = stack.enter_context(Dispatcher[_Entry](run))
        yield from _Schedule(shared, entries, dispatcher).steps()


class _Entry:
    """A contender, with the record of its progress."""

    def __init__(self, contender: Contender) -> None:
        self.contender, self.steps = contender, contender.steps()
        self._set_up = contender.set_up_work()
        self._closed = 0.0  # of the gap, by this contender, with the older part fading

    @property
    def invested(self) -> float:
        return max(self.contender.work, self._set_up)

    def record(self, work: int) -> None:
        contender = self.contender
        contender.work += work
        fading = (1 - work / (contender.work + 1)) ** tuning.FADING
        self._closed, contender.progress = fading * self._closed + contender.progress, 0

    def work_left(self) -> float:
        contender, run = self.contender, self.contender.run
        if (left := contender.work_left()) is None:
            recent = contender.work / (tuning.FADING + 1)
            gap = run.bound - run.threshold
            by_rate = tuning.SLOWING * recent * gap / self._closed if self._closed > 0 else math.inf
            left = min(contender.odds() * self.invested, by_rate)
        return max(left, tuning.LEAST_LEFT * contender.work)


class _Schedule:
    """Who runs next, and on how many jobs."""

    def __init__(self, shared: Race, entries: list[_Entry], dispatcher: Dispatcher[_Entry]) -> None:
        self._race, self._entries, self._dispatcher = shared, entries, dispatcher
        self._total = 0
        # Work for other processes is sent by the calling thread alone, and takes every job.
        self._can_share_jobs = shares_memory(jobs_at_hand(shared.run))

    def steps(self) -> Steps[None]:
        dispatcher, run = self._dispatcher, self._race.run
        while not run.stopped:
            self._race.jobs = jobs_at_hand(run)
            while dispatcher.free and (entry := self._next()):
                is_early = self._total < tuning.WORK_ALONE and self._can_share_jobs
                most = 1 if is_early else self._most_jobs(entry.contender)
                entry.contender.run.n_jobs = jobs = min(dispatcher.free, most)
                dispatcher.start(entry, entry.steps, jobs, here=is_early)
                if is_early:
                    break
            entry, turn = dispatcher.wait()
            entry.record(turn.work)
            self._total += turn.work
            if turn.ended:
                self._entries.remove(entry)
            yield turn.work

    def _most_jobs(self, contender: Contender) -> int:
        if not contender.scales:
            return 1
        if contender.spares_a_job and self._can_share_jobs:
            return max(self._race.jobs - 1, 1)
        return self._race.jobs

    def _next(self) -> _Entry | None:
        """Choose, or else wait for jobs to come free for a contender that can use them all."""
        running = self._dispatcher.running
        ready = [entry for entry in self._entries if entry.contender.is_ready()]
        work_left = {entry: entry.work_left() for entry in ready}
        self._race.expected_work = min(work_left.values())
        starved = [
            entry for entry in ready if entry.invested < entry.contender.floor() * self._total
        ]
        for entry in starved + sorted(ready, key=work_left.__getitem__):
            if entry.contender.scales and running and not self._can_share_jobs:
                return None
            if entry not in running:
                return entry
            if running[entry] < self._most_jobs(entry.contender) and entry not in starved:
                return None  # It leads, and could use this job.
        return None
