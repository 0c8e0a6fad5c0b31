"""The dual function at given multipliers, in the methods' units."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.constraints.inequalities import Inequality
from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.decomposition.dantzig_wolfe.pricers import Pricers, Pricing
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.linear.pool import Pool
from lagrange_mwis.linear.program import Rows, stacked
from lagrange_mwis.linear.side_rows import float_row
from lagrange_mwis.linear.tree import FREE, just_above
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import SLICE, Run


class Point(NamedTuple):
    """One evaluation."""

    pricing: Pricing
    slack: AnyArray  # by row: a subgradient


def one_sided(inequalities: list[Inequality], n: int) -> Rows:
    """Return a row a x <= b for each upper side and each lower side, in that order."""
    rows = [Rows.none(n)]
    for side in inequalities:
        matrix, lower, upper = float_row(side, n)
        halves = (matrix, upper), (-matrix, -lower)
        rows += [Rows.at_most(a, b + float(side.slack)) for a, b in halves if np.isfinite(b[0])]
    return stacked(rows)


class DualFunction:
    """The dualised rows, and the parts with their subsolver."""

    def __init__(self, partition: Partition, rows: Rows, subsolver: Method, run: Run) -> None:
        self.rows, self.pricers = rows, Pricers(partition, subsolver, run)
        self._pool, self._weights = Pool(rows, pinned=rows.size), 1.0 * partition.graph.weights
        self._free, self._part = np.full(partition.graph.n, FREE), partition.part
        self._last = np.zeros(partition.graph.n, np.bool_)

    def __call__(self, multipliers: AnyArray) -> Point:
        """Solve every part under the weights that the multipliers leave, from its last set."""
        relaxed = self._pool.relaxed(self._weights, multipliers)
        last = self._last & (relaxed.weights > 0)
        known = np.bincount(self._part, last * relaxed.weights)
        pricing = self.pricers.price(relaxed, self._free, known)
        is_beaten = np.bincount(self._part, pricing.chosen * relaxed.weights) > known
        self._last = np.where(is_beaten[self._part], pricing.chosen, last)
        pricing = pricing._replace(chosen=self._last)
        return Point(pricing, self.rows.upper - self.rows.matrix @ pricing.chosen)

    def excluded(self, pricing: Pricing, run: Run) -> BoolArray:
        """Flag the vertices whose choice would bring the bound down to the incumbent."""
        pricers = self.pricers  # Probing solves each part once for each vertex.
        if pricers.can_probe and pricers.work < pricers.rounds * SLICE // 10:
            bounds = pricers.probe(pricing, self._free)
        else:
            bounds = pricing.bound + pricing.relaxed.margin + pricing.relaxed.weights.clip(max=0)
        flags = np.asarray(bounds < just_above(run.threshold))
        flags[run.best] = False
        return flags
