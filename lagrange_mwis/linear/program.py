"""Linear programs over variables in 0..1, as plain arrays."""

import math
from collections.abc import Mapping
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
    matrix, lower, upper = program.rows
    sides = np.where(duals > 0, upper, lower)
    usable = np.isfinite(sides)
    duals, sides = np.where(usable, duals, 0), np.where(usable, sides, 0)
    return float(duals @ sides + (program.costs - duals @ matrix).clip(min=0).sum())


def safe_scale(values: AnyArray) -> float:
    """Return the power of two to divide by, so that a solver can work with these coefficients."""
    largest, (low, high) = float(np.abs(values).max(initial=0)), _SAFE_RANGE
    if largest == 0 or low <= largest <= high:
        return 1.0
    return math.ldexp(1, max(math.frexp(largest)[1] - int(math.log2(high)), -1074))
