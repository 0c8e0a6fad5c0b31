"""Bounds that keep falling: searches that look only for sets above a floor.

A depth-first search leaves its highest bounds open until it is nearly done. One with a raised
threshold prunes far more, and if it finds nothing the bound falls to that threshold.
"""

import math

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps, turns
from lagrange_mwis.runs.subruns import subrun
from lagrange_mwis.search.tuned.search import TunedSearch

_FIRST_STEP, _LONGEST_STEP = 1 / 16, 1 / 4  # of the gap
_GROWTH = 2.5  # Each search should take this many times the work of the last.


def lower_bound_gradually(graph: Graph, run: Run) -> Steps[None]:
    """Search above ever lower floors, until the next would be the run's own threshold."""
    step, last = _FIRST_STEP * (run.bound - run.threshold), 0
    while (floor := run.bound - math.ceil(step)) > run.threshold:
        work = yield from _search_above(graph, run, floor)
        step *= _lengthening(work / last) if last else 1
        step, last = min(max(step, 1), math.ceil(_LONGEST_STEP * (run.bound - run.threshold))), work


def _lengthening(growth: float) -> float:
    """Aim at `_GROWTH`, as work grows about exponentially with the step. It is from ½ to 2."""
    return max(math.log(_GROWTH) / math.log(max(growth, math.sqrt(_GROWTH))), 0.5)


def meet_bound(graph: Graph, run: Run, order: Int64Array) -> Steps[None]:
    """Look in this order for a set that meets the bound, and failing that for a lighter one."""
    step = int(np.median(graph.weights))
    while not run.proved:
        yield from _search_above(graph, run, run.bound - step, order)


def _search_above(
    graph: Graph, run: Run, floor: int, order: Int64Array | None = None
) -> Steps[int]:
    """Find the optimum if it is above the floor, or else report that bound. Returns the work."""
    above = subrun(run, graph, floor=floor)
    above.n_jobs = 1
    search = TunedSearch(graph, above, order=order)
    nodes = [search.root()]

    def advance() -> None:
        nodes[:] = search.advance(nodes)

    yield 100_000 + graph.n**2 // 8 + 4 * graph.m
    for work in turns(above, lambda: search.work, advance, SLICE // 4):
        yield work
        if above.proved or run.bound <= above.threshold:
            break
    return search.work
