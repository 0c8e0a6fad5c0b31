"""One run of a method on a problem, from the checking of its options to the result."""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import partial

from lagrange_mwis.core.errors import InputError, require_integer, require_number
from lagrange_mwis.core.interrupts import interruptible, uninterrupted
from lagrange_mwis.core.method import Method
from lagrange_mwis.core.problems import Problem
from lagrange_mwis.core.progress import progress_line
from lagrange_mwis.core.recorder import Recorder
from lagrange_mwis.core.result import Event, Result
from lagrange_mwis.core.run import Run
from lagrange_mwis.core.threads import job_count


def deadline_of(started: float, time_limit: float | None) -> float:
    """Check a caller's time limit, and say when it ends."""
    return math.inf if time_limit is None else started + require_number("time_limit", time_limit)


def conduct(
    problem: Problem,
    method: Method,
    started: float,
    *,
    time_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    initial: Iterable[Hashable] | None = None,
    callback: Callable[[Event], object] | None = None,
    checkpoint: Callable[[Result], object] | None = None,
    progress: bool = False,
    n_jobs: int = 1,
    empty_set_allowed: bool = True,
) -> Result:
    """Run the method. The options are those of `solve`, whose time began at `started`."""
    deadline = deadline_of(started, time_limit)
    for name, function in (("callback", callback), ("checkpoint", checkpoint)):
        if function is not None and not callable(function):
            raise InputError(f"{name} must be a function of one argument, not {function!r}.")
    method.check(problem.source)

    with progress_line(progress) as show:
        recorder = Recorder(problem, method, started, callback, show, checkpoint)
        run = Run(
            problem.free_graph,
            deadline=deadline,
            n_jobs=job_count(n_jobs),
            seed=require_integer("seed", seed),
            cutoff=partial(problem.cutoff, gap=require_number("gap", gap, most=1)),
            sink=recorder.record,
            empty_set_allowed=empty_set_allowed,
        )
        start = None if initial is None else problem.start_from(initial)
        with interruptible(run.interrupt):
            if start is not None:
                run.offer(start)
            if not run.proved:
                solver = method.run_on_complement if problem.kind == "clique" else method.run
                solver(problem.free_graph, run)
        with uninterrupted():
            return recorder.result(run)
