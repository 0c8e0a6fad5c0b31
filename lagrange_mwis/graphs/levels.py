"""Weights on separate levels, such as 1e20 beside 1, brought close enough together for int64.

Write each weight as q H + r. If the sizes of all the r sum to less than H, then sets compare by
their sum of q first and by their sum of r second. Any other H above that sum ranks them the same,
so the smallest will do. The remainders r may have levels of their own.
"""

import heapq
import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.weights import TOTAL_LIMIT, Scaled, Weights
from lagrange_mwis.kernels.arrays import AnyArray

_SAMPLE = 300  # weights; they refute most steps before all are looked at
_NOISE = 2**46  # The rounding errors of a few operations are less than a float divided by this.
_FINE = 2**20  # Floats with a smaller denominator look exact, like 0.5 and 0.125.
_FEW = 64  # weights; so few are solved at once, with even their rounding errors counted


class _Step(NamedTuple):
    """One H, as it is and as it was rescaled."""

    size: int
    highest: int  # the largest sum of remainders
    rescaled_size: int
    rescaled_lowest: int  # the smallest sum of rescaled remainders


class Levels(NamedTuple):
    """The way back from rescaled weights."""

    steps: tuple[_Step, ...]  # heaviest first; the last leaves no remainder

    def restored(self, units: int, depth: int = 0) -> int:
        """Return a set's true weight from its units. A bound in units gives a true bound."""
        if depth == len(self.steps):
            return 0
        step = self.steps[depth]
        count = (units - step.rescaled_lowest) // step.rescaled_size
        rest = self.restored(units - count * step.rescaled_size, depth + 1)
        return count * step.size + min(rest, step.highest)


def scaled_by_levels(weights: Weights) -> tuple[Scaled, Levels | None]:
    """Scale positive weights into as few bits as their structure allows."""
    numerators, denominator = weights.numerators, weights.denominator
    if len(numerators) > _SAMPLE and _sample_has_no_structure(numerators):
        return weights.scaled(), None

    tally = Counter(listed := numerators.tolist())
    values, copies = (np.array(list(column), object) for column in (tally, tally.values()))
    step = _largest_step(values, copies)
    if step > 1 and len(listed) > _FEW and (errors := _noise(values, step, denominator)).any():
        units, levels = _divided(values, step)[0], None
        unit, tolerance = Fraction(step, denominator), Fraction(errors @ copies, denominator)
    elif rescaled := _rescaled(values, copies, step):
        (units, levels), unit, tolerance = rescaled, Fraction(1, denominator), Fraction(0)
    else:
        return weights.scaled(), None
    by_value = dict(zip(tally, units.tolist(), strict=True))
    by_vertex = np.fromiter(map(by_value.__getitem__, listed), np.int64, len(listed))
    return Scaled(by_vertex, unit, tolerance), levels


def _sample_has_no_structure(numerators: AnyArray) -> bool:
    """Tell most ordinary weights at once."""
    sample = numerators[:: len(numerators) // _SAMPLE + 1].astype(object)
    step = _largest_step(sample, copies := np.ones(len(sample), object))
    if sample.sum() // math.gcd(*sample) >= TOTAL_LIMIT:
        return _rescaled(sample, copies, step) is None
    # Unless it has missed a few heavy weights, what has no step has no levels.
    return step <= 1 and bool(
        4 * len(numerators) * sample.sum() > len(sample) * int(numerators.sum())
    )


def _rescaled(values: AnyArray, copies: AnyArray, step: int) -> tuple[AnyArray, Levels] | None:
    """Split off one level after the other. Returns None unless there are several, and they fit."""
    splits, rest, least_total = [], values, 1
    while step and least_total < TOTAL_LIMIT:
        counts, rest = _divided(rest, step)
        splits.append((step, counts, int(rest.clip(min=0) @ copies)))
        if not rest.any():
            break
        least_total *= max(int(np.abs(counts) @ copies), 2)
        step = _largest_step(rest, copies)
    if rest.any() or len(splits) < 2:
        return None

    units, steps = rest, []
    for size, counts, highest in reversed(splits):
        rescaled = int(np.abs(units) @ copies) + 1
        steps.append(_Step(size, highest, rescaled, int(units.clip(max=0) @ copies)))
        units = counts * rescaled + units
    fits = units @ copies < min(TOTAL_LIMIT, values @ copies)
    return (units, Levels(tuple(reversed(steps)))) if fits else None


def _noise(values: AnyArray, step: int, denominator: int) -> AnyArray:
    """Return the distances to multiples of the step if all are rounding errors, and else none."""
    if denominator >= _FINE and denominator.bit_count() == 1:
        errors, mantissas = np.abs(_divided(values, step)[1]), values // (values & -values)
        if (errors * _NOISE <= values).all() and mantissas.max() < 2**53:
            return errors
    return values[:0]


def _divided(values: AnyArray, step: int) -> tuple[AnyArray, AnyArray]:
    """Return the nearest multiples of the step, and the remainders."""
    counts = (values + step // 2) // step
    return counts, values - counts * step


def _largest_step(values: AnyArray, copies: AnyArray) -> int:
    """Run Euclid's algorithm on all values at once, until the remainders sum to under the step.

    Returns 0 if the step becomes too small for the values to fit.
    """
    sizes = np.abs(values)
    largest = heapq.nlargest(_SAMPLE, range(len(sizes)), key=sizes.__getitem__)
    sample = np.union1d(largest, np.arange(0, len(sizes), len(sizes) // _SAMPLE + 1))
    step, least = int(sizes[largest[0]]), (sizes @ copies) // (TOTAL_LIMIT - int(copies.sum()))
    while step > max(least, 1):
        for some in (sample, slice(None)):
            counts, remainders = _divided(sizes[some], step)
            if (spread := np.abs(remainders) @ copies[some]) >= step:
                step = int(np.abs(remainders).max())
                break
        else:
            # The step may hold a remainder itself, which the median of the quotients does not.
            heavy = sample[counts[sample] > 0]
            median = int(np.sort(sizes[heavy] // counts[heavy])[len(heavy) // 2])
            is_better = np.abs(_divided(sizes, median)[1]) @ copies < min(spread, median)
            return median if is_better else step
    return step if step > least else 0
