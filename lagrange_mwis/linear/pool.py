"""A pool of valid inequalities, of which a linear program holds those in use."""

import math
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, ranges
from lagrange_mwis.linear.cuts.family import VIOLATION
from lagrange_mwis.linear.program import Rows, stacked

PATIENCE = 3  # A row or a column leaves the program after so many nodes in which it was idle.
EPSILON = 2.0**-52


class Relaxed(NamedTuple):
    """The objective with rows moved into it: no set S weighs more than constant + weights(S)."""

    weights: AnyArray
    constant: float
    margin: float  # covers every rounding in that, and in one exact sum of its terms

    def bound(self, terms: AnyArray) -> float:
        """Bound the sets whose relaxed weight is at most the sum of these terms."""
        return math.fsum([self.constant, self.margin, *terms.tolist()])

    def towards(self, other: "Relaxed", share: float) -> "Relaxed":
        """Return the relaxation by multipliers that lie this share of the way to the other's."""
        size = sum(np.abs(each.weights).sum() + abs(each.constant) for each in (self, other))
        return Relaxed(
            (1 - share) * self.weights + share * other.weights,
            (1 - share) * self.constant + share * other.constant,
            max(self.margin, other.margin) + 2 * EPSILON * float(size),
        )


class Pool:
    """Inequalities a x <= b that hold for every solution.

    The rows in use stand last in the program, from row `first` on. The pool's first `pinned` rows
    never leave it.
    """

    def __init__(self, rows: Rows, first: int = 0, pinned: int = 0) -> None:
        self.rows, self._permanent, self._first, self._pinned = rows, rows.size, first, pinned
        self.reset()

    def reset(self) -> None:
        """Go back to the first rows, and drop the program."""
        # A dense graph has far more rows than a basis needs, so there they enter when violated.
        is_sparse = self._permanent <= 3 * self.rows.matrix.shape[1]
        self.active = np.arange(self._permanent if is_sparse else self._pinned)
        self._slack_for = np.zeros(len(self.active), np.int64)
        self.simplex: Any = None  # Its owner makes it, from `rows.select(active)`.

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"simplex": None}

    def recall(self, point: AnyArray) -> bool:
        """Bring in the stored rows that the point violates most, and say whether there were any."""
        violation = self.rows.matrix @ point - self.rows.upper
        violation[self.active] = 0
        violated = np.flatnonzero(violation > VIOLATION)
        if len(violated):
            worst = violated[np.argsort(-violation[violated], kind="stable")[: len(point) // 2 + 1]]
            self._activate(worst, self.rows.select(worst))
        return bool(len(violated))

    def store(self, cuts: Rows) -> None:
        """Keep new cuts, for `recall` to bring in."""
        self.rows = stacked([self.rows, cuts])

    def add(self, cuts: Rows) -> None:
        """Store new cuts, and bring them in."""
        self.store(cuts)
        self._activate(np.arange(self.rows.size - cuts.size, self.rows.size), cuts)

    def tidy(self, point: AnyArray) -> None:
        """Retire the rows that have long been slack, and forget old cuts when there are many."""
        slack = (self.rows.upper - self.rows.matrix @ point)[self.active] > VIOLATION
        slack[: self._pinned] = False
        self._slack_for = (self._slack_for + 1) * slack
        if (retired := self._slack_for >= PATIENCE).any():
            self.simplex.delete_rows(self._first + np.flatnonzero(retired))
            self.active, self._slack_for = self.active[~retired], self._slack_for[~retired]
        room = 10 * len(point) + 1000
        if self.rows.size > self._permanent + len(self.active) + 2 * room:
            kept = np.zeros(self.rows.size, np.bool_)
            kept[: self._permanent] = kept[-room:] = kept[self.active] = True
            self.rows = self.rows.select(np.flatnonzero(kept))
            self.active = (np.cumsum(kept) - 1)[self.active]

    def relaxed(self, weights: AnyArray, duals: AnyArray) -> Relaxed:
        """Move the rows in use into the objective, which is valid for any duals of at least 0.

        A relaxed weight has an error of one rounding for each of its terms, and `fsum` adds only
        one more (Neumaier and Shcherbina, 2004).
        """
        binding = np.flatnonzero(duals > 0)
        matrix, rows = self.rows.matrix, self.active[binding]
        starts, lengths = matrix.indptr[rows], matrix.indptr[rows + 1] - matrix.indptr[rows]
        entries = ranges(starts, lengths)
        columns = matrix.indices[entries]
        terms = matrix.data[entries] * duals[binding].repeat(lengths)
        sides = self.rows.upper[rows] * duals[binding]
        size = np.abs(sides).sum() + np.abs(terms).sum() + np.abs(weights).sum()
        return Relaxed(
            weights - np.bincount(columns, terms, len(weights)),
            math.fsum(sides.tolist()),
            float(2 * EPSILON * (np.bincount(columns).max(initial=0) + 4) * size),
        )

    def _activate(self, numbers: AnyArray, rows: Rows) -> None:
        self.simplex.add_rows(rows)
        self.active = np.append(self.active, numbers)
        self._slack_for = np.append(self._slack_for, np.zeros(len(numbers), np.int64))
