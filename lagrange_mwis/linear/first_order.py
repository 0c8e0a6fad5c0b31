"""Packing programs of any size, solved roughly by a first-order method from any start.

The program is to maximise w x within A x <= b and 0 <= x <= 1, where A has no negative entry. The
method is the primal-dual hybrid gradient with diagonal steps (Pock and Chambolle, 2011), reflected
and anchored as in Lu and Yang, Restarted Halpern PDHG for linear programming (2024). It needs only
products with A, and a few more rows hardly set it back.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, offsets
from lagrange_mwis.kernels.jit import inlined, kernel, vectorised
from lagrange_mwis.linear.program import Matrix
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

_LANES = 4  # rows of about equal length are multiplied side by side, which spares branches


class _Side(NamedTuple):
    """The variables or the multipliers, with the matrix that has a row for each of them.

    Each moves by its step times (gain - matrix @ other side), within 0 and `most`.
    """

    starts: Int64Array  # of each group of `_LANES` rows, whose entries alternate
    places: AnyArray
    entries: AnyArray
    gains: AnyArray
    steps: AnyArray
    most: float
    values: AnyArray
    anchor: AnyArray
    moved: AnyArray  # the values after a plain step
    mirrored: AnyArray  # the values, reflected in those
    products: AnyArray


class FirstOrder:
    """A program with a point and duals. No row or column may be empty.

    `balance` is about how far the point should move for each unit that the duals move.
    """

    def __init__(
        self, matrix: Matrix, upper: AnyArray, point: AnyArray, duals: AnyArray, balance: float
    ) -> None:
        self._rows = rows = np.argsort(np.diff(matrix.indptr), kind="stable")
        lengths = np.bincount(matrix.indices, minlength=len(point))
        self._columns = columns = np.argsort(lengths, kind="stable")
        by_column = matrix[rows].T.tocsr()[columns]
        by_row = by_column.T.tocsr()
        sums = by_row @ np.ones(len(point))
        shares: AnyArray = np.diff(by_row.indptr) / sums  # They bring each row's mean entry to 1.
        self._primal = _side(by_column, balance / np.asarray(by_column @ shares), 1, point[columns])
        self._dual = _side(-by_row, shares / sums / balance, np.inf, duals[rows])
        self._dual.gains[: len(rows)] = -upper[rows]
        self.iteration_work = matrix.nnz + sum(matrix.shape) + 200

    @property
    def point(self) -> AnyArray:
        """The values of the variables. They may violate rows a little."""
        return _in_order(self._primal, self._columns)

    @property
    def duals(self) -> AnyArray:
        """The multipliers of the rows, which are at least 0."""
        return _in_order(self._dual, self._rows)

    def improve(self, weights: AnyArray, iterations: int) -> Steps[None]:
        """Restart from the point and duals so far, for these weights."""
        self._primal.gains[: len(weights)] = weights[self._columns]
        for side in (self._primal, self._dual):
            side.values[:] = side.anchor[:] = side.moved
        for first in range(0, iterations, batch := SLICE // self.iteration_work + 1):
            _iterate(self._primal, self._dual, first, last := min(first + batch, iterations))
            yield (last - first + 2) * self.iteration_work + 30_000


def _in_order(side: _Side, order: Int64Array) -> AnyArray:
    values = np.empty(len(order))
    values[order] = side.moved[: len(order)]
    return values


def _side(matrix: Matrix, steps: AnyArray, most: float, start: AnyArray) -> _Side:
    """Lay out a matrix whose rows come by increasing length."""
    count, lengths = matrix.shape[0], np.diff(matrix.indptr)
    starts = offsets(_LANES * np.maximum.reduceat(lengths, np.arange(0, count, _LANES)))
    numbers = np.arange(count)
    firsts = starts[numbers // _LANES] + numbers % _LANES - _LANES * matrix.indptr[:-1]
    targets = firsts.repeat(lengths) + _LANES * np.arange(matrix.nnz)
    places, entries = np.zeros(starts[-1], np.uint32), np.zeros(starts[-1], np.float32)
    places[targets], entries[targets] = matrix.indices, matrix.data
    vectors = np.zeros((7, _LANES * (len(starts) - 1)), np.float32)
    vectors[1, :count], vectors[4, :count] = steps, start
    return _Side(starts, places, entries, *vectors[:2], np.float32(most), *vectors[2:])  # type: ignore[call-arg]


@kernel
def _iterate(primal: _Side, dual: _Side, first: int, last: int) -> None:
    for iteration in range(first, last):
        pull = np.float32(1 / (iteration + 2))
        _multiply(primal, dual.values)
        _move(primal, pull)
        _multiply(dual, primal.mirrored)
        _move(dual, pull)


@inlined
def _multiply(side: _Side, other: AnyArray) -> None:
    places, entries = side.places, side.entries
    for group in range(len(side.starts) - 1):
        a = b = c = d = np.float32(0)
        k, end = side.starts[group], side.starts[group + 1]
        while k < end:
            a += entries[k] * other[places[k]]
            b += entries[k + 1] * other[places[k + 1]]
            c += entries[k + 2] * other[places[k + 2]]
            d += entries[k + 3] * other[places[k + 3]]
            k += _LANES
        row = _LANES * group
        side.products[row], side.products[row + 1] = a, b
        side.products[row + 2], side.products[row + 3] = c, d


@vectorised
def _move(side: _Side, pull: np.float32) -> None:
    """Step, reflect, and go back a little towards the anchor."""
    least = np.float32(1e-20)  # Below it lie numbers on which processors are very slow.
    for i in range(len(side.values)):
        moved = side.values[i] + side.steps[i] * (side.gains[i] - side.products[i])
        moved = moved if moved > least else np.float32(0)
        side.moved[i] = moved if moved < side.most else side.most
    for i in range(len(side.values)):
        side.mirrored[i] = mirrored = side.moved[i] + side.moved[i] - side.values[i]
        side.values[i] = mirrored + pull * (side.anchor[i] - mirrored)
