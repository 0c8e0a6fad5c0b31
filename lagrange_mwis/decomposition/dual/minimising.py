"""The loop that lowers the dual function, and repairs its sets into solutions."""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from lagrange_mwis.constraints.knapsack import infeasible_model
from lagrange_mwis.decomposition.dantzig_wolfe.pricers import Pricing
from lagrange_mwis.decomposition.dual.function import DualFunction
from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.repair import Loads, repaired
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.parallel.losses import WorkersLost
from lagrange_mwis.relaxations.bundle import Bundle
from lagrange_mwis.relaxations.updates import DualState, Subgradient, Update, Volume
from lagrange_mwis.runs.run import Run

_RULES: dict[str, Callable[[], Update]] = {
    "bundle": Bundle,
    "volume": Volume,
    "subgradient": Subgradient,
}
_AVERAGING = 0.1  # the share of the latest sets in the order that a repair follows


def as_update(update: str | Update, rows: Rows) -> Update:
    """Return the caller's function, or a new rule of ours, which sees each row at a size of 1."""
    if callable(update):
        return update
    if not isinstance(update, str) or update not in _RULES:
        raise unknown("update", update, _RULES)
    rule = _RULES[update]()
    sizes = abs(rows.matrix).max(axis=1).toarray().ravel() if rows.size else np.ones(0)
    sizes[sizes == 0] = 1
    if (sizes == 1).all():
        return rule

    def on_scaled_rows(state: DualState) -> AnyArray | None:
        best = state.best_multipliers * sizes
        latest = best if state.multipliers is state.best_multipliers else state.multipliers * sizes
        slack = state.subgradient / sizes
        found = rule(state._replace(multipliers=latest, best_multipliers=best, subgradient=slack))
        return None if found is None else found / sizes

    return on_scaled_rows


def checked_multipliers(given: object, count: int, source: str) -> AnyArray:
    """Return a new array with one finite number for each row. One number stands for all."""
    try:
        found = np.array(np.broadcast_to(np.asarray(given, np.float64), count))
    except (TypeError, ValueError):
        raise InputError(f"{source} must be {count:,} numbers, not {given!r:.80}.") from None
    if not (np.abs(found) < 1e290).all():
        raise InputError(f"{source} must be finite numbers.")
    return found


class Minimisation:
    """One descent. Rules see the caller's units, which are `unit` times the methods'."""

    best: Pricing

    def __init__(
        self, function: DualFunction, graph: Graph, loads: Loads, unit: float, run: Run
    ) -> None:
        self._function, self._graph, self._loads = function, graph, loads
        self._unit, self._run, self._frequency = unit, run, np.zeros(graph.n)
        self.converged = False

    def states(
        self, update: Update, multipliers: AnyArray
    ) -> Generator[tuple[DualState, float], None, None]:
        """Evaluate, repair and update. Yields each state, with its value in the methods' units."""
        try:
            with self._function.pricers.workers(at_once=True):
                yield from self._descend(update, multipliers)
        except WorkersLost:
            self._run.limits.cancel()
            if not hasattr(self, "best"):  # Without time, an evaluation needs no worker.
                yield next(self._descend(update, multipliers))

    def _descend(self, update: Update, multipliers: AnyArray) -> Iterator[tuple[DualState, float]]:
        run, unit, least, iteration = self._run, self._unit, math.inf, 0
        while True:
            multipliers.flags.writeable, iteration = False, iteration + 1
            pricing, slack = self._function(multipliers / unit)
            if pricing.bound < least:
                self.best, best, least = pricing, multipliers, pricing.bound
            self._repair(pricing)
            if least < run.best_weight and not run.has_incumbent:
                raise infeasible_model()
            incumbent = run.best_weight * unit if run.has_incumbent else -math.inf
            values = pricing.bound * unit, slack, least * unit
            yield (
                (state := DualState(iteration, multipliers, *values, best, incumbent)),
                pricing.bound,
            )
            if (proposed := update(state)) is None:
                self.converged = True
                return
            multipliers = checked_multipliers(proposed, len(best), "The update's multipliers")
            multipliers.clip(min=0, out=multipliers)

    def _repair(self, pricing: Pricing) -> None:
        """Take first the vertices that the parts chose, and of those the ones chosen most often."""
        self._frequency += _AVERAGING * (pricing.chosen - self._frequency)
        order = np.lexsort((-pricing.relaxed.weights, -self._frequency - pricing.chosen))
        self._run.offer(repaired(self._graph, self._loads, order))
