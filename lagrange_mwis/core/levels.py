"""Weights on separate levels, such as 1e20 beside 1, brought close enough together for int64.

Write each weight as q H + r. If the sizes of all the r sum to less than H, then sets compare by
their sum of q first and by their sum of r second. Any other H above that sum ranks them the same,
so the smallest will do. The remainders r may have levels of their own.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lagrange_mwis.core.weights import TOTAL_LIMIT, Scaled, Weights
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array

_SAMPLE = 500  # weights; they refute most steps before all are looked at
_MOST_LEVELS = 62  # Each at least doubles the total.
_NOISE = 2**46  # The rounding errors of a few operations are less than a float divided by this.
_FINE = 2**20  # Floats with a smaller denominator look exact, like 0.5 and 0.125.


class _Level(NamedTuple):
    """One step H, as it is and as it was rescaled."""

    step: int
    highest: int  # the largest sum of remainders
    rescaled_step: int
    rescaled_lowest: int  # the smallest sum of rescaled remainders


class Levels(NamedTuple):
    """Small weights that rank all sets as the given ones do, and the way back."""

    units: Int64Array
    levels: tuple[_Level, ...]  # heaviest first; the last leaves no remainder

    def restored(self, units: int, depth: int = 0) -> int:
        """Return a set's true weight from its units. A bound in units gives a true bound."""
        if depth == len(self.levels):
            return 0
        level = self.levels[depth]
        count = (units - level.rescaled_lowest) // level.rescaled_step
        rest = self.restored(units - count * level.rescaled_step, depth + 1)
        return count * level.step + min(rest, level.highest)


def rescale_levels(weights: Weights) -> Levels | None:
    """Rescale positive weights, if they have several levels and then fit."""
    splits: list[tuple[int, AnyArray, int]] = []
    rest = weights.numerators.astype(object)
    while rest.any():
        step = _largest_step(rest)
        counts, rest = _divided(rest, step)
        if len(splits) == _MOST_LEVELS or np.abs(counts).sum() >= TOTAL_LIMIT:
            return None
        splits.append((step, counts, int(rest.clip(min=0).sum())))

    units, levels = rest, []
    for step, counts, highest in reversed(splits):
        rescaled = int(np.abs(units).sum()) + 1
        levels.append(_Level(step, highest, rescaled, int(units.clip(max=0).sum())))
        units = counts * rescaled + units
    if len(levels) < 2 or units.sum() >= min(TOTAL_LIMIT, weights.numerators.sum()):
        return None
    return Levels(units.astype(np.int64), tuple(reversed(levels)))


def without_noise(weights: Weights) -> Scaled | None:
    """Take positive floats for multiples of one step, if only rounding error says otherwise."""
    values, denominator = weights.numerators.astype(object), weights.denominator
    if denominator < _FINE or denominator.bit_count() > 1:
        return None
    counts, errors = _divided(values, step := _largest_step(values))
    if not errors.any() or (np.abs(errors) * _NOISE > values).any() or counts.sum() >= TOTAL_LIMIT:
        return None
    if (values // (values & -values) >= 2**53).any():  # No float has so many bits.
        return None
    error = Fraction(np.abs(errors).sum(), denominator)
    return Scaled(counts.astype(np.int64), Fraction(step, denominator), error)


def _divided(values: AnyArray, step: int) -> tuple[AnyArray, AnyArray]:
    """Return the nearest multiples of the step, and the remainders."""
    counts = (values + step // 2) // step
    return counts, values - counts * step


def _largest_step(values: AnyArray) -> int:
    """Run Euclid's algorithm on all values at once, until the remainders sum to under the step."""
    sizes = np.abs(values[values != 0])
    sample, step = sizes[:: len(sizes) // _SAMPLE + 1], int(sizes.max())
    while True:
        for some in (sample, sizes):
            counts, remainders = _divided(some, step)
            if (spread := np.abs(remainders).sum()) >= step:
                step = int(np.abs(remainders).max())
                break
        else:
            # The step may hold a remainder itself, which the median of the quotients does not.
            median = int(np.sort(sizes[counts > 0] // counts[counts > 0])[(counts > 0).sum() // 2])
            return (
                median if np.abs(_divided(sizes, median)[1]).sum() < min(spread, median) else step
            )
