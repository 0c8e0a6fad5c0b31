"""The restricted master, as the simplex method sees it, with its pool of columns.

It keeps a variable x[v] for each vertex, which is at most the sum of the columns that hold v, and
states the linking rows on these. So a column is as short as its set, a new row changes no column,
and branching only moves bounds: a column then stands for its vertices that are still free.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lagrange_mwis.decomposition.columns.pool import ColumnPool, Columns, Entries
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.pool import Pool, Relaxed
from lagrange_mwis.linear.program import Program, Rows, stacked
from lagrange_mwis.linear.tree import FREE, IN
from lagrange_mwis.runs.run import Run

_COST_BITS = 10  # of the largest cost that the solver sees
_PENALTY = 2.0**26  # for breaking a side constraint by its smallest coefficient
_GAIN = 1e-7  # A column that gains less, in the solver's units, does not improve the master.


class Solution(NamedTuple):
    """An optimum of the restricted master, in the units of its weights."""

    value: float
    point: AnyArray  # by vertex
    relaxed: Relaxed  # by the duals of the side constraints and the linking rows
    vertex_duals: AnyArray  # by vertex: the dual of the row that ties it to the columns
    convexity_duals: AnyArray  # by part: the dual of its convexity row
    row_duals: AnyArray  # of the pool's rows in use
    violation: float  # of the side constraints
    optimal: bool


class Master:
    """The linear program over the known columns.

    Side constraints may be broken at a penalty, so that it always has a solution. If `exact`, x[v]
    equals the sum of its columns, and the program is the restricted master of the dissertation.
    """

    def __init__(
        self,
        weights: AnyArray,
        partition: Partition,
        rows: tuple[Rows, Rows],  # the side constraints, and the linking rows
        options: Options,
        solver: str,
        exact: bool,
    ) -> None:
        self._weights, self._options, self.exact = weights, options, exact
        n, sides = len(weights), rows[0]
        self._n, self._first_row = n, n + partition.count
        self._scale = math.ldexp(1, max(math.frexp(np.abs(weights).max())[1] - _COST_BITS, -1074))
        self.pool = Pool(stacked(list(rows)), self._first_row, pinned=sides.size)

        # The variables: x, a slack in the row of each vertex that is fixed in, the
        # violations, and then the columns in use.
        ties = sparse.csr_array(sparse.eye_array(self._first_row, n))
        upper = np.append(np.zeros(n), np.ones(partition.count))
        lower = np.where((upper == 0) & exact, 0, -np.inf)
        in_use = self.pool.rows.select(self.pool.active)
        program = Program(weights / self._scale, stacked([Rows(ties, lower, upper), in_use]))
        self.pool.simplex = self._simplex = backend(solver).Simplex(program)
        units = [_unit_of(row) for row in np.abs(sides.matrix.toarray())]
        self._simplex.add_columns(
            np.append(np.zeros(n), np.full(sides.size, -_PENALTY)),
            np.arange(n + sides.size + 1),
            np.append(np.arange(n), self._first_row + np.arange(sides.size)),
            -np.append(np.ones(n), units),
        )
        self._first_column = 2 * n + sides.size

        self._known = ColumnPool(partial(_entries, n))
        self._known.attach(self._simplex, self._first_column)
        self.restrict(np.full(n, FREE))

    @property
    def columns(self) -> Columns:
        """All that are known."""
        return self._known.columns

    def restrict(self, fixed: AnyArray) -> None:
        """Fix vertices in and out, and free all others."""
        self._lower = included = (fixed == IN).astype(np.float64)
        upper = included + 2 * (fixed == FREE)  # A bound of 1 would hide the duals.
        self._simplex.set_bounds(np.tile(included, 2), np.append(upper, included))

    def solve(self, run: Run) -> Solution:
        """Solve over the columns and rows in use."""
        if not self._options.warm_start:
            self._simplex.forget_basis()
        status, values, duals = self._simplex.solve(run=run)
        n, rows = self._n, self._first_row + len(self.pool.active)
        if len(duals) != rows or not np.isfinite(duals).all() or not np.isfinite(values).all():
            values, duals = np.append(self._lower, np.zeros(n)), np.zeros(rows)
        duals, violation = duals * self._scale, float(values[2 * n : self._first_column].sum())
        return Solution(
            float(self._weights @ values[:n]) - violation * _PENALTY * self._scale,
            values[:n].clip(0, 1) + 0.0,
            self.pool.relaxed(self._weights, duals[self._first_row :]),
            duals[:n],
            duals[n : self._first_row],
            duals[self._first_row :],
            violation,
            status == "optimal",
        )

    def store(self, columns: Columns, for_use: bool) -> int:
        """Put columns in the pool, and count those that this brings into use."""
        numbers = self._known.store(columns, columns.keys())
        return self._known.use(numbers) if for_use else 0

    def improve(self, solution: Solution, columns: Columns | None = None) -> int:
        """Bring in the best improving columns of these, or of the pool, and count them."""
        candidates = self.columns if columns is None else columns
        gains = self._gains(solution, candidates)
        if columns is None:
            gains[self._known.in_use] = 0
        if not len(best := np.flatnonzero(gains > _GAIN * self._scale)):
            return 0
        best = best[np.lexsort((-gains[best], candidates.parts[best]))]
        parts = candidates.parts[best]
        rank = np.arange(len(best)) - np.searchsorted(parts, parts)
        best = best[rank < self._options.columns_per_round]
        return self._known.use(best) if columns is None else self.store(columns.select(best), True)

    def tidy(self, solution: Solution) -> None:
        """Retire the rows and columns that have long been idle, and forget the oldest of many."""
        self.pool.tidy(solution.point)
        if not self._options.column_pool:
            return
        self._known.retire(self._gains(solution, self.columns) < -_GAIN * self._scale)
        size, room = self.columns.size, 10 * self._n
        if size > len(self._known.in_use) + 2 * room:
            self._known.forget_all_but(np.arange(size) >= size - room)

    @staticmethod
    def _gains(solution: Solution, columns: Columns) -> AnyArray:
        return np.asarray(
            columns.sums(solution.vertex_duals) - solution.convexity_duals[columns.parts]
        )


def _entries(n: int, columns: Columns) -> Entries:
    """Put each column in the rows that tie its vertices, and in its part's convexity row."""
    rows = np.insert(columns.members, columns.starts[1:], n + columns.parts)
    return columns.starts + np.arange(columns.size + 1), rows, np.where(rows < n, -1.0, 1.0)


def _unit_of(sizes: AnyArray) -> float:
    """Return a row's smallest coefficient, unless the solver would take that for 0."""
    return max(float(sizes[sizes > 0].min(initial=sizes.max() or 1)), 1e-8 * sizes.max())
