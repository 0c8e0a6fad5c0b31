"""The cut pool, and the linear program on those of its rows that are in use."""

import math
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.core.arrays import AnyArray, Int64Array, ranges
from lagrange_mwis.core.run import Run
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.cuts.family import VIOLATION
from lagrange_mwis.linear.program import Program, Rows, safe_scale, stacked

_PATIENCE = 3  # A row leaves the program after so many nodes in which it was slack.
_EPSILON = 2.0**-52


class Estimate(NamedTuple):
    """What a linear program says of a node. It is valid however inexact the solver was."""

    point: AnyArray
    value: float  # no independent set within the node's bounds weighs more
    reduced_costs: AnyArray  # moving a free vertex against its cost lowers that by the cost's size


class Pool:
    """Inequalities that hold for every independent set of one graph."""

    def __init__(self, weights: Int64Array, rows: Rows) -> None:
        self._weights, self._scale = weights.astype(np.float64), safe_scale(weights)
        self._rows, self._permanent = rows, rows.size
        # A dense graph has far more rows than a basis needs, so there they enter when violated.
        self._active = np.arange(rows.size if rows.size <= 3 * len(weights) else 0)
        self._slack_for = np.zeros(len(self._active), np.int64)
        self._simplex: Any = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_simplex": None}

    def solve(self, lower: AnyArray, upper: AnyArray, run: Run) -> Estimate:
        """Solve within these bounds, from the last basis, or stop early if that prunes."""
        if self._simplex is None:
            program = Program(self._weights / self._scale, self._rows.select(self._active))
            self._simplex = backend("highs").Simplex(program)
        self._simplex.set_bounds(lower, upper)
        for cutoff in ((run.threshold + 0.9) / self._scale, -math.inf):
            status, point, duals = self._simplex.solve(cutoff, lambda: run.stopped)
            estimate = self._estimate(point, duals * self._scale, lower, upper)
            if status == "optimal" or estimate.value < run.threshold + 1 or run.stopped:
                break
        return estimate

    def recall(self, point: AnyArray) -> bool:
        """Bring in the stored rows that the point violates most, and say whether there were any."""
        violation = self._rows.matrix @ point - self._rows.upper
        violation[self._active] = 0
        violated = np.flatnonzero(violation > VIOLATION)
        if len(violated):
            worst = violated[np.argsort(-violation[violated], kind="stable")[: len(point) // 2 + 1]]
            self._activate(worst, self._rows.select(worst))
        return bool(len(violated))

    def add(self, cuts: Rows) -> None:
        """Store new cuts, and bring them in."""
        first, self._rows = self._rows.size, stacked([self._rows, cuts])
        self._activate(np.arange(first, self._rows.size), cuts)

    def tidy(self, point: AnyArray) -> None:
        """Retire the rows that have long been slack, and forget old cuts when there are many."""
        slack = (self._rows.upper - self._rows.matrix @ point)[self._active] > VIOLATION
        self._slack_for = (self._slack_for + 1) * slack
        if (retired := self._slack_for >= _PATIENCE).any():
            self._simplex.delete_rows(np.flatnonzero(retired))
            self._active, self._slack_for = self._active[~retired], self._slack_for[~retired]
        room = 10 * len(point) + 1000
        if self._rows.size > self._permanent + len(self._active) + 2 * room:
            kept = np.zeros(self._rows.size, np.bool_)
            kept[: self._permanent] = kept[-room:] = kept[self._active] = True
            self._rows = self._rows.select(np.flatnonzero(kept))
            self._active = (np.cumsum(kept) - 1)[self._active]

    def _activate(self, numbers: AnyArray, rows: Rows) -> None:
        self._simplex.add_rows(rows)
        self._active = np.append(self._active, numbers)
        self._slack_for = np.append(self._slack_for, np.zeros(len(numbers), np.int64))

    def _estimate(
        self, point: AnyArray, duals: AnyArray, lower: AnyArray, upper: AnyArray
    ) -> Estimate:
        """Recompute the bound from the duals, which is valid for any duals of at least 0.

        The margin covers every rounding in it (Neumaier and Shcherbina, 2004). A reduced cost has
        an error of one rounding for each of its terms, and `fsum` adds only one more.
        """
        if len(duals) != len(self._active) or not np.isfinite(duals).all():
            point, duals = lower, np.zeros(len(self._active))
        binding = duals > 0
        matrix, rows = self._rows.matrix, self._active[binding]
        starts, lengths = matrix.indptr[rows], matrix.indptr[rows + 1] - matrix.indptr[rows]
        entries = ranges(starts, lengths)
        columns, terms = (
            matrix.indices[entries],
            matrix.data[entries] * duals[binding].repeat(lengths),
        )
        reduced = self._weights - np.bincount(columns, terms, len(point))
        sides = self._rows.upper[rows] * duals[binding]
        value = math.fsum(np.append(sides, reduced * np.where(reduced > 0, upper, lower)).tolist())
        size = np.abs(sides).sum() + np.abs(terms).sum() + self._weights.sum()
        margin = 2 * _EPSILON * (np.bincount(columns).max(initial=0) + 4) * size
        return Estimate(point.clip(0, 1), value + float(margin), reduced)
