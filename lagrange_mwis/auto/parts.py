"""Parts of a graph with no edge between them, solved side by side within one run."""

from collections import deque
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.part_sums import PartSums, Solver
from lagrange_mwis.auto.small import note_part
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.parallel.dispatcher import Dispatcher, jobs_at_hand
from lagrange_mwis.parallel.threads import cluster_client
from lagrange_mwis.runs.run import Run, add_counts
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.structure.subgraphs import Subgraphs


@dataclass(eq=False)
class _Open:
    """A part that is not done."""

    number: int
    turn: int  # the work of its turn
    spent: int = 0  # of this turn
    work: int = 0  # in all
    steps: Steps[None] | None = None
    place: str = ""  # of these steps, on a cluster
    stats: dict[str, Any] = field(default_factory=dict)  # of these steps

    def move(self, is_last: bool) -> None:
        """On a cluster, a part that lasts goes to one worker. The last one gets them all."""
        place = "all" if is_last else "here" if self.work < tuning.WORK_BEFORE_CLUSTER else "worker"
        if place != self.place:
            self.drop()
        self.place = place

    def drop(self) -> None:
        if self.steps:
            self.steps.close()
        self.steps = None


def solve_apart(graph: Graph, part: AnyArray, run: Run, solver: Solver) -> Steps[None]:
    """Solve each part, smallest first. One that outlasts its turn waits for all the others.

    Each job takes a part, and the last parts share out the jobs.
    """
    if not part.any():
        yield from solver(graph, run)
        return
    parts = PartSums(graph, Subgraphs(graph, part), run)
    unfinished = {i: _Open(i, tuning.TURN_PER_VERTEX * size) for i, size in parts.by_size()}
    try:
        with Dispatcher[_Open](run) as dispatcher:
            yield from _take_turns(parts, unfinished, run, solver, dispatcher)
    finally:
        with ExitStack() as stack:  # All are closed, even if one fails.
            for open_part in reversed(unfinished.values()):
                stack.callback(_merge_stats, open_part.stats, run)
                stack.callback(open_part.drop)
        parts.conclude()


def _take_turns(
    parts: PartSums,
    unfinished: dict[int, _Open],
    run: Run,
    solver: Solver,
    dispatcher: Dispatcher[_Open],
) -> Steps[None]:
    waiting, client = deque(unfinished.values()), cluster_client(jobs_at_hand(run))
    while unfinished and not (run.stopped or parts.proved):
        while waiting and dispatcher.free:
            part = waiting.popleft()
            if client:
                part.move(is_last=len(unfinished) == 1)
            if part.steps is None:
                part.stats = {"presolve": {}, "parts": []}
                chosen = partial(_on_worker, client, solver) if part.place == "worker" else solver
                part.steps = parts.steps(part.number, chosen, part.stats)
            is_pinned = part.place in ("here", "worker")
            jobs = 1 if is_pinned else max(dispatcher.free // (len(waiting) + 1), 1)
            is_brief = part.place == "here" or parts.size(part.number) <= tuning.SMALL
            dispatcher.start(part, part.steps, jobs, here=is_brief)
        part, turn = dispatcher.wait()
        part.spent, part.work = part.spent + turn.work, part.work + turn.work
        if turn.ended:
            _merge_stats(unfinished.pop(part.number).stats, run)
        elif part.spent <= part.turn:
            waiting.appendleft(part)
        else:
            waiting.append(part)
            _end_turn(part, parts.size(part.number), len(unfinished) - run.n_jobs + 1)
        yield turn.work


def _end_turn(part: _Open, size: int, count: int) -> None:
    """Drop a long race while many parts are open, as it holds tables and solvers.

    Its set and bound are kept, and it later starts again with a longer turn.
    """
    part.spent = 0
    if count > tuning.MOST_OPEN_PARTS:
        if part.turn > tuning.LONG_TURN + tuning.TURN_PER_VERTEX * size:
            part.drop()
        part.turn *= tuning.TURN_GROWTH


def _on_worker(client: Any, solver: Solver, graph: Graph, run: Run) -> Steps[None]:
    from lagrange_mwis.parallel.hosting import hosted

    stats = {}
    try:
        stats = yield from hosted(client, solver, graph, run)
    finally:
        _merge_stats(stats, run)
        if not stats:
            note_part(graph, run, "clique-bound")


def _merge_stats(stats: dict[str, Any], run: Run) -> None:
    run.stats["parts"] += stats.get("parts", [])
    for name in stats.keys() & {"presolve", "regions"}:
        add_counts(run.stats, name, stats[name])
