"""One binding side constraint on a large sparse graph.

It is dualised, and the graph is solved with all of presolve for each multiplier. The lowest of
those bounds is nearly the optimum, so few vertices stay free in the sets that beat the incumbent.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.method import Auto
from lagrange_mwis.graphs.graph import Graph, induced, reweighted
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.repair import Loads, repaired, with_these_first
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.method import for_a_while
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import beside
from lagrange_mwis.search.constrained.multipliers import LagrangianWeights
from lagrange_mwis.search.constrained.near_optima import Items, TooManyError, best_within, decided
from lagrange_mwis.structure.components import in_search_order


class Dual(NamedTuple):
    """Lagrangian weights, with a set and a bound by those."""

    weights: LagrangianWeights
    best: Int64Array
    bound: int

    def undecided(self, graph: Graph, floor: int) -> Steps[tuple[Int64Array, Int64Array]]:
        """List the vertices that are free, and chosen, in the allowed sets above a true weight."""
        gap = self.bound - self.weights.threshold(floor)
        return decided(graph, self.weights.values, self.best, max(gap, 1))


def solve_by_budget(graph: Graph, loads: Loads, run: Run) -> Steps[Dual | None]:
    """Heed only the constraint that a greedy set breaks most. Returns the best dual, if any."""
    greedy = greedy_set(graph)
    greedy = greedy[graph.weights[greedy] > 0]
    scales = np.abs(loads.by_vertex).max(axis=0, initial=1)
    row = int(((loads.by_vertex[greedy].sum(axis=0) - loads.capacities) / scales).argmax())
    budget = Loads(loads.by_vertex[:, [row]], loads.capacities[[row]])
    dual = yield from _lowest_dual(graph, loads, budget, greedy, run)
    try:
        if dual:
            yield from _close(graph, budget, dual, run)
    except TooManyError:
        pass
    return dual


def _lowest_dual(
    graph: Graph, loads: Loads, budget: Loads, greedy: Int64Array, run: Run
) -> Steps[Dual | None]:
    """Try the multiplier at which the last set that fits ties with the last that does not."""
    costs, capacity = budget.by_vertex[:, 0], int(budget.capacities[0])
    lines: dict[bool, tuple[int, int]] = {}  # by whether the set fits: its weight and load

    def note(found: Int64Array) -> bool:
        line = int(graph.weights[found].sum()), int(costs[found].sum())
        is_new, lines[line[1] <= capacity] = line not in lines.values(), line
        return is_new

    for found in (greedy[:0], run.best, greedy):
        note(found)
    best, tried = None, set[Fraction]()
    while True in lines and not run.proved:
        multiplier = Fraction(0)
        if False in lines:
            (heavy, over), (light, under) = lines[False], lines[True]
            multiplier = max(Fraction(heavy - light, over - under), multiplier)
        if multiplier in tried or len(tried) == tuning.BUDGET_MOST_MULTIPLIERS:
            break
        tried.add(multiplier)
        weights = LagrangianWeights(graph.weights, budget, np.array([multiplier]))
        found, bound = yield from _heaviest(graph, weights.values, run)
        run.offer(repaired(graph, loads, with_these_first(found, weights.values)))
        if best is None or weights.true_bound(bound) <= best.weights.true_bound(best.bound):
            best = Dual(weights, found, bound)
        run.report(weights.true_bound(bound))
        if not note(found):
            break
    return best


def _heaviest(graph: Graph, values: Int64Array, run: Run) -> Steps[tuple[Int64Array, int]]:
    """Return a set and a bound, which meet unless the graph is hard by these weights."""
    kept = np.flatnonzero(values > 0)
    inner = beside(run, subgraph := induced(reweighted(graph, values.clip(min=0)), kept))
    inner.stats = {}
    yield from for_a_while(Auto(), subgraph, inner, tuning.BUDGET_WORK * (graph.n + graph.m))
    return kept[inner.best], inner.bound + inner.tolerance


def _close(graph: Graph, budget: Loads, dual: Dual, run: Run) -> Steps[None]:
    """Look for the best set above falling floors, until one is found."""
    items = Items(graph.weights, budget.by_vertex[:, 0], dual.weights.values)
    step = 1 + int(tuning.BUDGET_FIRST_STEP * np.abs(graph.weights).mean())
    while not run.proved:
        floor = max(run.bound - step, run.threshold)
        free, chosen = yield from dual.undecided(graph, floor)
        rest, order = in_search_order(induced(graph, free))
        free, (_, load, value) = free[order], (int(numbers[chosen].sum()) for numbers in items)
        terms = int(budget.capacities[0]) - load, dual.weights.threshold(floor) - value
        found = yield from best_within(rest, Items(*(numbers[free] for numbers in items)), *terms)
        if found is not None:
            run.offer(found := np.append(chosen, free[found]))
            if (weight := int(graph.weights[found].sum())) > floor:
                run.report(weight)  # If another constraint forbids the set, it is still a bound.
                return
        run.report(floor)
        step *= tuning.BUDGET_STEP_GROWTH
