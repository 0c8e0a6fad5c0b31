"""`Master`, for callers who write their own column generation."""

import math
import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lagrange_mwis.decomposition.columns.column import Column, as_column, number
from lagrange_mwis.decomposition.columns.generation import Generation, Price, limits_of_call
from lagrange_mwis.decomposition.columns.program import PENALTIES, Optimum, RestrictedProgram
from lagrange_mwis.errors import (
    InputError,
    checked_keywords,
    require_flag,
    require_function,
    require_number,
    unknown,
)

_KINDS = ("covering", "partitioning", "packing")


@dataclass(frozen=True, eq=False)
class MasterSolution:
    """A solution of a master over the columns known so far.

    Attributes
    ----------
    value
        The total cost, or worth, of the columns in use.
    feasible
        Whether the columns meet every demand. If not, `value` includes penalties, or in integers
        is infinite.
    converged
        Whether pricing has found that no further column improves the value.
    columns
        The amount of each column that is above 0. A column is a set of row labels, or a mapping
        from them if it has other coefficients than 1.
    duals
        The dual value of each row, by label. A solution in integers has none.
    bound
        A bound on the optimum over all columns, known or not: from below, or from above for a
        packing. It is 0, or for a packing infinite, until pricing has proved more.
    timed_out
        Whether the time limit has ended the call. The known columns may then allow a better value.
    """

    value: float
    feasible: bool
    converged: bool
    columns: dict[Any, float] = field(repr=False)
    duals: dict[Any, float] = field(repr=False)
    bound: float
    timed_out: bool


