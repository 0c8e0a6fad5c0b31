"""`Pricer`, for callers who write their own column generation."""

import math
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.errors import InputError, require_flag, require_integer
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import WeightsLike, label_set
from lagrange_mwis.graphs.problems import packing_problem
from lagrange_mwis.graphs.weights import TOTAL_LIMIT, Weights, as_array, exact_value
from lagrange_mwis.heuristics.columns import completed, heavy_sets
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.method import Method, exact_method, on_a_complement
from lagrange_mwis.runs.prepared import Terms, price
from lagrange_mwis.runs.result import Event, Result, Status

_FLOAT_BITS = 61  # of the total, when floats are rounded to integers


class _Weighting(NamedTuple):
    """The caller's weights, rounded up to whole units. Those below 0 count as 0."""

    units: Int64Array
    unit: Fraction | float
    tolerance: Fraction | float
    number: Callable[[Any], int | float]  # presents a value
    weigh: Callable[[Int64Array], Fraction | float]
    is_usable: BoolArray  # whether a vertex weighs at least 0


class Pricer:
    """One graph, prepared to be solved for many weight vectors.

    Parameters
    ----------
    graph
        As for `solve`. Its own weights are not used.
    method
        Any exact method, by name or as an object.
    problem
        "independent-set" or "clique".

    Examples
    --------
    >>> import networkx as nx
    >>> pricer = Pricer(nx.cycle_graph(5))
    >>> column = pricer.solve([0.5, 0.25, 0.75, 0.25, 0.25], above=1.0)
    >>> sorted(column.vertices), column.weight
    ([0, 2], 1.25)
    >>> pricer.solve([0.5] * 5, above=1.0).bound
    1.0
    """

    def __init__(
        self, graph: Any, method: str | Method = "auto", *, problem: str = "independent-set"
    ) -> None:
        solver = exact_method(method, "pricer")
        self._graph = packing_problem(as_graph(graph, None), problem).graph
        solver.check(self._graph)
        with on_a_complement(solver) if problem == "clique" else nullcontext():
            self._prepared = solver.prepare(self._graph)
        self._names = {"problem": problem, "method": solver.name}
        self._lock, self._calls = threading.Lock(), 0

    def solve(
        self, weights: WeightsLike, above: float | None = None, *, time_limit: float | None = None
    ) -> Result:
        """Find a heaviest set, if any weighs more than `above`.

        If none does, the result's `bound` is at most `above`, its set may be empty, and its status
        may be "gap". The weights are a sequence in vertex order, or a mapping by label.
        """
        started = clock.now()
        limits = Limits(deadline_of(started, time_limit))
        units, unit, tolerance, number, weigh, _ = self._weighting(weights)
        floor = 0 if above is None else _floor(above, unit)
        with self._lock:
            found = price(self._prepared, self._graph, units, floor, Terms(limits))

        weight = bound = number(weigh(found.vertices))
        status = Status.OPTIMAL
        if (most := min(found.bound, int(units.sum()))) > units[found.vertices].sum():
            bound = number(most * unit)
            status = Status.GAP if most <= floor else Status.TIME_LIMIT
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

    def columns(
        self, weights: WeightsLike, above: float, *, count: int = 10, heuristic: bool = True
    ) -> list[frozenset[Any]]:
        """Return up to `count` sets that weigh more than `above`, heaviest first.

        An empty list proves that there is none. With `heuristic`, the exact method runs only if
        short local searches find none. Each set is filled up with vertices of weight 0.
        """
        require_integer("count", count, least=1)
        require_flag("heuristic", heuristic)
        graph, weighting = self._graph, self._weighting(weights)
        units, floor = weighting.units, _floor(above, weighting.unit)
        with self._lock:
            self._calls += 1
            found = heavy_sets(graph, units, count, seed=self._calls)
            found = [column for column in found if units[column].sum() > floor]
            if not (found and heuristic):
                best = price(self._prepared, graph, units, floor, Terms(Limits())).vertices
                if units[best].sum() > floor or above < 0:
                    found.append(best)
        found.sort(key=lambda column: -units[column].sum())
        whole = (completed(graph, column, weighting.is_usable) for column in found)
        columns = (label_set(graph, column) for column in whole)
        return list[frozenset[Any]](dict.fromkeys(columns))[:count]

    def _weighting(self, weights: WeightsLike) -> _Weighting:
        if isinstance(weights, dict) and len(weights) == self._graph.n:
            with suppress(KeyError):  # `with_weights` names the vertex.
                weights = [weights[label] for label in self._graph.labels]
        if weights is not None and not hasattr(weights, "items"):
            weights = as_array(weights)
            plain = weights.dtype == np.float64 and weights.shape == (self._graph.n,)
            if plain and 1e-280 < np.abs(weights).max(initial=0) < 1e280:
                return _rounded_floats(weights)
        exact = self._graph.with_weights(weights).exact_weights
        positive = Weights(np.maximum(exact.numerators, 0), exact.denominator)
        is_usable = np.asarray(exact.numerators >= 0, np.bool_)
        return _Weighting(*positive.scaled(), exact.number, lambda s: exact[s].total(), is_usable)


def _rounded_floats(weights: AnyArray) -> _Weighting:
    """Scale by a power of two, which takes a tenth of the time of finding exact fractions."""
    positive = np.maximum(weights, 0)
    unit = math.ldexp(1, max(math.frexp(positive.sum())[1] - _FLOAT_BITS, -1022))
    units = np.ceil(positive / unit)
    tolerance = float((units * unit - positive).sum())
    return _Weighting(
        units.astype(np.int64),
        unit,
        tolerance,
        float,
        lambda s: math.fsum(weights[s].tolist()),
        weights >= 0,
    )


def _floor(above: float, unit: Fraction | float) -> int:
    """Count the whole units in the threshold."""
    if isinstance(above, float) and math.isinf(above):
        return TOTAL_LIMIT if above > 0 else 0
    if isinstance(above, float) and isinstance(unit, float) and not math.isnan(above):
        units: Fraction | float = float(above) / unit
    else:
        try:
            units = exact_value(above) / Fraction(unit)
        except InputError as error:
            raise InputError(f"above is unusable: {error}.") from None
    return math.floor(max(min(units, TOTAL_LIMIT), 0))
