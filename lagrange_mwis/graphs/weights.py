"""Exact vertex weights, and their scaling to the int64 values that kernels see."""

import math
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array

TOTAL_LIMIT = 2**62  # Scaled weights sum to less, so no sum or difference of two totals overflows.
_FLOAT_DIGITS = 15  # Every decimal of this many digits survives a round trip through a float.
_MAX_EXPONENT = 400


class Scaled(NamedTuple):
    """Weights as multiples of one unit."""

    units: Int64Array
    unit: Fraction
    tolerance: Fraction  # the most by which any set's scaled weight exceeds its true weight


@dataclass(frozen=True, eq=False)
class Weights:
    """Rational weights over one denominator."""

    numerators: AnyArray  # int64 if their magnitudes sum below TOTAL_LIMIT, else Python ints
    denominator: int = 1

    @classmethod
    def of(cls, values: Iterable[object], labels: Sequence[object]) -> "Weights":
        """Check and convert one weight for each label."""
        array = as_array(values)
        if array.shape != (len(labels),):
            got = len(array) if array.ndim == 1 else f"an array of shape {array.shape}"
            raise InputError(f"Expected {len(labels)} weights, one for each vertex, but got {got}.")
        if array.dtype.kind in "biu":
            return cls(_narrowed(array))
        if array.dtype.kind == "f" and np.isfinite(array).all():
            numerators, denominator = _floats_as_ratios(array.astype(np.float64))
        else:
            exact = list(map(_vertex_weight, _without_floats(array.tolist()), labels))
            denominator = math.lcm(*{value.denominator for value in exact})
            scaled = [value.numerator * (denominator // value.denominator) for value in exact]
            numerators = np.array(scaled, dtype=object)
        if denominator > 1 and np.abs(numerators).sum(dtype=object) // denominator >= 10**308:
            raise InputError(f"The weights sum past the largest float, {sys.float_info.max:.1e}.")
        return cls(_narrowed(numerators), denominator)

    @classmethod
    def ones(cls, n: int) -> "Weights":
        """Give each of n vertices the weight 1."""
        return cls(np.ones(n, np.int64))

    def __getitem__(self, vertices: AnyArray) -> "Weights":
        return Weights(self.numerators[vertices], self.denominator)

    def total(self) -> Fraction:
        """Sum the weights."""
        return Fraction(int(self.numerators.sum()), self.denominator)

    def number(self, value: Fraction) -> int | float:
        """Present a value as an int if all weights are integers, and else as a float."""
        return math.floor(value) if self.denominator == 1 else float(value)

    def to_array(self) -> AnyArray:
        """Return the weights as integers if they all are, and else as the nearest floats."""
        if self.denominator == 1:
            return self.numerators
        return np.array(self.numerators.astype(object) / self.denominator, np.float64)

    def scaled(self) -> Scaled:
        """Express the weights in int64: exactly if they fit, and else rounded up.

        Rounding up keeps every bound on the scaled weights valid for the true ones.
        """
        sizes = np.abs(self.numerators)
        divisor, total = int(np.gcd.reduce(sizes, initial=0)) or 1, int(sizes.sum())
        if total // divisor >= TOTAL_LIMIT:
            divisor = total // (TOTAL_LIMIT - len(sizes)) + 1
            if lost := np.count_nonzero((sizes > 0) & (sizes < divisor)):
                warnings.warn(
                    f"The weights span more than 62 bits: {lost} of them are lost in the rounding, "
                    "and count as equal. The result's tolerance gives the largest possible error.",
                    stacklevel=2,
                )
        units = (-(-self.numerators // divisor)).astype(np.int64)
        excess = int(units.sum()) * divisor - int(self.numerators.sum())
        return Scaled(
            units, Fraction(divisor, self.denominator), Fraction(excess, self.denominator)
        )


def exact_value(value: object) -> int | Fraction:
    """Convert one finite number. A float stands for the decimal that it prints as."""
    if isinstance(value, int | np.integer | np.bool_):
        return int(value)
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real):
        value = Decimal(repr(float(value)))
    if not isinstance(value, Decimal):
        raise InputError(f"{value!r} is not a number")
    if not value.is_finite():
        raise InputError(f"{value} is not a finite number")
    if value and abs(value.adjusted()) > _MAX_EXPONENT:
        raise InputError(f"{value} is outside 1e-{_MAX_EXPONENT}..1e{_MAX_EXPONENT} in size")
    return Fraction(value)


def _vertex_weight(value: object, label: object) -> int | Fraction:
    try:
        return exact_value(value)
    except InputError as error:
        raise InputError(f"The weight of vertex {label!r} is unusable: {error}.") from None


def as_array(values: Iterable[object]) -> AnyArray:
    """Make an array without letting NumPy round large integers to floats."""
    if hasattr(values, "__array__"):
        return np.asarray(values)
    if isinstance(values, str | bytes | set | frozenset) or not isinstance(values, Iterable):
        raise InputError(f"Weights must be a mapping or a sequence of numbers, not {values!r}.")
    items = list(values)
    kinds = set(map(type, items))
    if kinds <= {float, np.float64}:
        return np.array(items, np.float64)
    if kinds == {int} and max(map(abs, items)) < TOTAL_LIMIT:  # type: ignore[arg-type]
        return np.array(items, np.int64)
    return np.fromiter(items, object, len(items))


def _without_floats(values: list[object]) -> list[object]:
    """Replace the finite floats among other numbers by the fractions that they stand for."""
    places = [i for i, v in enumerate(values) if isinstance(v, float) and math.isfinite(v)]
    numerators, denominator = _floats_as_ratios(np.array([values[i] for i in places]))
    for i, numerator in zip(places, numerators.tolist(), strict=True):
        values[i] = Fraction(numerator, denominator)
    return values


def _floats_as_ratios(values: AnyArray) -> tuple[AnyArray, int]:
    """Read floats as short decimals if they all are, and else at their exact binary values."""
    largest = float(np.abs(values).max(initial=0))
    for places in range(23):  # 10**22 is the last power of ten that a float holds exactly.
        if largest * 10**places >= 10**_FLOAT_DIGITS:
            break
        numerators = np.rint(values * float(10**places))
        if (numerators / float(10**places) == values).all():
            return numerators.astype(np.int64), 10**places
    fractions, exponents = np.frexp(values)
    shift = min(int(exponents.min()) - 53, 0)
    mantissas = np.ldexp(fractions, 53).astype(np.int64).astype(object)
    numerators = mantissas << (exponents - 53 - shift).astype(object)
    common = math.gcd(1 << -shift, *numerators)
    numerators //= common
    if np.abs(numerators).sum() // np.gcd.reduce(numerators) >= TOTAL_LIMIT:
        return _as_printed(values) or (numerators, (1 << -shift) // common)
    return numerators, (1 << -shift) // common


def _as_printed(values: AnyArray) -> tuple[AnyArray, int] | None:
    """Read floats of very different sizes as decimals, if each by itself is a short one."""
    for some in (values[:100], values):  # The first few refute most arrays.
        distinct, places = np.unique(some, return_inverse=True)
        if any(float(f"{value:.{_FLOAT_DIGITS}g}") != value for value in distinct):
            return None
    exact = [Fraction(repr(value)) for value in distinct.tolist()]
    denominator = math.lcm(*{value.denominator for value in exact})
    return np.array([int(value * denominator) for value in exact], object)[places], denominator


def _narrowed(integers: AnyArray) -> AnyArray:
    """Copy to int64 if no sum can overflow it, and else to Python ints."""
    largest = max(int(integers.max(initial=0)), -int(integers.min(initial=0)))
    if largest * len(integers) < TOTAL_LIMIT:
        return integers.astype(np.int64)
    wide = integers.astype(object)
    return wide.astype(np.int64) if np.abs(wide).sum() < TOTAL_LIMIT else wide