class Master:
    """A linear program that gains columns, each solve from the last basis. Threads may share it.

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
    >>> master.solve(integer=True).value
    3.0
    """

    @checked_keywords
    def __init__(self, rows: Any, kind: str = "covering", *, stabilisation: float = 0.5) -> None:
        if kind not in _KINDS:
            raise unknown("kind of master", kind, _KINDS)
        if require_number("stabilisation", stabilisation, most=1) == 1:
            raise InputError("stabilisation must be below 1.")
        self._kind, self._stabilisation = kind, stabilisation
        self._program = RestrictedProgram(1 if kind == "packing" else -1)
        self._no_bound = math.inf if kind == "packing" else 0.0
        self._number: dict[Hashable, int] = {}
        self._later_rows: dict[int, Callable[[Any], float]] = {}  # each gives its coefficients
        self._lock = threading.RLock()
        for label, demand in _demands(rows).items():
            self._number[label] = len(self._number)
            self._program.add_row(label, demand, kind, [])

    @property
    def columns(self) -> dict[Any, float]:
        """Each column so far, with its cost."""
        with self._lock:
            return dict(self._program.costs)

    def add(self, column: Iterable[Hashable] | Mapping[Any, float], cost: float = 1) -> bool:
        """Add a column at a cost, and say whether it is new or better than before.

        It is a collection of rows, each with the coefficient 1, or a mapping to coefficients.
        """
        program, cost = self._program, float(number(cost, "A column's cost"))
        column = as_column(self._number, column)
        if program.sign * cost > 0 and (not column or program.sign < 0):
            raise InputError("A cost must be at least 0, and only a column with rows has worth.")
        with self._lock:
            if column in program.costs and program.sign * (cost - program.costs[column]) <= 0:
                return False
            if not program.knows(column):
                entries = {i: value_in(column) for i, value_in in self._later_rows.items()}
                for row in column:
                    entries[self._number[row]] = column[row] if isinstance(column, Column) else 1
                program.store(column, dict(sorted(entries.items())))
            program.costs[column] = cost
            return True

    @checked_keywords
    def add_row(
        self,
        label: Hashable,
        demand: float = 1,
        coefficients: Any = None,
        *,
        kind: str | None = None,
    ) -> None:
        """Add a row, such as a cut, a branching decision or a limit on the number of columns.

        Parameters
        ----------
        label, demand
            Its name among the duals, and its side. A later column may name it as any other row.
        coefficients
            A mapping from known columns to numbers, or a collection of those that have 1. Or a
            function of a column, which also serves the later columns that do not name the row.
        kind
            "covering" for at least the demand, "partitioning" for exactly and "packing" for at
            most. By default it is the master's.
        """
        if (kind := self._kind if kind is None else kind) not in _KINDS:
            raise unknown("kind of row", kind, _KINDS)
        demand = float(number(demand, f"The demand of {label!r}"))
        with self._lock:
            if not isinstance(label, Hashable) or label in self._number:
                raise InputError(f"A new row needs a hashable label of its own, not {label!r}.")
            function = coefficients if callable(coefficients) else self._looked_up(coefficients)

            def value_in(column: Any) -> float:
                return number(function(column), f"A coefficient of {label!r}")

            values = [float(value_in(column)) for column in self._program.stored()]
            self._program.add_row(label, demand, kind, values)
            self._later_rows[len(self._number)] = value_in
            self._number = self._number | {label: len(self._number)}  # Others may be reading it.

    def remove(self, columns: Iterable[Any]) -> None:
        """Take out these columns, each of which must be there. They may be added again."""
        with self._lock:
            for column in set(self._known(columns, "remove")):
                del self._program.costs[column]

    @checked_keywords
    def solve(self, *, integer: bool = False, time_limit: float | None = None) -> MasterSolution:
        """Solve over the columns so far: with any amounts, or with `integer` in whole ones."""
        require_flag("integer", integer)
        program, limits = self._program, limits_of_call(time_limit)
        with self._lock:
            found = (
                program.solve_in_integers(limits)
                if integer
                else program.solve(PENALTIES[-1], limits)
            )
        return self._solution(found, False, self._no_bound, timed_out=not found.optimal)

    @checked_keywords
    def generate(
        self,
        price: Price,
        *,
        cost: Any = 1,
        time_limit: float | None = None,
        tolerance: float = 1e-6,
        exact: bool = False,
        total: float | None = None,
        stop: Callable[[float, float], object] | None = None,
    ) -> MasterSolution:
        """Solve and price in turn, until no column improves the master or the time is up.

        Parameters
        ----------
        price
            It gets a dual for each row, and returns some improving column whenever there is one.
        cost
            One number for all those columns, or a function of a column.
        time_limit
            Seconds. They also limit each call of a `Pricer` that `price` makes on this thread.
        tolerance
            `price` may overlook a column that gains less than this share of its cost. The bound
            allows for that.
        exact
            A promise that `price` returns a column of the highest gain. Then every round gives a
            bound, and not only the last. With a function as the cost, that also needs `total`.
        total
            A number that the amounts in some optimum do not exceed together.
        stop
            A function of the value and the bound, which ends the loop by returning True. The value
            is infinite until the master is feasible.
        """
        limits = limits_of_call(time_limit)
        if not callable(price):
            raise InputError(f"price must be a function of the duals, not {price!r}.")
        require_function("stop", stop, "(value, bound)")
        require_flag("exact", exact)
        generation = Generation(
            self._program,
            self._lock,
            self.add,
            price,
            cost if callable(cost) else number(cost, "A column's cost"),
            limits,
            self._stabilisation,
            exact,
            None if total is None else number(require_number("total", total), "total"),
            require_number("tolerance", tolerance, most=1),
            stop,
            self._no_bound,
        )
        found, converged = generation.run()
        return self._solution(found, converged, generation.bound, limits.stopped and not converged)

    def _solution(
        self, found: Optimum, converged: bool, bound: float, timed_out: bool
    ) -> MasterSolution:
        duals = dict(zip(self._number, found.duals.tolist(), strict=False))
        return MasterSolution(
            found.value, found.feasible, converged, found.amounts, duals, bound, timed_out
        )

    def _known(self, columns: Any, argument: str) -> list[Any]:
        if isinstance(columns, str) or not isinstance(columns, Iterable):
            raise InputError(f"{argument} takes a collection of columns, not {columns!r:.80}.")
        listed = [as_column(self._number, column) for column in columns]
        for column in listed:
            if column not in self._program.costs:
                raise InputError(f"{argument} names {column!r:.80}, which is not a column.")
        return listed

    def _looked_up(self, coefficients: Any) -> Callable[[Any], Any]:
        given = () if coefficients is None else coefficients
        columns = self._known(given, "coefficients")
        values = given.values() if isinstance(given, Mapping) else [1] * len(columns)
        if len(by_column := dict(zip(columns, values, strict=True))) < len(columns):
            raise InputError("coefficients names a column twice.")
        return lambda column: by_column.get(column, 0)


def _demands(rows: Any) -> dict[Hashable, float]:
    rows = getattr(rows, "labels", rows)
    if isinstance(rows, str) or not isinstance(rows, Iterable):
        raise InputError(f"rows must be a collection of labels or a mapping, not {rows!r:.80}.")
    pairs = list(rows.items() if hasattr(rows, "items") else ((row, 1) for row in rows))
    if len(given := dict(pairs)) < len(pairs):
        raise InputError("rows repeats a label. Give demands as a mapping from labels.")
    demands = {row: float(number(value, f"The demand of {row!r}")) for row, value in given.items()}
    if not demands or min(demands.values()) < 0:
        raise InputError("A master needs at least one row, and demands of at least 0.")
    return demands
