"""Bounds from duals in exact integers, for a gap that floats cannot tell from zero."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.linear.program import Rows

_HEADROOM = 2**10  # Terms are capped at this many gaps, so that fractions of them still count.


class ExactDual:
    """Integer multipliers on rows a x <= b. No set S weighs more than constant + reduced(S).

    All of it is in units of 2**-shift. Rows with fractional coefficients get no multiplier.
    """

    def __init__(self, rows: Rows, weights: AnyArray, duals: AnyArray, shift: int = 0) -> None:
        fractional = rows.matrix.copy()
        fractional.data %= 1
        used = np.flatnonzero((duals > 0) & (fractional.sum(axis=1) + rows.upper % 1 == 0))
        self._rows, self._n = rows.select(used), len(weights)
        self._used, self._size = used, rows.size
        self._multipliers = _integers(np.rint(np.ldexp(duals[used], shift)))
        self.constant = int(self._multipliers @ _integers(self._rows.upper))
        self.reduced = (weights.astype(object) << shift) - self._charged(self._multipliers)

    def compressed(self, included: BoolArray, free: BoolArray, threshold: int) -> "Compressed":
        """Return small weights for the sets that hold the included vertices and any free ones.

        A set falls short of the bound by the multipliers of its slack rows, and by the reduced
        costs that it goes against. Whatever exceeds the gap rules it out, however large it is, so
        all these terms can be capped. The optimal basis stays the same, but is now found and
        priced to the last unit. This is iterative refinement (Gleixner, Steffy and Wolter, 2016).
        """
        reduced = self.reduced * free
        bound = self.constant + self.reduced[included].sum() + reduced.clip(min=0).sum()
        cap = _HEADROOM * max(bound - threshold, 1)
        multipliers, reduced = self._multipliers.clip(max=cap), reduced.clip(-cap, cap)
        own_bound = multipliers @ _integers(self._rows.upper) + reduced.clip(min=0).sum()
        set_aside = np.zeros(self._size, object)
        set_aside[self._used] = self._multipliers - multipliers
        return Compressed(self._charged(multipliers) + reduced, int(bound - own_bound), set_aside)

    def _charged(self, multipliers: AnyArray) -> AnyArray:
        matrix, sums = self._rows.matrix, np.zeros(self._n, object)
        terms = multipliers.repeat(np.diff(matrix.indptr)) * _integers(matrix.data)
        np.add.at(sums, matrix.indices, terms)
        return sums


class Compressed(NamedTuple):
    """No set S of a node weighs more than offset + weights(S)."""

    weights: AnyArray  # Python integers, or int64
    offset: int
    set_aside: AnyArray | int = 0  # by row: the part of its multiplier that went into the offset


def _integers(values: AnyArray) -> AnyArray:
    return np.array(list(map(int, values.tolist())), object)
