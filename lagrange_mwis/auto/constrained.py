"""`auto` under side constraints.

Nearly every reduction swaps one vertex for another, which a constraint may forbid. So presolve only
drops vertices that cannot fit, and splits off the components that no constraint touches.
"""

from functools import partial

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.budget import solve_by_budget
from lagrange_mwis.auto.contenders.constrained import (
    ConstrainedCutContender,
    RelaxedBoundContender,
    RelaxedSearchContender,
)
from lagrange_mwis.auto.plan import solve_reduced
from lagrange_mwis.auto.scheduler import race
from lagrange_mwis.auto.small import note_part
from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.heuristics.repair import Loads, by_merit, repaired
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.stages import keep_record_of_part, keeps_record
from lagrange_mwis.runs.steps import complete, finish
from lagrange_mwis.runs.subruns import beside, subrun
from lagrange_mwis.search.constrained.search import relax_constraints
from lagrange_mwis.structure.components import component_numbers


def solve_constrained(graph: Graph, sides: SideConstraints, run: Run) -> None:
    """Solve the components without a constraint as usual, and race on the rest."""
    fits = np.ones(graph.n, np.bool_)
    fits[[v for knapsack in sides.knapsacks for v in knapsack.misfits()]] = False
    kept = np.flatnonzero(fits)
    run.stats["presolve"] = {"constraints": graph.n - len(kept)} if not fits.all() else {}
    component = component_numbers(induced(graph, kept))
    is_tied = np.isin(component, component[sides.involved(graph.n)[kept]])
    tied, loose = kept[is_tied], kept[~is_tied & (graph.weights[kept] > 0)]

    loose_run = beside(run, induced(graph, loose))
    loose_run.limits = run.limits.narrowed((run.deadline + clock.now()) / 2)  # for a start
    keep_record_of_part(run, loose_run)
    _solve_plain(loose_run)
    run.report(nodes=loose_run.nodes)

    sides = sides.within(tied)
    tied_run = _completing(graph, run, tied, loose, loose_run, sides)
    if run.has_incumbent:
        tied_run.offer(np.flatnonzero(np.isin(tied, run.best)))
    if keeps_record(run):
        keep_record_of_part(run, tied_run, sides.as_data())
    if not len(tied):
        tied_run.report(tied_run.threshold)
    if not tied_run.stopped:
        _solve_tied(tied_run.standing.graph, sides, tied_run)

    if tied_run.has_incumbent and not run.stopped:
        last_run = _completing(graph, run, loose, tied, tied_run)
        last_run.offer(loose_run.best)
        last_run.report(loose_run.bound)
        keep_record_of_part(run, last_run)
        _solve_plain(last_run)


def _completing(
    graph: Graph,
    run: Run,
    vertices: Int64Array,
    others: Int64Array,
    others_run: Run,
    sides: SideConstraints | None = None,
) -> Run:
    """Make the run of some components, whose sets complete the best set of the others."""
    chosen, weight = others[others_run.best], others_run.best_weight
    return subrun(
        run,
        induced(graph, vertices),
        lambda found: np.append(vertices[found], chosen),
        weight,
        slack=others_run.bound - weight,
        constraints=sides,
    )


def _solve_plain(run: Run) -> None:
    if not run.proved:
        complete(solve_reduced(run.standing.graph, run))


def _solve_tied(graph: Graph, sides: SideConstraints, run: Run) -> None:
    """Dualise a budget if the graph is large and sparse, and race on what that leaves open."""
    is_sparse = graph.n >= tuning.BUDGET_LEAST and 2 * graph.m <= tuning.BUDGET_DEGREE * graph.n
    if not (is_sparse and sides.knapsacks):
        _race(graph, sides, run)
        return
    loads = Loads.of(sides.knapsacks, graph.n)
    run.offer(repaired(graph, loads, by_merit(graph, loads)))
    dual = finish(solve_by_budget(graph, loads, run), run)
    narrowed = finish(dual.undecided(graph, run.threshold), run) if dual else None
    if run.stopped:
        note_part(graph, run, "budget")
    elif narrowed and len(narrowed[0]) <= tuning.BUDGET_MOST_FREE * graph.n:
        _race_within(graph, sides, run, *narrowed)
    else:
        _race(graph, sides, run)


def _race_within(
    graph: Graph, sides: SideConstraints, run: Run, free: Int64Array, chosen: Int64Array
) -> None:
    """Race on the vertices that are free in the sets that beat the incumbent."""
    rest, sides = induced(graph, free), sides.within(free, chosen.tolist())
    run.offer(chosen)
    weight = int(graph.weights[chosen].sum())
    inner = subrun(run, rest, lambda part: np.append(free[part], chosen), weight, constraints=sides)
    if not rest.n:
        inner.report(inner.threshold)
    if not inner.stopped:
        _race(rest, sides, inner)


def _race(graph: Graph, sides: SideConstraints, run: Run) -> None:
    if (relaxed := finish(relax_constraints(graph, sides, run), run)) is None or run.stopped:
        note_part(graph, run, "clique-bound")
        return
    kinds = [partial(kind, relaxed) for kind in (RelaxedSearchContender, RelaxedBoundContender)]
    complete(race(graph, run, solve_reduced, [*kinds, ConstrainedCutContender]))
