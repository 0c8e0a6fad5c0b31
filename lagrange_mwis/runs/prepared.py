"""Methods made ready for many weightings of one graph."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.graphs.weights import Weights
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.subruns import run_under, subrun

Prepared = Callable[[Int64Array, Run], None]  # A vertex of weight 0 is never needed.
UNFINISHED = -1


class Priced(NamedTuple):
    """The answer for one weighting and one floor."""

    vertices: Int64Array  # a heaviest set, if any is above the floor
    bound: int  # on every set; the floor itself if none is above it
    nodes: int
    tolerance: int = 0  # the most by which a solver's tolerances let a set pass the bound


class Terms(NamedTuple):
    """What one call of `price` may use."""

    limits: Limits
    seed: int = 0
    n_jobs: int = 1


def afresh(solve: Callable[[Graph, Run], None], graph: Graph) -> Prepared:
    """Share no set-up: give `solve` the subgraph of the positive weights each time."""

    def solve_weighting(weights: Int64Array, run: Run) -> None:
        if len(kept := np.flatnonzero(weights := _checked(weights, graph))):
            subgraph = induced(replace(graph, exact_weights=Weights(weights.copy())), kept)
            solve(subgraph, subrun(run, subgraph, kept.__getitem__))

    return solve_weighting


class Compiled(ABC):
    """A prepared method whose kernel answers an easy weighting in one call, without a run.

    It holds scratch arrays, so one thread at a time may use it.
    """

    def __init__(self, graph: Graph, otherwise: Prepared) -> None:
        self._graph, self.otherwise = graph, otherwise
        self._all, self._chosen = np.ones((1, graph.n), np.bool_), np.zeros(graph.n, np.bool_)
        self._value = np.zeros(1, np.int64)

    @abstractmethod
    def solve_each(self, weights: Int64Array, kept: BoolArray, values: Int64Array) -> int:
        """Raise values[i] to the optimum among the vertices kept[i], or make it UNFINISHED.

        Returns the number of nodes, and flags in `_chosen` the last set that raised a value.
        """

    def attempt(self, weights: Int64Array, floor: int) -> Priced:
        """Look for a set above the floor. After one slice the bound is UNFINISHED."""
        self._value[0] = floor
        nodes = self.solve_each(weights, self._all, self._value)
        return Priced(self._chosen.nonzero()[0], int(self._value[0]), nodes)

    def __call__(self, weights: Int64Array, run: Run) -> None:
        """Solve one weighting within a run."""
        weights = _checked(weights, self._graph)
        vertices, bound, nodes, _ = self.attempt(weights.copy(), min(run.threshold, run.bound))
        run.offer(vertices)
        run.report(None if bound == UNFINISHED else bound, nodes)
        if not run.stopped:
            self.otherwise(weights, run)


def price(
    prepared: Prepared, graph: Graph, weights: Int64Array, floor: int, terms: Terms
) -> Priced:
    """Find a heaviest set if any is above the floor, and a bound that holds even if stopped."""
    first = Priced(np.empty(0, np.int64), UNFINISHED, 0)
    if isinstance(prepared, Compiled):
        if (first := prepared.attempt(weights, floor)).bound != UNFINISHED:
            return first
        prepared = prepared.otherwise
    weighted = replace(graph, exact_weights=Weights(weights.copy()))
    run = run_under(terms.limits, weighted, floor, n_jobs=terms.n_jobs, seed=terms.seed)
    run.offer(first.vertices)
    if not run.stopped:
        prepared(weights, run)
    found = run.best[weights[run.best] > 0]
    if np.isin(graph.neighbours(found), found).any() or len(np.unique(found)) < len(found):
        raise RuntimeError("The pricer returned a set that is not independent.")
    return Priced(found, run.bound, first.nodes + run.nodes, run.tolerance)


def _checked(weights: Int64Array, graph: Graph) -> Int64Array:
    exact = Weights.of(weights, graph.labels)
    if exact.denominator > 1 or exact.numerators.dtype != np.int64 or (exact.numerators < 0).any():
        raise InputError(
            "A prepared method needs integer weights of at least 0, with a total below 2**62. "
            "Pricer takes any weights."
        )
    return exact.numerators
