"""Dynamic programming on intervals, given as their ends from left to right.

Event 2v is the start of interval v, and event 2v + 1 is its end. Two intervals conflict if each
starts before the other ends.
"""

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.kernels.jit import kernel


def events_of(starts: AnyArray, ends: AnyArray, touching_conflicts: bool) -> Int64Array:
    """Sort the ends. Among equal ones, the order decides whether intervals that touch conflict."""
    opens = 2 * np.arange(len(starts))
    if touching_conflicts:
        events = np.append(opens, opens + 1)
    else:
        is_point = starts == ends
        points = np.column_stack((opens[is_point], opens[is_point] + 1)).ravel()
        events = np.concatenate((opens[~is_point] + 1, points, opens[~is_point]))
    return events[np.argsort(np.column_stack((starts, ends)).ravel()[events], kind="stable")]


def heaviest_intervals(events: Int64Array, weights: Int64Array) -> Int64Array:
    """Return a heaviest set of intervals without a conflict."""
    before, chosen = np.empty(len(weights), np.int64), np.zeros(len(weights), np.bool_)
    _read_back(events, weights, before, _sweep(events, weights, before), chosen)
    return np.flatnonzero(chosen)


def losses_of_intervals(events: Int64Array, weights: Int64Array) -> Int64Array:
    """Return for each interval how far the best set that holds it falls short of the optimum."""
    before, after = np.empty((2, len(weights)), np.int64)
    optimum = _sweep(events, weights, before)
    _sweep(events[::-1] ^ 1, weights, after)
    return np.asarray(optimum - before - weights - after)


@kernel
def _sweep(events: Int64Array, weights: Int64Array, before: Int64Array) -> int:
    """Note the best weight that ends before each start, and return the optimum."""
    best = 0
    for event in events:
        if event & 1:
            best = max(best, before[event >> 1] + weights[event >> 1])
        else:
            before[event >> 1] = best
    return best


@kernel
def _read_back(
    events: Int64Array, weights: Int64Array, before: Int64Array, due: int, chosen: BoolArray
) -> None:
    running = -1  # the chosen interval whose start is still to come
    for place in range(len(events) - 1, -1, -1):
        event, v = events[place], events[place] >> 1
        if v == running:
            running = -1
        elif running < 0 and event & 1 and weights[v] > 0 and before[v] + weights[v] == due:
            chosen[v], running, due = True, v, before[v]
