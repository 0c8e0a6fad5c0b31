"""Complementary slackness as clauses.

A set that reaches a target can fall short of the dual bound by only so much: the slack. So it meets
each clique whose charge is more than the slack, and follows each reduced weight that is. Variable
v + 1 says that vertex v is chosen.
"""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.relaxations.clique_dual import IntegerDual
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.sat.cores import Penalties
from lagrange_mwis.sat.solver import Solver

_STRATUM = 3  # Penalties within this factor of the highest that is left are assumed together.


def close_gap(graph: Graph, dual: IntegerDual, run: Run) -> Steps[None]:
    """Aim at falling targets, beginning with one at which most of the charges give clauses."""
    charges = np.sort(dual.charges)
    typical = int(charges[np.cumsum(charges).searchsorted(charges.sum() // 4)])
    slack = max(typical * 9 // 10, 1)
    while not run.proved:
        target = max(-((slack - dual.bound) >> dual.shift), run.threshold + 1)
        if target <= min(run.bound, dual.bound >> dual.shift):
            yield from _reach(graph, dual, target, run)
        run.report(target - 1)
        slack *= 2


def _reach(graph: Graph, dual: IntegerDual, target: int, run: Run) -> Steps[None]:
    """Offer a heaviest set, unless all weigh less than the target."""
    solver = Solver(graph.n)
    yield from solver.add((-1 - graph.edges()).tolist())
    soft = yield from _add_cliques(solver, dual, dual.bound - (target << dual.shift))
    penalties, stratum = Penalties(solver, soft, dual.bound), dual.bound + 1
    while (slack := penalties.bound - (max(target, run.threshold + 1) << dual.shift)) >= 0:
        yield from penalties.harden(slack)
        if (yield from solver.solve(penalties.at_least(stratum))):
            model, chosen = np.array(solver.model()), np.zeros(graph.n)
            chosen[model[(model > 0) & (model <= graph.n)] - 1] = 1
            run.offer(greedy_set(graph, chosen))
            stratum = max(penalties.highest_below(stratum) // _STRATUM, 1)
            yield 500 * graph.n
        elif core := solver.core():
            yield from penalties.relax(core)
            run.report(max(penalties.bound >> dual.shift, target - 1))
        else:
            return


def _add_cliques(solver: Solver, dual: IntegerDual, slack: int) -> Steps[dict[int, int]]:
    """Add a clause for each charged clique. Returns the soft literals, with their penalties."""
    reduced, starts = dual.reduced.tolist(), dual.cliques.starts.tolist()
    soft = {(v + 1) * (1 if w > 0 else -1): abs(w) for v, w in enumerate(reduced) if w}
    literals, clauses = (dual.cliques.members + 1).tolist(), []
    for c in np.flatnonzero(dual.charges).tolist():
        clauses.append(literals[starts[c] : starts[c + 1]])
        if (charge := int(dual.charges[c])) <= slack:
            soft[is_met := solver.new_variable()] = charge
            clauses[-1].append(-is_met)
    yield 500 * (len(reduced) + len(clauses))
    yield from solver.add(clauses)
    return soft
