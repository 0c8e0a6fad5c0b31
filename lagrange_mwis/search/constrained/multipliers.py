"""Good multipliers for side constraints, and the exact integer weights that they give."""

import math
from fractions import Fraction

import numpy as np

from lagrange_mwis.graphs.graph import Graph, induced, reweighted
from lagrange_mwis.heuristics.incumbents import LocalSearcher, graph_size
from lagrange_mwis.heuristics.repair import Loads, repaired, with_these_first
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.relaxations.bundle import Bundle
from lagrange_mwis.relaxations.updates import DualState
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import beside

_ITERATIONS, _MORE_FOR_EACH_ROW, _MOST_ITERATIONS = 14, 6, 200
_GAP = 1e-3
_TOTAL = 2**58  # of the Lagrangian weights, which leaves room for a threshold far outside


class LagrangianWeights:
    """Integer weights by which every allowed set is at least as heavy as in truth, once scaled."""

    def __init__(self, weights: Int64Array, loads: Loads, multipliers: AnyArray) -> None:
        exact = list(map(Fraction, multipliers.tolist()))
        self._scale = scale = math.lcm(*(multiplier.denominator for multiplier in exact))
        factors = np.array([int(multiplier * scale) for multiplier in exact], object)
        sizes = np.abs(loads.by_vertex).sum(axis=0).astype(object) + 1
        is_small = (int(np.abs(weights).sum()) + 1) * scale + sizes @ abs(factors) < 2**63
        kind = np.int64 if is_small else object
        values = weights.astype(kind) * scale - loads.by_vertex.astype(kind) @ factors.astype(kind)
        self._constant = int(loads.capacities.astype(object) @ factors)
        self._unit = max(abs(int(np.gcd.reduce(values))), int(np.abs(values).sum()) // _TOTAL + 1)
        self.values: Int64Array = (-(-values // self._unit)).astype(np.int64)

    def true_bound(self, bound: int) -> int:
        """Bound in truth the allowed sets of at most this Lagrangian weight."""
        return (int(bound) * self._unit + self._constant) // self._scale

    def threshold(self, true_threshold: int) -> int:
        """Return what the Lagrangian weight of an allowed set must pass, to pass this in truth."""
        needed = -((self._constant - (true_threshold + 1) * self._scale) // self._unit)
        return min(max(needed - 1, -4 * _TOTAL), 4 * _TOTAL)


def estimate_multipliers(graph: Graph, loads: Loads, run: Run) -> Steps[AnyArray]:
    """Minimise the dual function as a local search sees it, and offer its sets once repaired.

    Any multipliers give a valid bound, so the evaluations need not be exact.
    """
    scales = np.abs(loads.by_vertex).max(axis=0, initial=1).astype(np.float64)
    rows, sides, weights = loads.by_vertex / scales, loads.capacities / scales, 1.0 * graph.weights
    multipliers = best = np.zeros(len(sides))
    update, sets, least = Bundle(_GAP), [np.empty(0, np.int64)], math.inf
    most = min(_ITERATIONS + _MORE_FOR_EACH_ROW * len(sides), _MOST_ITERATIONS)
    for iteration in range(1, most + 1):
        relaxed = weights - rows @ multipliers
        start = max(sets, key=lambda members: relaxed[members].sum())
        sets.append(found := (yield from _search_locally(graph, relaxed, start, run)))
        run.offer(found)
        run.offer(repaired(graph, loads, with_these_first(found, relaxed)))
        if (value := relaxed[found].sum() + sides @ multipliers) < least:
            best, least = multipliers, value
        slack, incumbent = sides - rows[found].sum(axis=0), run.best_weight
        state = DualState(iteration, multipliers, value, slack, least, best, incumbent)
        if least < incumbent or (proposed := update(state)) is None:
            break
        multipliers = proposed
    return np.asarray(best / scales)


def _search_locally(
    graph: Graph, weights: AnyArray, start: Int64Array, run: Run
) -> Steps[Int64Array]:
    if not len(kept := np.flatnonzero(weights > 0)):
        return kept
    rounded = np.ceil(weights.clip(min=0) / weights.max() * 2**30).astype(np.int64)
    subgraph = induced(reweighted(graph, rounded), kept)
    local_run = beside(run, subgraph)
    local_run.offer(np.flatnonzero(np.isin(kept, start)))
    searcher = LocalSearcher(subgraph, local_run)
    searcher.search_until(graph_size(subgraph) + min(1500 * subgraph.n, 20 * subgraph.n**2))
    yield searcher.work + 300_000
    return kept[local_run.best]
