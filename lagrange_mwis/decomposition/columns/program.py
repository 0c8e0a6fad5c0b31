"""The linear program of a `Master`, in numbers that a solver can take.

Solvers have absolute tolerances. So each row is divided by its typical coefficient, the amounts by
the least that a row needs, and the costs by a typical one. The first variables make up for missing
columns, at a penalty.
"""

import math
from collections.abc import Hashable
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from lagrange_mwis.decomposition.columns.pool import ColumnPool, Columns, Entries
from lagrange_mwis.driver.interrupts import interruptible
from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, offsets
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.backends.interface import NumericalError
from lagrange_mwis.linear.program import Program, Rows
from lagrange_mwis.runs.limits import Limits

PENALTIES = 1e2, 1e4, 1e6  # for a unit of a row's demand that no column meets, in largest costs
_TOLERANCE = 1e-7  # the solver's
_NOISE = 1e-12  # of the largest dual
_COST_SPAN, _ROW_SPAN, _NEED_SPAN = 1e10, 1e9, 1e12  # from the smallest size to the largest
_LARGEST_NEED = 1e8  # that the solver sees
_SPARE = 10_000  # removed columns that are kept, in case they come back


class Optimum(NamedTuple):
    """A solution over the columns that were known at one moment, in the caller's units."""

    value: float
    feasible: bool
    optimal: bool
    amounts: dict[Any, float]  # by the key of a column
    duals: AnyArray
    costs: AnyArray  # by the number of a column
    edition: int  # of the numbering of rows and columns


