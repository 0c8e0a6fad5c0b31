"""A list of intervals, solved without building any edge."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lagrange_mwis.classes.interval.sweeps import events_of, heaviest_intervals
from lagrange_mwis.driver.solving import run_method
from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.graphs.graph import Graph, WeightsLike, labelled_graph
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, ranges
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.result import Result
from lagrange_mwis.runs.run import Run, close_with

_TOUCHING = ("conflict", "compatible")


class Intervals:
    """Weighted intervals on a line. `solve` and `lagrange_mwis.tolerances` take O(n log n) time.

    Parameters
    ----------
    intervals
        Pairs (start, end), an (n, 2) array, or a mapping from labels to pairs. The ends may be
        numbers or dates.
    weights
        A sequence in the same order, a mapping by label, or None for all ones.
    touching
        What it means if one ends where another starts: "conflict", as for closed intervals, or
        "compatible", as for meetings in one room. A point strictly inside an interval always
        conflicts with it.

    Examples
    --------
    >>> meetings = {"a": (9, 11), "b": (11, 12), "c": (10, 13)}
    >>> sorted(Intervals(meetings, [2, 2, 3]).solve().vertices)
    ['c']
    >>> sorted(Intervals(meetings, [2, 2, 3], touching="compatible").solve().vertices)
    ['a', 'b']
    """

    def __init__(
        self, intervals: Any, weights: WeightsLike = None, touching: str = "conflict"
    ) -> None:
        if touching not in _TOUCHING:
            raise unknown("rule for touching", touching, _TOUCHING)
        is_named = isinstance(intervals, Mapping)
        ends = _as_pairs(list(intervals.values()) if is_named else intervals)
        labels: Sequence[Hashable] = tuple(intervals) if is_named else range(len(ends))
        try:
            if not (proper := ends[:, 0] <= ends[:, 1]).all():
                (start, end), label = ends[proper.argmin()], labels[int(proper.argmin())]
                raise InputError(f"Interval {label!r} cannot run from {start} to {end}.")
            self._events = events_of(ends[:, 0], ends[:, 1], touching == "conflict")
        except TypeError as error:
            raise InputError(f"The ends of the intervals cannot be sorted ({error}).") from None
        self._vertices = labelled_graph(np.empty((0, 2), np.int64), labels).with_weights(weights)

    def __len__(self) -> int:
        return self._vertices.n

    def __repr__(self) -> str:
        return f"Intervals(n={len(self)})"

    def solve(self) -> Result:
        """Find a heaviest set of intervals without a conflict."""
        return run_method(self._problem, _Sweeping(self._events), clock.now())

    def to_graph(self) -> Graph:
        """Build the graph of the conflicts, for all that `lagrange_mwis.solve` offers."""
        is_start = self._events & 1 == 0
        rising, started = self._events[is_start] >> 1, np.empty(len(self), np.int64)
        started[self._events[~is_start] >> 1] = np.cumsum(is_start)[~is_start]  # by each one's end
        later = started[rising] - np.arange(len(self)) - 1
        require_graph_size(len(self), int(later.sum()), "The graph of the conflicts")
        pairs = np.column_stack(
            (rising.repeat(later), rising[ranges(np.arange(len(self)) + 1, later)])
        )
        return replace(
            labelled_graph(pairs, self._vertices.labels), exact_weights=self._vertices.exact_weights
        )

    @cached_property
    def _problem(self) -> Problem:
        return Problem(self._vertices, "independent-set", keep=True)


def problem_and_events(intervals: Intervals) -> tuple[Problem, Int64Array]:
    """Return the problem of the intervals' weights alone, and their events."""
    return intervals._problem, intervals._events


@dataclass(frozen=True)
class _Sweeping(Method):
    events: Int64Array

    @property
    def name(self) -> str:
        return "interval"

    def run(self, graph: Graph, run: Run) -> None:
        found = heaviest_intervals(self.events, graph.weights)
        events = self.events[np.isin(self.events >> 1, found, kind="table")]
        if (events[::2] + 1 != events[1::2]).any():
            raise RuntimeError("The sweep returned intervals that conflict.")
        close_with(run, found)


def _as_pairs(intervals: Any) -> AnyArray:
    problem = "Intervals must be pairs (start, end)"
    try:
        ends = np.asarray(
            given := intervals if hasattr(intervals, "__array__") else list(intervals)
        )
    except (TypeError, ValueError):
        raise InputError(f"{problem}.") from None
    if ends.shape == (0,):
        return np.empty((0, 2))
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise InputError(f"{problem}, and these have the shape {ends.shape}.")
    if ends.dtype.kind in "USc":
        raise InputError(f"{problem} of real numbers or dates, not of {ends.dtype}.")
    if ends.dtype.kind == "f" and (np.abs(ends[np.isfinite(ends)]) >= 2**53).any():
        return np.array(given, object)  # NumPy may have rounded large integers to floats.
    return ends
