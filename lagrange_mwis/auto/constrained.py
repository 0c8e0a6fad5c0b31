"""`auto` under side constraints.

Nearly every reduction swaps one vertex for another, which a constraint may forbid. So presolve only
drops vertices that cannot fit, and splits off the components that no constraint touches.
"""

from contextlib import ExitStack, closing

import numpy as np

from lagrange_mwis.auto.plan import solve_reduced
from lagrange_mwis.auto.small import note_part
from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.repair import Loads, repaired, with_these_first
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.run import SLICE, Run, allow_only, beside, raise_tolerance
from lagrange_mwis.runs.stages import keep_record_of_part
from lagrange_mwis.runs.steps import Steps, complete, finish, turns
from lagrange_mwis.search.constrained.relaxed_run import RelaxedRun
from lagrange_mwis.search.constrained.search import relax_constraints, search_relaxed
from lagrange_mwis.structure.bit_matrix import MAX_ROWS
from lagrange_mwis.structure.components import component_numbers

_SHALLOW = 50  # vertices in a greedy set; on such a graph the search nearly always wins
_HEAD_START = 10 * SLICE


def solve_constrained(graph: Graph, sides: SideConstraints, run: Run) -> None:
    """Solve the components without a constraint as usual, and race on the rest."""
    fits = np.ones(graph.n, np.bool_)
    fits[[v for own in sides.knapsacks for v in own.misfits()]] = False
    kept = np.flatnonzero(fits)
    run.stats["presolve"] = {"constraints": graph.n - len(kept)} if not fits.all() else {}
    component = component_numbers(induced(graph, kept))
    is_tied = np.isin(component, component[sides.involved(graph.n)[kept]])
    tied, loose = kept[is_tied], kept[~is_tied & (graph.weights[kept] > 0)]

    apart = beside(run, rest := induced(graph, loose), lambda weight: weight)
    keep_record_of_part(run, apart)
    _solve_plain(rest, apart, (run.deadline + clock.now()) / 2)  # Half the time, for a start.

    def pass_on(own: Run, _: object) -> None:
        if own.has_incumbent:
            run.offer(np.append(tied[own.best], loose[apart.best]))
        raise_tolerance(run, own.tolerance)
        is_empty = own.proved and not own.has_incumbent
        bound = run.threshold if is_empty else own.bound + apart.bound
        run.report(bound, own.nodes + apart.nodes - run.nodes)

    floor = run.threshold

    def cutoff(own_weight: int) -> int:
        return max(own_weight, max(run.cutoff(own_weight + apart.best_weight), floor) - apart.bound)

    inner = beside(run, graph := induced(graph, tied), cutoff, pass_on)
    allow_only(inner, (sides := sides.within(tied)).admits)
    if run.has_incumbent:
        inner.offer(np.flatnonzero(np.isin(tied, run.best)))
    inner.threshold = max(inner.threshold, floor - apart.bound)
    keep_record_of_part(run, inner, sides.as_data())
    inner.report(inner.bound if graph.n else inner.threshold)
    if not inner.stopped:
        note_part(graph, inner, _race(graph, sides, inner))
    if not run.stopped:
        _solve_plain(rest, apart, run.deadline)
        pass_on(inner, {})


def _solve_plain(graph: Graph, run: Run, deadline: float) -> None:
    run.deadline = deadline
    if not run.proved:
        complete(solve_reduced(graph, run))


def _race(graph: Graph, sides: SideConstraints, run: Run) -> str:
    """Give the contenders equal work, but the search more where it suits. Returns the last."""
    if (relaxed := finish(relax_constraints(graph, sides, run), run)) is None or run.stopped:
        return "clique-bound"
    is_shallow = len(greedy_set(graph.with_weights(None))) <= _SHALLOW
    steps = {
        "clique-cover": search_relaxed(relaxed),
        "lagrangian-bound": _solve_relaxed(graph, sides, relaxed),
        "branch-and-cut": _branch_and_cut(graph, sides, run),
    }
    cost = {"clique-cover": 0.1 if is_shallow else 3, "lagrangian-bound": 1, "branch-and-cut": 1}
    spent = dict.fromkeys(steps, 0.0) | {"clique-cover": -0.1 * _HEAD_START * is_shallow}
    if graph.n > MAX_ROWS:
        del spent["clique-cover"]
    with ExitStack() as stack:
        for own in steps.values():
            stack.callback(own.close)
        while True:
            name = min(spent, key=spent.__getitem__)
            work = next(steps[name], None)
            if run.stopped:
                return name
            spent[name] += TOTAL_LIMIT if work is None else cost[name] * work


def _solve_relaxed(graph: Graph, sides: SideConstraints, relaxed: RelaxedRun) -> Steps[None]:
    """Find the heaviest set by the Lagrangian weights, which bounds a graph of any size."""
    if not len(kept := np.flatnonzero(relaxed.graph.weights)):
        return
    own = beside(relaxed, subgraph := induced(relaxed.graph, kept), lambda weight: weight)
    own.stats, loads = {"presolve": {}, "parts": []}, Loads.of(sides.knapsacks, graph.n)
    offered: Int64Array = own.best

    def pass_on() -> None:
        nonlocal offered
        if own.best is not offered:
            order = with_these_first(kept[offered := own.best], relaxed.graph.weights)
            relaxed.offer(kept[offered])
            relaxed.offer(repaired(graph, loads, order))
        relaxed.report(own.bound + own.tolerance)

    with closing(solve_reduced(subgraph, own)) as steps:
        for work in steps:
            pass_on()
            yield work
    pass_on()


def _branch_and_cut(graph: Graph, sides: SideConstraints, run: Run) -> Steps[None]:
    """Search its tree. The modules load SciPy and HiGHS, which an easy graph does without."""
    from lagrange_mwis.linear.separation import as_separators
    from lagrange_mwis.milp.branch_and_cut import BranchAndCut
    from lagrange_mwis.milp.cut_tree import CutTree

    tree = CutTree(graph, as_separators(BranchAndCut.cuts), sides=sides)
    yield from turns(run, lambda: tree.work, lambda: tree.advance(run, -TOTAL_LIMIT), SLICE)
