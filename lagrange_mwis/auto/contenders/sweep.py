"""Dynamic programming along a line, for geometric graphs and other long or flat ones."""

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender, tempered
from lagrange_mwis.classes.treewidth import sweep
from lagrange_mwis.classes.treewidth.dominance import FRONTIER_BITS
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.parallel.threads import importing
from lagrange_mwis.relaxations.clique_dual import IntegerDual
from lagrange_mwis.runs.steps import Steps


class SweepContender(Contender):
    """Its states grow while the frontier does, and then the work for each vertex is steady."""

    name = "sweep"
    _left: float | None = None

    def applies(self) -> bool:
        """Take a graph in which no vertex alone would fill the frontier."""
        graph = self.graph
        return graph.n <= tuning.SWEEP_MOST_VERTICES and graph.degrees().max() < self._longest()

    def is_ready(self) -> bool:
        """Wait for a dual, whose charges bound what is left to sweep."""
        return self.race.dual is not None

    def set_up_work(self) -> float:
        """Count the search for an order."""
        return 5_000_000 + 1000 * self.graph.m

    def work_left(self) -> float | None:
        """Go by the work of the last vertices."""
        return None if self._left is None else min(self._left, tempered(self._left, self.work))

    def odds(self) -> float:
        """Ignore the gap, which says nothing of the frontier."""
        return tuning.SWEEP_ODDS

    def steps(self) -> Steps[None]:
        """Find an order, and sweep along it."""
        with importing:
            from lagrange_mwis.classes.treewidth.sweep_order import sweep_order

        graph = self.graph
        if (order := (yield from sweep_order(graph, self._longest(), self.run.seed))) is None:
            return
        assert self.race.dual
        bounds = _rest_bounds(self.race.dual.in_integers(), order)
        states, totals = sweep.Sweep(graph, order, tuning.MEMORY), np.full(graph.n + 1, self.work)
        for work in states.steps(bounds, self.run):
            done = states.decided
            totals[done], first = self.work + work, max(done - tuning.SWEEP_WINDOW, 0)
            self._left = (totals[done] - totals[first]) / max(done - first, 1) * (graph.n - done)
            yield work

    def _longest(self) -> int:
        return min(FRONTIER_BITS, self.graph.n // 2)


def _rest_bounds(dual: IntegerDual, order: Int64Array) -> Int64Array:
    """Bound the sets from each place on, by the charges of the cliques that reach so far."""
    starts, members = dual.cliques
    terms = np.append(dual.reduced[order].clip(min=0), 0)
    np.add.at(terms, np.maximum.reduceat(np.argsort(order)[members], starts[:-1]), dual.charges)
    return np.asarray(np.cumsum(terms[::-1])[::-1] >> dual.shift)
