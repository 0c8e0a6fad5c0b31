"""The outline of `auto`: reduce, split, reduce further where that pays, and race on the rest."""

from contextlib import closing

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.part_sums import Solver
from lagrange_mwis.auto.parts import solve_apart
from lagrange_mwis.auto.scheduler import race
from lagrange_mwis.auto.small import note_part, search_small
from lagrange_mwis.classes.bipartite.method import Bipartite, solve_bipartite
from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.classes.chordal.method import order_if_chordal, solve_chordal
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.parallel.dispatcher import with_head_start
from lagrange_mwis.reductions.reducer import GENTLE_RULES, RULES, Reducer
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.runs.run import Run, Share, add_counts
from lagrange_mwis.runs.stages import keep_record_of_part
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import subrun
from lagrange_mwis.structure.components import component_numbers


def solve_reduced(graph: Graph, run: Run) -> Steps[None]:
    """Apply the rules that keep a graph's structure, and solve what they leave."""
    reducer = Reducer(graph, run, tuning.GENTLE_WORK)
    reducer.renumber()
    yield from reducer.reduce(GENTLE_RULES)
    yield from _solve_kernel(reducer, run, _solve_groups)


def _solve_kernel(reducer: Reducer, run: Run, solver: Solver) -> Steps[None]:
    kernel = reducer.kernel
    add_counts(run.stats, "presolve", reducer.removed)
    inner = subrun(run, kernel, reducer.lift, reducer.offset)
    keep_record_of_part(run, inner)
    if kernel.n and not inner.stopped:
        yield from solver(kernel, inner)
    elif kernel.n:
        _give_up(kernel, inner)


def _solve_groups(graph: Graph, run: Run) -> Steps[None]:
    component = component_numbers(graph)
    is_large = np.bincount(component) >= tuning.GROUPED_VERTICES
    group = (np.cumsum(is_large) * is_large)[component]
    yield from solve_apart(graph, group - group.min(), run, _solve_group)


def _solve_group(graph: Graph, run: Run) -> Steps[None]:
    if _solved_outright(graph, run):
        yield tuning.OUTRIGHT_WORK * (graph.n + graph.m)
        return
    reducer = Reducer(graph, Share(run), tuning.STRUCTION_WORK)

    def is_worthwhile() -> bool:
        return reducer.kernel.n + reducer.kernel.m <= tuning.WORTH_STRUCTION * (graph.n + graph.m)

    def race_work_due(work: int) -> float:
        removed = graph.n - reducer.vertices_left
        if reducer.vertices_left <= tuning.WORTH_STRUCTION**2 * graph.n:
            return 0
        alone = tuning.STRUCTION_ALONE + tuning.STRUCTION_ALONE_PER_VERTEX * removed
        return tuning.RACE_BESIDE_STRUCTION * (work - alone)

    noted = len(run.stats["parts"])
    with closing(_solve_unreduced(graph, run)) as unreduced:
        if 2 * graph.m <= tuning.STRUCTION_DEGREE * graph.n:
            yield from with_head_start(reducer.reduce(RULES), unreduced, run, race_work_due)
        if run.proved or not is_worthwhile():
            yield from unreduced
            return
    del run.stats["parts"][noted:]
    yield from _solve_kernel(reducer, run, _solve_components)


def _solve_unreduced(graph: Graph, run: Run) -> Steps[None]:
    if run.stopped or component_numbers(graph).any():
        yield from _solve_components(graph, run)
    else:
        yield from race(graph, run, solve_component)


def _solve_components(graph: Graph, run: Run) -> Steps[None]:
    yield from solve_apart(graph, component_numbers(graph), run, solve_component)


def solve_component(graph: Graph, run: Run) -> Steps[None]:
    """Solve a connected graph that has been reduced."""
    if _solved_outright(graph, run):
        yield tuning.OUTRIGHT_WORK * (graph.n + graph.m) + tuning.COMPONENT_WORK
    else:
        yield from race(graph, run, solve_component)


def _solved_outright(graph: Graph, run: Run) -> bool:
    """Solve a graph that is small, bipartite or chordal, and say whether nothing is left to do."""
    if run.proved:
        note_part(graph, run, "clique-bound")
    elif graph.n <= tuning.SMALL:
        search_small(graph, run)
    elif run.stopped:
        _give_up(graph, run)
    elif not (sides := two_colour(graph)).flaw:
        solve_bipartite(graph, sides, Bipartite(), run)
        note_part(graph, run, "bipartite")
    elif (order := order_if_chordal(graph)) is not None:
        solve_chordal(graph, order, run)
        note_part(graph, run, "chordal")
    else:
        return False
    return True


def _give_up(graph: Graph, run: Run) -> None:
    """Leave a first set and bound."""
    run.offer(greedy_set(graph))
    run.report(int(clique_charges(graph).sum()))
    note_part(graph, run, "clique-bound")
