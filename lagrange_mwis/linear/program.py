"""Linear programs over variables in 0..1, as plain arrays."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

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
_ROUNDING = 2e-12  # of a row's size; it covers what a constraint with rounded floats is forgiven


class Rows(NamedTuple):
    """The constraints lower <= matrix @ x <= upper."""

    matrix: Matrix
    lower: AnyArray
    upper: AnyArray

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
    continuous: tuple[int, ...] = ()  # the variables that need not be binary

    def integrality(self) -> BoolArray:
        """Flag the binary variables."""
        return ~np.isin(np.arange(len(self.costs)), self.continuous)


class Names(NamedTuple):
    """What a program's variables and constraints are called."""

    variables: list[str]
    constraints: list[str]


def dual_bound(program: Program, duals: AnyArray) -> float:
    """Bound the program by weak duality, which holds for any duals."""
    duals, sides = _with_sides(program.rows, duals)
    return float(duals @ sides + (program.costs - duals @ program.rows.matrix).clip(min=0).sum())


def proves_infeasible(rows: Rows, ray: AnyArray | None) -> bool:
    """Check a solver's proof: by these duals, costs of 0 have a bound that is clearly below 0."""
    if ray is None or not np.isfinite(ray).all():
        return False
    ray, sides = _with_sides(rows, ray)
    size = np.abs(ray) @ (np.abs(sides) + abs(rows.matrix).sum(axis=1))
    return bool(dual_bound(Program(np.zeros(rows.matrix.shape[1]), rows), ray) < -_ROUNDING * size)


def _with_sides(rows: Rows, duals: AnyArray) -> tuple[AnyArray, AnyArray]:
    """Pair each dual with the side that it prices. Both are 0 if the row lacks that side."""
    sides = np.where(duals > 0, rows.upper, rows.lower)
    usable = np.isfinite(sides)
    return np.where(usable, duals, 0), np.where(usable, sides, 0)


def coarsened(rows: Rows) -> tuple[Rows, AnyArray]:
    """Return well scaled rows that keep every point, and what each was divided by.

    A term that is tiny beside its row's largest is left out, and the sides make room for it.
    """
    scales = np.ldexp(0.5, np.frexp(abs(rows.matrix).max(axis=1).toarray().ravel())[1])
    matrix = sparse.csr_array(sparse.diags_array(1 / scales) @ rows.matrix)
    tiny = matrix.copy()
    tiny.data *= np.abs(tiny.data) < _TINY
    lower = rows.lower / scales - tiny.maximum(0).sum(axis=1)
    upper = rows.upper / scales - tiny.minimum(0).sum(axis=1)
    return Rows(matrix - tiny, lower, upper), scales


def safe_scale(values: AnyArray) -> float:
    """Return the power of two to divide by, so that a solver can work with these coefficients."""
    largest, (low, high) = float(np.abs(values).max(initial=0)), _SAFE_RANGE
    if largest == 0 or low <= largest <= high:
        return 1.0
    return math.ldexp(1, max(math.frexp(largest)[1] - int(math.log2(high)), -1074))
