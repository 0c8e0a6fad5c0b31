"""`Master`, for callers who write their own column generation."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from statistics import median_low
from typing import Any

import numpy as np
from scipy import sparse

from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.errors import (
    InputError,
    checked_keywords,
    require_function,
    require_number,
    unknown,
)
from lagrange_mwis.graphs.selection import selected
from lagrange_mwis.graphs.weights import exact_value
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.program import Program, Rows

Price = Callable[[dict[Any, float]], Iterable[Any] | None]

_KINDS = ("covering", "partitioning", "packing")
_TOLERANCE = 1e-7
_SPAN = 1e10  # the most by which a cost that a solver sees exceeds 1
_PENALTIES = 1e2, 1e4, 1e6  # for a unit of a row's demand that no column meets, in largest costs


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """An optimum of a master over the columns known so far.

    Attributes
    ----------
    value
        The total cost, or worth, of the columns in use.
    feasible
        Whether the columns meet every demand. If not, `value` includes penalties.
    converged
        Whether pricing has found that no further column improves the value.
    columns
        The amount of each column that is above 0. A column is a set of row labels.
    duals
        The dual value of each row, by label.
    """

    value: float
    feasible: bool
    converged: bool
    columns: dict[frozenset[Any], float] = field(repr=False)
    duals: dict[Any, float] = field(repr=False)


class Master:
    """A linear program over columns that are sets of rows, each solve from the last basis.

    A "covering" master minimises the cost of columns that hold each row at least as often as it is
    demanded, and a "partitioning" master exactly as often. A "packing" master maximises the worth
    of columns that hold each row at most as often.

    Parameters
    ----------
    rows
        Their labels, for a demand of 1 each, or a mapping from labels to demands.
    kind
        "covering", "partitioning" or "packing".
    stabilisation
        How far `generate` moves the duals towards those that it last priced, from 0 to below 1.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> graph = nx.cycle_graph(5)
    >>> master, pricer = Master(graph), lm.Pricer(graph)
    >>> round(master.generate(lambda duals: pricer.columns(duals, above=1 + 1e-6)).value, 6)
    2.5
    """

    @checked_keywords
    def __init__(self, rows: Any, kind: str = "covering", *, stabilisation: float = 0.5) -> None:
        if kind not in _KINDS:
            raise unknown("kind of master", kind, _KINDS)
        if require_number("stabilisation", stabilisation, most=1) == 1:
            raise InputError("stabilisation must be below 1.")
        demands = _demands(rows)
        self._number = {label: i for i, label in enumerate(demands)}
        self._sign, self._stabilisation = 1 if kind == "packing" else -1, stabilisation
        count, sides = len(demands), np.array(list(demands.values()))
        lower = np.full(count, -np.inf) if kind == "packing" else sides
        upper = np.full(count, np.inf) if kind == "covering" else sides
        # The first variables make up for missing columns, at a penalty.
        program = Program(
            np.zeros(count), Rows(sparse.csr_array(sparse.eye_array(count)), lower, upper)
        )
        self._simplex = backend("highs").Simplex(program)
        self._simplex.set_bounds(
            np.zeros(count), np.full(count, 0 if kind == "packing" else np.inf)
        )
        self._costs: dict[frozenset[Hashable], float] = {}
        self._sets: list[frozenset[Hashable]] = []  # by number
        self._members: list[list[int]] = []
        self._in_use: list[int] = []
        self._waiting: list[int] = []
        self._guess = 1.0  # the size of costs, until one is known

    @property
    def columns(self) -> dict[frozenset[Any], float]:
        """Each column so far, with its cost."""
        return dict(self._costs)

    def add(self, column: Iterable[Hashable], cost: float = 1) -> bool:
        """Add a set of rows at a cost, and say whether it is new or better than before."""
        if isinstance(column, str | Mapping) or not isinstance(column, Iterable):
            raise InputError(f"A column must be a collection of rows, not {column!r:.80}.")
        if (
            odd := (rows := frozenset(selected(self._number, column, "A column")))
            - self._number.keys()
        ):
            raise InputError(f"The column names {next(iter(odd))!r}, which is not a row.")
        cost = _number(cost, "A column's cost")
        if self._sign * cost > 0 and (not rows or self._sign < 0):
            raise InputError("A cost must be at least 0, and only a column with rows has worth.")
        if self._sign * cost <= self._sign * self._costs.get(rows, -self._sign * math.inf):
            return False
        self._costs[rows] = cost
        self._waiting.append(len(self._sets))
        self._sets.append(rows)
        self._members.append(sorted(self._number[row] for row in rows))
        return True

    def solve(self) -> MasterSolution:
        """Solve over the columns so far."""
        return self._solution(*self._optimise(_PENALTIES[-1]), converged=False)

    @checked_keywords
    def generate(
        self, price: Price, *, cost: Any = 1, time_limit: float | None = None
    ) -> MasterSolution:
        """Solve and price in turn, until no column improves the master or the time is up.

        `price` gets a dual for each row, and returns columns that are worth adding. `cost` is one
        number for all of them, or a function of a column.
        """
        deadline = deadline_of(clock.now(), time_limit)
        require_function("price", price, "the duals")
        for penalty in self._penalties():
            centre = None
            while True:
                value, values, duals = self._optimise(penalty)
                if clock.now() >= deadline:
                    return self._solution(value, values, duals, converged=False)
                if (centre := self._improve(price, cost, duals, centre)) is None:
                    break
            if (solution := self._solution(value, values, duals, converged=True)).feasible:
                break
        return solution

    def _penalties(self) -> Iterator[float]:
        """Begin low, which keeps the first duals small. Until a column is known, try all sizes."""
        for power in range(0, 40, 2):
            if self._costs:
                break
            self._guess = 10.0**power
            yield _PENALTIES[0]
        yield from _PENALTIES

    def _improve(
        self, price: Price, cost: Any, duals: AnyArray, centre: AnyArray | None
    ) -> AnyArray | None:
        """Price near the centre, and failing that at the duals. Returns the point that helped."""
        share = self._stabilisation
        steadied = [duals + share * (centre - duals)] if share and centre is not None else []
        for point in (*steadied, duals):
            for column in price(dict(zip(self._number, point.tolist(), strict=True))) or ():
                self.add(column, cost(column) if callable(cost) else cost)
            if (self._gains(self._waiting, duals) > _TOLERANCE * self._scale()).any():
                return point
        return None

    def _sizes(self) -> list[float]:
        return [abs(cost) for cost in self._costs.values() if cost] or [self._guess]

    def _scale(self) -> float:
        """Return a typical cost, which one very expensive starting column does not move."""
        sizes = self._sizes()
        return max(median_low(sizes), max(sizes) / _SPAN)

    def _gains(self, numbers: list[int], duals: AnyArray) -> AnyArray:
        """Return how much a unit of each column would improve the objective."""
        prices = duals.tolist()
        paid = [sum(map(prices.__getitem__, self._members[j])) for j in numbers]
        return np.asarray(self._sign * (self._costs_of(numbers) - paid))

    def _costs_of(self, numbers: list[int]) -> AnyArray:
        return np.array([self._costs[self._sets[j]] for j in numbers], np.float64)

    def _optimise(self, penalty: float) -> tuple[float, AnyArray, AnyArray]:
        """Return the value, the variables and the duals. Solvers see typical costs of 1."""
        simplex, scale, count = self._simplex, self._scale(), len(self._number)
        if self._waiting:
            lists = [self._members[j] for j in self._waiting]
            starts, rows = np.cumsum([0, *map(len, lists)]), np.concatenate([[], *lists])
            simplex.add_columns(np.zeros(len(lists)), starts, rows, np.ones(len(rows)))
            self._in_use, self._waiting = self._in_use + self._waiting, []
        costs = np.append(
            np.full(count, -penalty * max(self._sizes()) / scale),
            self._sign * self._costs_of(self._in_use) / scale,
        )
        simplex.set_costs(costs)
        status, values, duals = simplex.solve()
        if status != "optimal":
            raise RuntimeError("The solver failed on the master.")
        factor = self._sign * scale
        return factor * float(costs @ values) + 0.0, values, factor * duals + 0.0

    def _solution(
        self, value: float, values: AnyArray, duals: AnyArray, converged: bool
    ) -> MasterSolution:
        count, columns = len(self._number), dict[frozenset[Hashable], float]()
        for j, amount in zip(self._in_use, values[count:].tolist(), strict=True):
            if amount > _TOLERANCE:
                columns[self._sets[j]] = columns.get(self._sets[j], 0) + amount
        feasible = bool(values[:count].max() <= _TOLERANCE)
        by_row = dict(zip(self._number, duals.tolist(), strict=True))
        return MasterSolution(value, feasible, converged, columns, by_row)


def _demands(rows: Any) -> dict[Hashable, float]:
    rows = getattr(rows, "labels", rows)
    if isinstance(rows, str) or not isinstance(rows, Iterable):
        raise InputError(f"rows must be a collection of labels or a mapping, not {rows!r:.80}.")
    pairs = list(rows.items() if hasattr(rows, "items") else ((row, 1) for row in rows))
    if len(given := dict(pairs)) < len(pairs):
        raise InputError("rows repeats a label. Give demands as a mapping from labels.")
    demands = {row: _number(value, f"The demand of {row!r}") for row, value in given.items()}
    if not demands or min(demands.values()) < 0:
        raise InputError("A master needs at least one row, and demands of at least 0.")
    return demands


def _number(value: object, what: str) -> float:
    try:
        return float(exact_value(value))
    except InputError as error:
        raise InputError(f"{what} is unusable: {error}.") from None
