"""One run of a method on a problem, from the checking of its options to the result."""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import partial

import numpy as np

from lagrange_mwis.core.errors import InputError, require_integer, require_number
from lagrange_mwis.core.graph import Graph, neighbours_of
from lagrange_mwis.core.method import Method
from lagrange_mwis.core.problems import Problem
from lagrange_mwis.core.result import Event, Result
from lagrange_mwis.core.run import Run, allow_rounding
from lagrange_mwis.driver.interrupts import interruptible, uninterrupted
from lagrange_mwis.driver.progress import progress_line
from lagrange_mwis.driver.recorder import Recorder
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.parallel.threads import job_count

_LARGE = 1000  # vertices; no step on a smaller graph is long enough to need breaking off


def deadline_of(started: float, time_limit: float | None) -> float:
    """Check a caller's time limit, and say when it ends."""
    return math.inf if time_limit is None else started + require_number("time_limit", time_limit)


def run_method(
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
    admits: Callable[[Iterable[int]], bool] | None = None,
) -> Result:
    """Run the method. The options are those of `solve`, whose time began at `started`.

    `admits` says whether a set meets the side constraints, if there are any.
    """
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
            empty_set_allowed=admits is None or admits(()),
        )
        allow_rounding(run, problem.allowance)
        start = None if initial is None else problem.start_from(initial)
        graph = problem.free_graph
        is_large = graph.n >= _LARGE
        with interruptible(run.interrupt), deadlines.enforced(deadline, run.interrupt, is_large):
            if start is not None:
                run.offer(start)
            if not run.proved:
                solver = method.run_on_complement if problem.kind == "clique" else method.run
                _run(solver, graph, run)
        with uninterrupted():
            is_cheap = not (is_large or run.interrupt.is_set())
            if run.stopped and not (run.proved or admits) and (is_cheap or not len(run.best)):
                run.offer(_greedy_solution(problem))
            return recorder.result(run)


def _run(solver: Callable[[Graph, Run], None], graph: Graph, run: Run) -> None:
    try:
        solver(graph, run)
    except RuntimeError as error:  # A generator on the way wraps a callback's StopIteration.
        raise error.__cause__ if isinstance(error.__cause__, StopIteration) else error  # noqa: B904


def _greedy_solution(problem: Problem) -> Iterable[int]:
    """Find a solution at once, for a method that was stopped before it had a good one."""
    from lagrange_mwis.heuristics.greedy import greedy_set  # It loads Numba.

    graph = problem.free_graph
    if problem.kind != "clique":
        return greedy_set(graph)
    clique, candidates = [], np.arange(graph.n)
    while len(candidates):
        clique.append(best := candidates[graph.weights[candidates].argmax()])
        candidates = np.intersect1d(candidates, neighbours_of(graph, best), True)
    return clique
