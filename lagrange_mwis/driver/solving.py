"""One run of a method on a problem, from the checking of its options to the result."""

import math
from collections.abc import Callable, Hashable, Iterable
from contextlib import nullcontext
from functools import partial

import numpy as np

from lagrange_mwis.constraints.knapsack import infeasible_model
from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.driver.interrupts import interruptible, uninterrupted
from lagrange_mwis.driver.progress import progress_line
from lagrange_mwis.driver.recorder import Recorder
from lagrange_mwis.driver.resuming import Resuming
from lagrange_mwis.errors import (
    InputError,
    require_flag,
    require_function,
    require_integer,
    require_number,
)
from lagrange_mwis.graphs.graph import Graph, neighbours_of
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.parallel.threads import job_count
from lagrange_mwis.runs.method import Method, run_constrained
from lagrange_mwis.runs.result import Event, Result
from lagrange_mwis.runs.run import Run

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
    initial: Iterable[Hashable] | Result | None = None,
    callback: Callable[[Event], object] | None = None,
    checkpoint: Callable[[Result], object] | None = None,
    progress: bool = False,
    n_jobs: int = 1,
    repair: bool = False,
    sides: SideConstraints | None = None,
    is_opaque: bool = False,
    resuming: Resuming | None = None,
) -> Result:
    """Run the method. The options are those of `solve`, whose time began at `started`.

    `is_opaque` says that only the method knows which sets are allowed.
    """
    deadline = deadline_of(started, time_limit)
    require_function("callback", callback, "one argument")
    method.check(problem.source)
    if sides:
        method.require_ability("constraints")

    with progress_line(progress) as show:
        recorder = Recorder(problem, method, started, callback, show, checkpoint)
        run = Run(
            problem.free_graph,
            deadline=deadline,
            n_jobs=job_count(n_jobs),
            seed=require_integer("seed", seed),
            cutoff=partial(problem.cutoff, gap=require_number("gap", gap, most=1)),
            sink=recorder.record,
            empty_set_allowed=not is_opaque,
        )
        run.standing.allowance = problem.allowance
        if sides:
            run.standing.constrain(sides)
        start = _start(problem, sides, initial, repair)
        graph = problem.free_graph
        is_large = graph.n >= _LARGE
        with (
            resuming.saving(run, sides) if resuming else nullcontext(),
            interruptible(run.interrupt),
            deadlines.enforced(deadline, run.interrupt, is_large),
        ):
            if start is not None:
                run.offer(start)
            if not (graph.n or run.has_incumbent):
                run.report(run.threshold)
            if not run.proved:
                _run(method, problem, sides, run)
        if run.proved and not run.has_incumbent:
            raise infeasible_model()
        with uninterrupted():
            is_cheap = not (is_large or run.interrupt.is_set())
            if run.stopped and not (run.proved or is_opaque):
                if not sides and (is_cheap or not len(run.best)):
                    run.offer(_greedy_solution(problem))
                elif sides and run.has_incumbent and not len(run.best) and problem.kind != "clique":
                    run.offer(_greedy_within(graph, sides))
            return recorder.result(run)


def _start(
    problem: Problem,
    sides: SideConstraints | None,
    initial: Iterable[Hashable] | Result | None,
    repair: bool,
) -> Int64Array | None:
    """Translate the caller's first set, and either refuse or repair any flaw."""
    require_flag("repair", repair)
    if initial is None:
        return None
    if repair:
        from lagrange_mwis.heuristics.repair import Loads, repaired, with_these_first

        preferred, graph = problem.preferred(initial), problem.free_graph
        if problem.kind == "clique" and not sides:
            return _greedy_clique(graph, preferred)
        loads = Loads.of(sides.knapsacks if sides else [], graph.n)
        return repaired(problem.graph, loads, with_these_first(preferred, graph.weights))
    start = problem.start_from(initial)
    if sides and not sides.admits(start):
        raise InputError("initial is not a solution: it breaks a side constraint.")
    return start


def _run(method: Method, problem: Problem, sides: SideConstraints | None, run: Run) -> None:
    try:
        if sides:
            run_constrained(method, problem.graph, run)
        elif problem.kind == "clique":
            method.run_on_complement(problem.free_graph, run)
        else:
            method.run(problem.free_graph, run)
    except RuntimeError as error:  # A generator on the way wraps a callback's StopIteration.
        raise error.__cause__ if isinstance(error.__cause__, StopIteration) else error  # noqa: B904


def _greedy_solution(problem: Problem) -> Iterable[int]:
    """Find a solution at once, for a method that was stopped before it had a good one."""
    from lagrange_mwis.heuristics.greedy import greedy_set  # It loads Numba.

    graph = problem.free_graph
    if problem.kind == "clique":
        return _greedy_clique(graph, np.empty(0, np.int64))
    return greedy_set(graph)


def _greedy_within(graph: Graph, sides: SideConstraints) -> Int64Array:
    from lagrange_mwis.heuristics.repair import Loads, by_merit, repaired

    loads = Loads.of(sides.knapsacks, graph.n)
    return repaired(graph, loads, by_merit(graph, loads))


def _greedy_clique(graph: Graph, preferred: Int64Array) -> Int64Array:
    clique, candidates = [], np.arange(graph.n)
    while len(candidates):
        choice = wanted if len(wanted := np.intersect1d(candidates, preferred)) else candidates
        clique.append(best := choice[graph.weights[choice].argmax()])
        candidates = np.intersect1d(candidates, neighbours_of(graph, best), True)
    return np.array(clique, np.int64)
