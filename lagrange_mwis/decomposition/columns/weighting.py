"""A pricer's weights and thresholds, as integers."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, WeightsLike
from lagrange_mwis.graphs.weights import TOTAL_LIMIT, Weights, as_array, exact_value
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.kernels.jit import kernel

_FLOAT_BITS = 61  # of the total, when floats are rounded to integers


class Weighting(NamedTuple):
    """The caller's weights, rounded up to whole units.

    A vertex below 0 that no solution needs has -1, so that its size costs the others no precision.
    """

    units: Int64Array
    unit: Fraction | float
    tolerance: Fraction | float
    number: Callable[[Any], int | float]  # presents a value
    weigh: Callable[[Int64Array], Fraction | float]

    @classmethod
    def of(cls, graph: Graph, weights: WeightsLike, may_be_needed: BoolArray) -> "Weighting":
        """Check and convert a sequence in vertex order, or a mapping by label."""
        if isinstance(weights, dict) and len(weights) == graph.n > 1:
            with suppress(KeyError):  # `with_weights` names the vertex.
                weights = itemgetter(*graph.labels)(weights)
        if weights is not None and not hasattr(weights, "items"):
            weights = as_array(weights)
            is_plain = weights.dtype == np.float64 and weights.shape == (graph.n,)
            if is_plain and (rounded := _rounded_floats(weights, may_be_needed)):
                return rounded
        exact = graph.with_weights(weights).exact_weights
        if exact.numerators.dtype == object and exact.denominator > 1:
            floats = exact.to_array()  # Such as noise of 1e-17 among integers.
            if _are_these(floats, exact) and (rounded := _rounded_floats(floats, may_be_needed)):
                return rounded
        is_useless = np.asarray(exact.numerators < 0, np.bool_) & ~may_be_needed
        units, unit, tolerance = Weights(exact.numerators * ~is_useless, exact.denominator).scaled()
        units[is_useless] = -1
        return cls(units, unit, tolerance, exact.number, lambda s: exact[s].total())

    def floor(self, above: float) -> int:
        """Count the whole units in a threshold."""
        units: Fraction | float
        if isinstance(above, float) and math.isinf(above):
            units = above
        elif isinstance(above, float) and isinstance(self.unit, float) and not math.isnan(above):
            units = float(above) / self.unit
        else:
            try:
                units = exact_value(above) / Fraction(self.unit)
            except InputError as error:
                raise InputError(f"above is unusable: {error}.") from None
        return math.floor(max(min(units, TOTAL_LIMIT), -TOTAL_LIMIT))


def _are_these(floats: AnyArray, exact: Weights) -> bool:
    """Say whether each weight is its float, as a binary fraction or as that prints."""
    values = (Fraction(numerator, exact.denominator) for numerator in exact.numerators)
    pairs = zip(floats.tolist(), values, strict=True)
    return all(value in (near, exact_value(near)) for near, value in pairs)


def _rounded_floats(weights: AnyArray, may_be_needed: BoolArray) -> Weighting | None:
    """Scale by a power of two, which is far quicker than finding exact fractions."""
    weights, units = weights.copy(), np.empty(len(weights), np.int64)  # A view has another type.
    unit, tolerance = _round_up(weights, may_be_needed, units)
    if not unit:
        return None
    return Weighting(units, unit, tolerance, float, lambda s: math.fsum(weights[s].tolist()))


@kernel
def _round_up(
    weights: AnyArray, may_be_needed: BoolArray, units: Int64Array
) -> tuple[float, float]:
    """Return the unit and the tolerance. The unit is 0 for NaN, or for extreme sizes."""
    total = largest = tolerance = 0.0
    for v in range(len(weights)):
        largest = max(largest, abs(weights[v]))
        total += 0.0 if weights[v] < 0 and not may_be_needed[v] else abs(weights[v])
    if not (1e-280 < largest < 1e280 and total < math.inf):
        return 0.0, 0.0
    unit = math.ldexp(1.0, max(math.frexp(total)[1] - _FLOAT_BITS, -1022))
    for v in range(len(weights)):
        if weights[v] < 0 and not may_be_needed[v]:
            units[v] = -1
        else:
            units[v] = math.ceil(weights[v] / unit)
            tolerance += units[v] * unit - weights[v]
    return unit, tolerance