class RestrictedProgram:
    """It maximises if `sign` is 1, and minimises if that is -1. `costs` holds its columns."""

    def __init__(self, sign: int) -> None:
        self.sign, self.costs = sign, dict[Hashable, float]()
        self.labels: list[Hashable] = []  # of the rows
        self.edition = 0
        self._demands: list[float] = []
        self._kinds: list[str] = []
        self._pool, self._waiting = ColumnPool(self._entries), dict[Hashable, dict[int, float]]()
        self._simplex: Any = None
        self._units, self._amount = np.empty(0), 1.0
        self._is_current = False  # whether the units fit the rows and the columns

    @property
    def demands(self) -> AnyArray:
        """The side of each row."""
        return np.array(self._demands)

    def knows(self, key: Hashable) -> bool:
        """Say whether a column's coefficients are stored, even if it was removed."""
        return key in self._pool.numbers or key in self._waiting

    def store(self, key: Hashable, coefficients: dict[int, float]) -> None:
        """Keep a column's coefficients by row. It counts once it has a cost."""
        self._waiting[key] = coefficients or {0: 0.0}

    def stored(self) -> list[Any]:
        """List the keys of the stored columns by number."""
        if waiting := list(self._waiting.values()):
            rows = np.fromiter(chain.from_iterable(waiting), np.int64)
            values = np.fromiter(chain.from_iterable(map(dict.values, waiting)), np.float64)
            starts = offsets(np.array(list(map(len, waiting))))
            columns = Columns(starts, rows, values, np.zeros(len(waiting), np.int64))
            self._pool.store(columns, self._waiting)
            self._waiting, self._is_current = {}, False
        return self._pool.keys

    def add_row(self, label: Hashable, demand: float, kind: str, values: list[float]) -> None:
        """Append a row, given its coefficient in each of the `stored` columns."""
        if values:
            self._pool.columns = self._pool.columns.extended(len(self.labels), np.array(values))
        self.labels.append(label)
        self._demands.append(demand)
        self._kinds.append(kind)
        self._is_current, self.edition = False, self.edition + 1

    def gains(self, duals: AnyArray) -> tuple[AnyArray, AnyArray, AnyArray]:
        """Return by column its cost, its gain for a unit, and the size of that gain's terms.

        All three are NaN for a column that was removed.
        """
        costs, columns = self._costs_by_number(), self._pool.columns
        sizes = columns._replace(values=np.abs(columns.values)).sums(np.abs(duals))
        return costs, self.sign * (costs - columns.sums(duals)), sizes + np.abs(costs)

    def is_improved(self, optimum: Optimum) -> bool:
        """Say whether the columns and rows that came later may give another optimum."""
        if optimum.edition != self.edition:
            return True
        costs, known = self._costs_by_number(), len(optimum.costs)
        gains = self.sign * (costs - self._pool.columns.sums(optimum.duals))
        gains[:known][costs[:known] == optimum.costs] = 0
        return bool((gains > _TOLERANCE * _cost_sizes(costs)[0]).any())

    def is_empty(self) -> BoolArray:
        """Flag the rows in which no stored column has a coefficient."""
        self.stored()
        columns = self._pool.columns
        return ~np.isin(np.arange(len(self.labels)), columns.members[columns.values != 0])

    def solve(self, penalty: float, limits: Limits) -> Optimum:
        """Solve from the last basis. If the time runs out, the solution has no column."""
        costs, pool, count = self._prepare(), self._pool, len(self.labels)
        pool.use(np.flatnonzero(is_present := ~np.isnan(costs)))
        scale, largest = _cost_sizes(costs)
        in_use = self.sign * np.where(is_present, costs, 0)[pool.in_use] / scale
        objective = np.append(np.full(count, -penalty * largest / scale), in_use)
        upper = np.where(np.append(self._shortfall > 0, is_present[pool.in_use]), np.inf, 0)
        self._simplex.set_costs(objective)
        self._simplex.set_bounds(np.zeros(len(upper)), upper)
        status, values, duals = self._simplex.solve(run=limits)
        if status != "optimal" and not limits.stopped:
            self._simplex.forget_basis()
            status, values, duals = self._simplex.solve(run=limits)
        if status != "optimal":
            self._require_time_out(self._simplex, limits)
            values, duals = np.append(self._shortfall, np.zeros(len(in_use))), np.zeros(count)

        is_wrong_way = np.where(duals > 0, np.isinf(self._sides[1]), np.isinf(self._sides[0]))
        duals[is_wrong_way | (np.abs(duals) < _NOISE * min(np.abs(duals).max(), 1))] = 0
        amounts = np.zeros(len(costs))
        amounts[pool.in_use] = self._amount * values[count:] * (values[count:] > _TOLERANCE / 100)
        duals = self.sign * scale * duals / self._units + 0.0
        value = self.sign * scale * self._amount * float(objective @ values) + 0.0
        feasible = self._admits(amounts, 10 * _TOLERANCE, self._amount)
        if status == "optimal" and not is_present[pool.in_use].all():
            is_basic = np.zeros(len(costs), np.bool_)
            is_basic[pool.in_use] = self._simplex.basic()[count : len(upper)]
            pool.retire(~is_present & ~is_basic)
        used = self._by_key(amounts)
        return Optimum(value, feasible, status == "optimal", used, duals, costs, self.edition)

    def solve_in_integers(self, limits: Limits) -> Optimum:
        """Find the best whole amounts. Without any that meet the rows, the value is infinite."""
        costs = self._prepare()
        present, amounts = np.flatnonzero(~np.isnan(costs)), np.zeros(len(costs))
        columns, is_proved = self._pool.columns.select(present), True
        lower, upper = self._sides
        is_whole = np.ones(len(lower), np.bool_)
        is_whole[columns.members[columns.values % 1 != 0]] = False
        lower = np.where(is_whole, np.ceil(lower * (1 - 1e-15 * np.sign(lower))), lower)
        upper = np.where(is_whole, np.floor(upper * (1 + 1e-15 * np.sign(upper))), upper)
        if len(present) and (lower <= upper).all():
            rows = Rows(sparse.csr_array((len(lower), 0)), lower / self._units, upper / self._units)
            simplex = backend("highs").Simplex(Program(np.empty(0), rows))
            objective = self.sign * costs[present] / _cost_sizes(costs)[0]
            simplex.add_columns(objective, *self._entries(columns))
            with interruptible(limits.interrupt):
                is_proved, point = simplex.solve_in_integers(limits)
            if limits.interrupt.is_set():
                raise KeyboardInterrupt
            if not is_proved:
                self._require_time_out(simplex, limits)
            if point is not None:
                amounts[present] = np.rint(point)
                if not self._admits(amounts, _TOLERANCE / 100, 0):
                    raise NumericalError("The solver's whole amounts break a row. Rescale it.")
        feasible = self._admits(amounts, _TOLERANCE / 100, 0)
        value = math.fsum(costs[present] * amounts[present]) if feasible else -self.sign * math.inf
        used = self._by_key(amounts)
        return Optimum(value, feasible, is_proved, used, np.empty(0), costs, self.edition)

    def _costs_by_number(self) -> AnyArray:
        cost_of = self.costs.get
        return np.array([cost_of(key, math.nan) for key in self.stored()], np.float64)

    def _by_key(self, amounts: AnyArray) -> dict[Any, float]:
        return {self._pool.keys[j]: float(amounts[j]) for j in np.flatnonzero(amounts).tolist()}

    def _admits(self, amounts: AnyArray, tolerance: float, least_amount: float) -> bool:
        """Check each row, to within a share of its terms."""
        columns, (lower, upper) = self._pool.columns, self._sides
        terms = columns.values * amounts.repeat(np.diff(columns.starts))
        sums, sizes = (np.bincount(columns.members, t, len(lower)) for t in (terms, np.abs(terms)))
        slack = tolerance * (sizes + least_amount * self._units * (self._shortfall == 0))
        return bool(((lower - slack <= sums) & (sums <= upper + slack)).all())

    def _entries(self, columns: Columns) -> Entries:
        return columns.starts, columns.members, columns.values / self._units[columns.members]

    def _prepare(self) -> AnyArray:
        """Load the simplex afresh if the rows or their units have changed. Returns the costs."""
        costs, pool = self._costs_by_number(), self._pool
        if len(costs) - len(self.costs) > len(pool.in_use) + _SPARE:
            pool.forget_all_but(~np.isnan(costs))
            costs, self.edition = self._costs_by_number(), self.edition + 1
        if not self._is_current:
            units, amount = self._scales(pool.columns, costs)
            if amount != self._amount or not np.array_equal(units, self._units):
                self._units, self._amount = units, amount
                self._load(self.demands, np.array(self._kinds))
            self._is_current = True
        return costs

    def _scales(self, columns: Columns, costs: AnyArray) -> tuple[AnyArray, float]:
        """Return the unit of each row, and that of the amounts."""
        is_counted = ~np.isnan(costs).repeat(np.diff(columns.starts)) & (columns.values != 0)
        rows, sizes = columns.members[is_counted], np.abs(columns.values[is_counted])
        demands = np.abs(self.demands)
        least, most = np.full(len(demands), np.inf), np.zeros(len(demands))
        np.minimum.at(least, rows, sizes)
        np.maximum.at(most, rows, sizes)
        if (is_wide := most / _ROW_SPAN > least).any():
            raise InputError(
                f"The coefficients of the row {self.labels[is_wide.argmax()]!r} differ by a factor "
                f"of more than {_ROW_SPAN:g}, which no solver can follow. Round the least to 0."
            )
        units, is_filled = np.ones(len(demands)), most > 0
        units[is_filled] = _round_size(np.sqrt(least[is_filled]) * np.sqrt(most[is_filled]))
        needs = (demands / units)[is_filled & (demands > 0)]
        low, high = (needs.min(), needs.max()) if len(needs) else (1.0, 1.0)
        if high / _NEED_SPAN > low:
            raise InputError(
                f"The demands, divided by their rows' coefficients, differ by a factor of more "
                f"than {_NEED_SPAN:g}, which no solver can follow. Round the least to 0."
            )
        amount = float(_round_size(max(low, high / _LARGEST_NEED)))
        is_unmet = ~is_filled & (demands > 0)
        units[is_unmet] = _round_size(demands[is_unmet] / amount)
        return units, amount

    def _load(self, demands: AnyArray, kinds: AnyArray) -> None:
        lower = np.where(kinds == "packing", -np.inf, demands)
        upper = np.where(kinds == "covering", np.inf, demands)
        self._sides = lower, upper
        lower, upper = (side / self._units / self._amount for side in self._sides)
        self._shortfall = np.maximum(lower, -upper).clip(min=0)
        slacks = sparse.csr_array(sparse.diags_array(np.where(upper < 0, -1.0, 1.0)))
        program = Program(np.zeros(len(lower)), Rows(slacks, lower, upper))
        self._simplex = backend("highs").Simplex(program)
        self._pool.attach(self._simplex, len(lower))

    @staticmethod
    def _require_time_out(simplex: Any, limits: Limits) -> None:
        if simplex.may_be_unbounded():
            raise InputError("The master is unbounded: its rows do not limit some of its columns.")
        if not limits.stopped:
            raise NumericalError("The solver failed on the master. Rescale its rows and costs.")


def _round_size(sizes: Any) -> Any:
    """Round to a power of 256, so that units seldom change and dividing by them is exact."""
    return np.exp2(8 * np.rint(np.log2(sizes) / 8))


def _cost_sizes(costs: AnyArray) -> tuple[float, float]:
    """Return a typical cost, which one very expensive column does not move, and the largest."""
    if not len(sizes := np.sort(np.abs(costs[np.abs(costs) > 0]))):
        return 1.0, 1.0
    return float(max(sizes[(len(sizes) - 1) // 2], sizes[-1] / _COST_SPAN)), float(sizes[-1])
