"""`tolerances`: solve, find each vertex's loss, and translate."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lagrange_mwis.auto.method import Auto
from lagrange_mwis.classes.interval.intervals import Intervals, problem_and_events
from lagrange_mwis.classes.interval.sweeps import heaviest_intervals, losses_of_intervals
from lagrange_mwis.driver.interrupts import interruptible
from lagrange_mwis.driver.progress import live_line
from lagrange_mwis.driver.solving import deadline_of, run_method
from lagrange_mwis.errors import InputError, checked_keywords
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike, labels_of, vertices_labelled
from lagrange_mwis.graphs.problems import Problem, packing_problem
from lagrange_mwis.graphs.weights import TOTAL_LIMIT, Weights
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.parallel.threads import job_count
from lagrange_mwis.runs.result import Status
from lagrange_mwis.runs.run import Run
from lagrange_mwis.sensitivity.intervals import least_overlapping
from lagrange_mwis.sensitivity.losses import first_ranges, narrow
from lagrange_mwis.sensitivity.report import Findings, Tolerances


@checked_keywords
def tolerances(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    time_limit: float | None = None,
    n_jobs: int = 1,
    seed: int = 0,
    progress: bool = False,
) -> Tolerances:
    """Solve, and find how far each weight alone can move while the solution stays optimal.

    `graph` may also be an `Intervals`, and `problem` cannot be a vertex cover. The arguments are
    otherwise those of `solve`. After a time limit or Ctrl-C, an unfinished tolerance is a `Range`.

    Reference: D. S. Malyshev and P. M. Pardalos, Efficient computation of tolerances in the
    weighted independent set problem for some classes of graphs (2014).

    Examples
    --------
    >>> import networkx as nx
    >>> found = tolerances(nx.path_graph("abc"), weights={"a": 4, "b": 5, "c": 3})
    >>> found.lower, found.upper
    ({'a': 2, 'c': 2}, {'b': 2})
    >>> found.weight_range("a"), found.alternative("a")
    ((2, inf), frozenset({'b'}))
    """
    started = clock.now()
    limits: dict[str, Any] = {"n_jobs": job_count(n_jobs), "seed": seed}
    deadline = deadline_of(started, time_limit)
    if isinstance(graph, Intervals):
        if problem != "independent-set" or not (
            isinstance(weights, str) and weights == OWN_WEIGHTS
        ):
            raise InputError(
                "Intervals bring their own weights, and pose an independent set problem."
            )
        return _of_intervals(graph)

    posed = packing_problem(as_graph(graph, weights), problem)
    result = run_method(posed, Auto(), started, time_limit=time_limit, progress=progress, **limits)
    result = replace(result, source=posed.source.source)
    whole = replace(posed.source, exact_weights=Weights(posed.units_by_vertex()))
    whole = whole.complement() if problem == "clique" else whole
    chosen = vertices_labelled(whole, result.vertices, "The solution")

    proved, methods = result.status is Status.OPTIMAL, Counter[str]()
    ranges = first_ranges(
        whole, chosen, 0 if proved else posed.units_above(result.weight, result.bound)
    )
    run = Run(whole.with_weights(None), deadline=deadline, **limits)
    if proved and whole.n:
        with interruptible(run.interrupt), live_line(progress) as show:

            def note(method: str, vertices: int) -> None:
                methods[method] += vertices
                show(f"tolerances of {methods.total():,} of {whole.n:,} vertices")

            show(f"tolerances of {whole.n:,} vertices")
            narrow(whole, chosen, ranges, run, note)
    nearest = np.stack([_neighbour_minima(whole, row) for row in ranges])
    if not proved:  # A better set may do without the vertex at no loss.
        ranges[0] = nearest[0] = 0
    was_cut_short = run.interrupt.is_set() or run.limits.is_cancelled
    interrupted = was_cut_short or result.status is Status.INTERRUPTED
    findings = _findings(chosen, whole.weights, ranges, nearest, dict(methods), interrupted)
    return Tolerances(result, posed, findings, partial(_solve_again, posed, limits))


def _of_intervals(intervals: Intervals) -> Tolerances:
    result, (problem, events) = intervals.solve(), problem_and_events(intervals)
    units = problem.units_by_vertex().clip(min=0)
    chosen = np.zeros(len(units), np.bool_)
    chosen[heaviest_intervals(events, problem.free_graph.weights)] = True
    losses = losses_of_intervals(events, units)
    nearest = least_overlapping(events, chosen, losses)
    findings = _findings(
        chosen, units, losses[None], nearest[None], {"interval": len(units)}, False
    )

    def alternative(v: int, is_chosen: bool) -> frozenset[Any]:
        weights = units.copy()
        weights[v] = 0 if is_chosen else units.sum() - units[v] + 1
        return frozenset(labels_of(problem.source, heaviest_intervals(events, weights)))

    return Tolerances(result, problem, findings, alternative)


def _findings(
    chosen: BoolArray, units: Int64Array, losses: Int64Array, nearest: Int64Array, *notes: Any
) -> Findings:
    """Combine rows of the losses and of each vertex's neighbours' least loss."""
    ranges = np.where(chosen, np.minimum(units, nearest), losses)
    return Findings(chosen, ranges[0], ranges[-1], *notes)


def _neighbour_minima(graph: Graph, values: Int64Array) -> Int64Array:
    least = np.minimum.reduceat(np.append(values[graph.indices], TOTAL_LIMIT), graph.indptr[:-1])
    return np.where(graph.degrees() > 0, least, TOTAL_LIMIT)


def _solve_again(posed: Problem, limits: dict[str, Any], v: int, is_chosen: bool) -> frozenset[Any]:
    label = [posed.source.labels[v]]
    problem = Problem(posed.source, posed.kind, *(((), label) if is_chosen else (label, ())))
    result = run_method(problem, Auto(), clock.now(), **limits)
    if result.status is Status.INTERRUPTED:
        raise KeyboardInterrupt
    return result.vertices
