"""`Pricer`, for callers who write their own column generation."""

import math
import threading
from collections.abc import Hashable, Iterable
from contextlib import nullcontext
from typing import Any

import numpy as np

from lagrange_mwis.constraints.inequalities import Constraint, as_inequalities
from lagrange_mwis.constraints.knapsack import knapsacks
from lagrange_mwis.constraints.sides import SideConstraints, helpful_vertices
from lagrange_mwis.decomposition.columns.generation import current_round, limits_of_call
from lagrange_mwis.decomposition.columns.restriction import Merged, Subproblem, restriction_of
from lagrange_mwis.decomposition.columns.weighting import Weighting
from lagrange_mwis.errors import InputError, checked_keywords, require_flag, require_integer
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import WeightsLike, label_set, numbers_by_label
from lagrange_mwis.graphs.problems import packing_problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.method import Method, exact_method, on_a_complement
from lagrange_mwis.runs.prepared import Priced, Terms, price
from lagrange_mwis.runs.result import Event, Result, Status
from lagrange_mwis.search.tuned.cover import NARROW
from lagrange_mwis.search.tuned.knapsacks import KnapsackSearch, Restriction

Pairs = Iterable[tuple[Hashable, Hashable]]


class Pricer:
    """One graph, prepared to be solved for many weight vectors. Calls from threads take turns.

    Each call may name vertices to `include` and to `exclude`, pairs to keep `together` (both or
    neither) and pairs to keep `apart` (not both), as branching needs.

    Parameters
    ----------
    graph
        As for `solve`. Its own weights are not used.
    method
        Any exact method, by name or as an object.
    problem
        "independent-set" or "clique".
    constraints
        Side constraints on every set, each a `Constraint`. They are kept exactly.

    Examples
    --------
    >>> import networkx as nx
    >>> pricer = Pricer(nx.cycle_graph(5))
    >>> column = pricer.solve([0.5, 0.25, 0.75, 0.25, 0.25], above=1.0)
    >>> sorted(column.vertices), column.weight
    ([0, 2], 1.25)
    >>> pricer.solve([0.5] * 5, above=1.0).bound
    1.0
    >>> sorted(pricer.solve([2, 1, 3, 1, 2], apart=[(0, 2)]).vertices)
    [2, 4]
    """

    @checked_keywords
    def __init__(
        self,
        graph: Any,
        method: str | Method = "auto",
        *,
        problem: str = "independent-set",
        constraints: Iterable[Constraint] | Constraint = (),
    ) -> None:
        solver = exact_method(method, "pricer")
        self._graph = graph = packing_problem(as_graph(graph, None), problem).graph
        solver.check(graph)
        self._number = numbers_by_label(graph)
        given = as_inequalities(self._number, constraints, "constraints")
        self._sides = SideConstraints(sack for row in given for sack in knapsacks(row))
        self._is_helpful = helpful_vertices(graph.n, problem, given)
        self._unrestricted = restriction_of(self._number, (), (), (), ())
        self._plain = self._merged = Merged(graph, self._sides, solver, self._unrestricted)
        self._search: KnapsackSearch | None = None
        if sacks := self._sides.knapsacks:
            solver.require_ability("constraints")
            are_plain = all(sack.capacity >= 0 and not sack.negated for sack in sacks)
            if solver.name == "auto" and are_plain and graph.n <= NARROW:
                self._search = KnapsackSearch(graph, self._plain.loads)
        else:
            with on_a_complement(solver) if problem == "clique" else nullcontext():
                self._prepared = self._plain.prepared
        self._names: dict[str, Any] = {"problem": problem, "method": solver.name}
        self._lock, self._calls = threading.Lock(), 0

    @checked_keywords
    def solve(
        self,
        weights: WeightsLike,
        above: float | None = None,
        *,
        time_limit: float | None = None,
        include: Iterable[Hashable] = (),
        exclude: Iterable[Hashable] = (),
        together: Pairs = (),
        apart: Pairs = (),
    ) -> Result:
        """Find a heaviest set, if any weighs more than `above`.

        If none does, the result's `bound` is at most `above`, its set may be light, and its status
        may be "gap". The weights are a sequence in vertex order, or a mapping by label.

        Raises
        ------
        InputError
            If no set meets the constraints and the decisions.
        TimeoutError
            If the time runs out before any set is known to meet them.
        """
        started, limits = clock.now(), limits_of_call(time_limit)
        restriction, weighting = self._posed(weights, include, exclude, together, apart)
        units, unit, tolerance, number, weigh = weighting
        floor = weighting.floor(-math.inf if above is None else above)
        floor = min(floor, int(np.maximum(units, 0).sum()))
        with self._lock:
            found = self._best(units, floor, restriction, limits)
        if found is None:
            raise InputError(
                "The pricing problem is infeasible: no set holds the included vertices and meets "
                "the constraints and the other decisions."
            )

        weight = bound = number(weigh(found.vertices))
        status = Status.OPTIMAL
        if found.bound > units[found.vertices].sum():
            bound = number(found.bound * unit)
            status = Status.GAP if found.bound <= floor else Status.TIME_LIMIT
        if within := current_round.get():
            is_best = status is not Status.TIME_LIMIT
            within.note(self._key(units, restriction), weights, above, is_best)
        seconds = clock.now() - started
        return Result(
            status=status,
            weight=weight,
            bound=bound,
            vertices=label_set(self._graph, found.vertices),
            tolerance=number(tolerance + found.tolerance * unit),
            seconds=seconds,
            nodes=found.nodes,
            trace=(Event(seconds, weight, bound, found.nodes),),
            stats={},
            **self._names,
        )

    @checked_keywords
    def columns(
        self,
        weights: WeightsLike,
        above: float,
        *,
        count: int = 10,
        heuristic: bool = True,
        time_limit: float | None = None,
        include: Iterable[Hashable] = (),
        exclude: Iterable[Hashable] = (),
        together: Pairs = (),
        apart: Pairs = (),
    ) -> list[frozenset[Any]]:
        """Return up to `count` sets that weigh more than `above`, heaviest first.

        An empty list proves that there is none. Without `heuristic`, the first is a heaviest set,
        unless the time runs out. Each set is filled up with vertices of weight 0.

        Raises
        ------
        TimeoutError
            If the time runs out with neither a set nor a proof.
        """
        limits = limits_of_call(time_limit)
        require_integer("count", count, least=1)
        require_flag("heuristic", heuristic)
        restriction, weighting = self._posed(weights, include, exclude, together, apart)
        terms = weighting.units, weighting.floor(above), restriction, limits, count
        within, is_best = current_round.get(), True
        heuristic = heuristic and not (within and within.wants_best)
        with self._lock:
            if (found := self._disjoint_sets(*terms)) is None:
                found = self._heavy_sets(*terms, heuristic)
                is_best = not (found and (heuristic or limits.stopped))
        if within:
            within.note(self._key(weighting.units, restriction), weights, above, is_best)
        found.sort(key=lambda column: -weighting.units[column].sum())
        columns = (label_set(self._graph, column) for column in found)
        return list[frozenset[Any]](dict.fromkeys(columns))[:count]

    def _posed(self, weights: WeightsLike, *decisions: Any) -> tuple[Restriction, Weighting]:
        restriction, may_be_needed = self._unrestricted, self._is_helpful
        if not all(isinstance(given, tuple | list) and not given for given in decisions):
            restriction = restriction_of(self._number, *decisions)
            may_be_needed = (
                may_be_needed | (np.bincount(restriction.leader) > 1)[restriction.leader]
            )
            may_be_needed[restriction.included] = True
        return restriction, Weighting.of(self._graph, weights, may_be_needed)

    def _key(self, units: Int64Array, restriction: Restriction) -> Hashable:
        """Tell one pricing problem from another."""
        return self, *(array.tobytes() for array in (units, *restriction))

    def _subproblem(self, units: Int64Array, restriction: Restriction) -> Subproblem:
        if self._plain.serves(restriction):
            return Subproblem(self._plain, units, restriction)
        if not self._merged.serves(restriction):
            self._merged = Merged(self._graph, self._sides, self._plain.method, restriction)
        return Subproblem(self._merged, units, restriction)

    def _attempt(
        self, units: Int64Array, floor: int, restriction: Restriction, fills: bool
    ) -> Priced | None:
        """Try the search for knapsacks. Its sizes may be rounded down, so check its set."""
        found = self._search and self._search.attempt(units, floor, restriction, fills)
        return found if found and self._sides.admits(found.vertices) else None

    def _best(
        self, units: Int64Array, floor: int, restriction: Restriction, limits: Limits
    ) -> Priced | None:
        if restriction is self._unrestricted and not self._sides.knapsacks:
            gains = np.maximum(units, 0)
            return price(self._prepared, self._graph, gains, max(floor, 0), Terms(limits))
        if found := self._attempt(units, floor, restriction, fills=False):
            return found
        subproblem = self._subproblem(units, restriction)
        found = subproblem.best(floor, limits)
        return found and found._replace(vertices=subproblem.whole(found.vertices))

    def _disjoint_sets(
        self, units: Int64Array, floor: int, restriction: Restriction, limits: Limits, count: int
    ) -> list[Int64Array] | None:
        """Take a heaviest set, then one of what it leaves, and so on. None says that it failed."""
        units, columns = units.copy(), list[Int64Array]()
        is_optional = np.ones(len(units), np.bool_)
        is_optional[restriction.included] = False
        while found := self._attempt(units, floor, restriction, fills=True):
            if units[found.vertices].sum() <= floor:
                return columns
            columns.append(column := found.vertices)
            used = column[(units[column] > 0) & is_optional[column]]
            if len(columns) == count or not len(used) or limits.stopped:
                break
            units[used] = -1
        return columns or None

    def _heavy_sets(
        self,
        units: Int64Array,
        floor: int,
        restriction: Restriction,
        limits: Limits,
        count: int,
        heuristic: bool,
    ) -> list[Int64Array]:
        def is_heavy(vertices: Int64Array) -> bool:
            return bool(units[subproblem.whole(vertices)].sum() > floor)

        self._calls += 1
        subproblem = self._subproblem(units, restriction)
        found = list(filter(is_heavy, subproblem.heavy_sets(count, self._calls, limits)))
        if not (found and heuristic) and (best := subproblem.best(floor, limits)):
            if is_heavy(best.vertices):
                found.append(best.vertices)
            elif best.bound > floor and not found:
                raise TimeoutError("The time ran out before a column was found or ruled out.")
        return [subproblem.whole(subproblem.filled(column)) for column in found]
