"""Linear programs as plain arrays."""

import copy
import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from lagrange_mwis.kernels.arrays import AnyArray, BoolArray

if TYPE_CHECKING:
    Matrix = sparse.csr_array[np.float64]
else:
    Matrix = sparse.csr_array

# Solvers have absolute tolerances near 1e-7 and take 1e20 for infinity.
_SAFE_RANGE = (2.0**-4, 2.0**26)
_TINY = 2.0**-20


class Rows(NamedTuple):
    """The constraints lower <= matrix @ x <= upper."""

    matrix: Matrix
    lower: AnyArray
    upper: AnyArray

    def __reduce__(self) -> tuple[Any, ...]:
        # SciPy notes facts on a matrix as it is read, which another thread may do meanwhile.
        return Rows, (copy.copy(self.matrix), self.lower, self.upper)

    @classmethod
    def at_most(cls, matrix: Matrix, upper: float | AnyArray) -> "Rows":
        """Make the rows matrix @ x <= upper."""
        return cls(
            matrix, np.full(matrix.shape[0], -np.inf), np.full(matrix.shape[0], upper, np.float64)
        )

    @classmethod
    def of_sets(
        cls, starts: AnyArray, members: AnyArray, n: int, upper: float | AnyArray
    ) -> "Rows":
        """Bound the sum over each of the sets members[starts[i] : starts[i + 1]]."""
        shape = len(starts) - 1, n
        return cls.at_most(sparse.csr_array((np.ones(len(members)), members, starts), shape), upper)

    @classmethod
    def none(cls, n: int) -> "Rows":
        """Make no rows on n variables."""
        return cls.of_sets(np.zeros(1, np.int32), np.empty(0, np.int32), n, 0)

    @classmethod
    def single(cls, values: Mapping[int, float], n: int, lower: float, upper: float) -> "Rows":
        """Make one row from its coefficients by column."""
        data, columns = (
            np.array(list(values.values()), np.float64),
            np.array(list(values), np.int64),
        )
        matrix = sparse.csr_array((data, columns, np.array([0, len(values)])), (1, n))
        return cls(matrix, np.array([lower], np.float64), np.array([upper], np.float64))

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.upper)

    def select(self, which: AnyArray) -> "Rows":
        """Keep the rows with these numbers."""
        return Rows(self.matrix[which], self.lower[which], self.upper[which])

    def widened(self, n: int) -> "Rows":
        """Append variables that no row holds, up to n in all."""
        arrays = self.matrix.data, self.matrix.indices, self.matrix.indptr
        return self._replace(matrix=sparse.csr_array(arrays, (self.size, n)))

    def halves(self) -> tuple["Rows", AnyArray]:
        """Restate each finite side as a x <= b, the upper first. Also returns the row of each."""
        both = [Rows.at_most(self.matrix, self.upper), Rows.at_most(-self.matrix, -self.lower)]
        row, is_lower = np.nonzero(np.isfinite(np.column_stack((self.upper, self.lower))))
        return stacked(both).select(row + self.size * is_lower), row

    def are_met_by(self, point: AnyArray, tolerance: float) -> BoolArray:
        """Flag the rows that the point meets, but for this share of the size of its terms."""
        sizes = abs(self.matrix.copy())  # `abs` sorts in place, and threads may share the rows.
        value, room = self.matrix @ point, tolerance * (1 + sizes @ np.abs(point))
        return np.asarray((self.lower - room <= value) & (value <= self.upper + room))


def stacked(groups: list[Rows]) -> Rows:
    """Put groups of rows one below the other."""
    if len(groups) == 1:
        return groups[0]
    matrices, lowers, uppers = zip(*groups, strict=True)
    return Rows(
        sparse.vstack(matrices, format="csr"), np.concatenate(lowers), np.concatenate(uppers)
    )


def entries(matrix: Matrix) -> Iterator[list[tuple[int, float]]]:
    """Yield the columns and values of each row."""
    return slices(matrix.indptr, matrix.indices, matrix.data)


def slices(
    starts: AnyArray, places: AnyArray, values: AnyArray
) -> Iterator[list[tuple[int, float]]]:
    """Yield the places and values from each start to the next."""
    for start, end in pairwise(starts):
        yield list(zip(places[start:end].tolist(), values[start:end].tolist(), strict=True))


class Program(NamedTuple):
    """Maximise costs @ x within the rows."""

    costs: AnyArray
    rows: Rows
    continuous: tuple[int, ...] = ()  # the variables that need not be integers
    ranges: AnyArray | None = None  # the lower bounds above the upper ones, unless all are 0..1

    def integrality(self) -> BoolArray:
        """Flag the integer variables."""
        return ~np.isin(np.arange(len(self.costs)), self.continuous)

    def box(self) -> AnyArray:
        """Return a row of lower bounds, and a row of upper bounds."""
        return unit_box(len(self.costs)) if self.ranges is None else self.ranges

    def binary(self) -> BoolArray:
        """Flag the variables that are 0 or 1."""
        lower, upper = self.box()
        return np.asarray(self.integrality() & (lower == 0) & (upper == 1))

    def within(self, columns: AnyArray, rows: AnyArray) -> "Program":
        """Keep the variables and the rows with these numbers."""
        kept, continuous = self.rows.select(rows), np.flatnonzero(~self.integrality()[columns])
        kept = kept._replace(matrix=kept.matrix[:, columns])
        return Program(self.costs[columns], kept, tuple(continuous), self.box()[:, columns])


def unit_box(count: int) -> AnyArray:
    """Return the bounds of variables in 0..1."""
    return np.repeat([[0.0], [1.0]], count, axis=1)


class Names(NamedTuple):
    """What a program's variables and constraints are called."""

    variables: list[str]
    constraints: list[str]


def coarsened(rows: Rows, box: AnyArray | None = None) -> tuple[Rows, AnyArray]:
    """Return well scaled rows that keep every point, and what each was divided by.

    A tiny term of a variable in 0..1 is left out, and the sides make room for it.
    """
    scales = np.ldexp(0.5, np.frexp(abs(rows.matrix).max(axis=1).toarray().ravel())[1])
    matrix = sparse.csr_array(sparse.diags_array(1 / scales) @ rows.matrix)
    tiny, reach = matrix.copy(), unit_box(matrix.shape[1]) if box is None else box
    is_in_unit = (reach[0] >= 0) & (reach[1] <= 1)
    tiny.data *= (np.abs(tiny.data) < _TINY) & is_in_unit[tiny.indices]
    lower = rows.lower / scales - tiny.maximum(0).sum(axis=1)
    upper = rows.upper / scales - tiny.minimum(0).sum(axis=1)
    return Rows(matrix - tiny, lower, upper), scales


def safe_scale(values: AnyArray) -> float:
    """Return the power of two to divide by, so that a solver can work with these coefficients."""
    largest, (low, high) = float(np.abs(values).max(initial=0)), _SAFE_RANGE
    if largest == 0 or low <= largest <= high:
        return 1.0
    return math.ldexp(1, max(math.frexp(largest)[1] - int(math.log2(high)), -1074))


def lifting_scale(values: AnyArray) -> float:
    """Do the same, but make the largest at least 1, so that a solver's gap is a small share."""
    if 0 < (largest := float(np.abs(values).max(initial=0))) < 1:
        return math.ldexp(0.5, math.frexp(largest)[1])
    return safe_scale(values)
