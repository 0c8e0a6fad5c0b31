"""Exact windows: the best set within a small area, with the set around that area left as it is.

A relaxation shows where to look. Windows are centred where the set falls short of its bound, leave
out the vertices that it has no use for, and spread along those that it values.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.treewidth.buckets import buckets_of
from lagrange_mwis.classes.treewidth.ordering import elimination_order
from lagrange_mwis.classes.treewidth.sparse_tables import SparseTables
from lagrange_mwis.graphs.graph import Graph, induced, neighbour_sums, reweighted
from lagrange_mwis.kernels.arrays import (
    AnyArray,
    BoolArray,
    Int32Array,
    Int64Array,
    sorted_distinct,
)
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.parallel.together import in_order, together
from lagrange_mwis.relaxations.clique_dual import IntegerDual
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps, counted

_FIRST_SIZE, _LEAST_SIZE = 120, 20  # vertices
# Sizes are kept such that tables have about so many entries. That grows while windows gain nothing.
_FIRST_ENTRIES, _MOST_ENTRIES, _ENTRY_GROWTH = 500_000, 8_000_000, 1.01
_OVERSIZE = 4  # A window that needs so many times those entries is skipped.
_USELESS = 0.1  # of the mean weight; a vertex that loses more by its reduced weight stays out
_TIE_BITS = 16
_AT_ONCE = 4  # windows for each job


class Solved(NamedTuple):
    """What came of a window."""

    best: Int64Array  # a heaviest set in it, which is empty if the window was too wide
    entries: int


class _Growth(NamedTuple):
    indptr: Int64Array
    indices: Int32Array
    chosen: BoolArray
    appeal: AnyArray  # by vertex: 0 if it stays out
    pull: AnyArray  # by chosen vertex: how much the window wants it, and -1 once it is inside
    frontier: Int32Array
    window: Int32Array


class Windows:
    """A set that is as heavy as a run's incumbent, and the windows that improve it.

    A window also moves to another set of the same weight, which later ones may gain from.
    """

    def __init__(self, graph: Graph, run: Run, worker: int = 0) -> None:
        self._graph, self._run = graph, run
        self._random = np.random.default_rng([run.seed, worker])
        self._chosen, self._weight = np.zeros(graph.n, np.bool_), 0
        self._visits, self._size, self._entries = np.zeros(graph.n), _FIRST_SIZE, _FIRST_ENTRIES
        self._point, self._losses, self._appeal = np.ones((3, graph.n))
        self._scratch: tuple[AnyArray, ...] = np.zeros(graph.n), *np.zeros((2, graph.n), np.int32)
        self.count = 0

    @property
    def chosen(self) -> BoolArray:
        """The set, as flags."""
        if self._run.best_weight > self._weight:
            self._weight, self._chosen = self._run.best_weight, np.zeros(self._graph.n, np.bool_)
            self._chosen[self._run.best] = True
        return self._chosen

    def aim(self, point: AnyArray, reduced: AnyArray, losses: AnyArray) -> None:
        """Follow a relaxation: its point, its reduced weights, and the set's loss by vertex."""
        is_useful = (point > 0) | (reduced > -_USELESS * self._graph.weights.mean())
        self._point, self._losses = point, losses + neighbour_sums(self._graph, losses)
        self._appeal = is_useful * (point + 0.01) * (1 + self._random.random(self._graph.n))

    def following(self, dual: IntegerDual) -> Steps[None]:
        """Solve windows for ever, where the set falls short of a dual of the clique relaxation."""
        (starts, members), graph, unit = dual.cliques, self._graph, 2**dual.shift
        sizes, charges, reduced = np.diff(starts), dual.charges / unit, dual.reduced / unit
        point = np.exp(reduced.clip(max=0) / (_USELESS * graph.weights.mean())) / 2
        while True:
            missed = charges * ~np.logical_or.reduceat(self.chosen[members], starts[:-1])
            losses = np.where(self.chosen, -reduced, reduced).clip(min=0)
            losses += np.bincount(members, (missed / sizes).repeat(sizes), graph.n)
            self.aim(point, reduced, losses)
            yield (work := 200_000 + 10 * len(members) + 10 * graph.m)
            yield from self.steps(10 * work, is_shared=False)

    def steps(self, work: int, is_shared: bool = True) -> Steps[None]:
        """Solve windows until the work is spent, on all of the run's jobs if they are shared."""
        spent: list[int] = []
        while sum(spent) < work:
            tasks = self.tasks(_AT_ONCE * (self._run.n_jobs if is_shared else 1))
            solving = together(tasks, self._run) if is_shared else in_order(tasks)
            self.take((yield from counted(solving, spent.append)))
            spent.append(100_000 + 20 * self._graph.n)
            yield spent[-1]

    def tasks(self, count: int) -> list[Callable[[], Steps[Solved]]]:
        """Draw up to so many windows. Each task solves one, anywhere, for `take`."""
        graph, chosen, tasks = self._graph, self.chosen, []
        odds = np.cumsum(self._losses * chosen / (1 + self._visits) ** 2)
        growth = _Growth(graph.indptr, graph.indices, chosen, self._appeal, *self._scratch)
        covered = np.zeros(graph.n, np.bool_)
        for centre in odds.searchsorted((1 - self._random.random(count)) * odds[-1]).tolist():
            if chosen[centre] and not covered[centre]:
                window = np.sort(growth.window[: _grow(growth, centre, self._size)]).astype(
                    np.int64
                )
                self._visits[window] += 1
                covered[window] = True
                tasks.append(self._task(window, int(_OVERSIZE * self._entries)))
        return tasks

    def take(self, outcomes: list[Solved]) -> None:
        """Move to each window's set if that still loses nothing, and offer the result."""
        for best, entries in outcomes:
            factor = 1.05 if entries < self._entries else 0.9
            self._size = min(max(round(factor * self._size), _LEAST_SIZE), self._graph.n)
            self._entries = min(round(_ENTRY_GROWTH * self._entries), _MOST_ENTRIES)
            self.count += 1
            if self.improve(best, least=0):
                self._entries = max(round(self._entries / _ENTRY_GROWTH**8), _FIRST_ENTRIES)
        self.offer()

    def improve(self, vertices: Int64Array, least: int = 1) -> bool:
        """Take an independent set in place of its neighbours if that gains at least so much.

        Says whether the set has become heavier.
        """
        graph, chosen = self._graph, self.chosen
        touched: Int64Array = np.concatenate((vertices, graph.neighbours(vertices)))
        leaving = sorted_distinct(touched[chosen[touched]])
        gain = int(graph.weights[vertices].sum() - graph.weights[leaving].sum())
        if gain >= least:
            chosen[leaving], chosen[vertices], self._weight = False, True, self._weight + gain
        return gain > 0

    def offer(self) -> None:
        """Give the set to the run, if it is heavier."""
        if self._weight > self._run.best_weight:
            self._run.offer(np.flatnonzero(self._chosen))

    def _task(self, window: Int64Array, entries: int) -> Callable[[], Steps[Solved]]:
        """Break ties at random, in favour of new vertices and of those that the point values."""
        graph = induced(self._graph, window)
        shift = min(max(60 - int(graph.weights.sum()).bit_length(), 0), _TIE_BITS)
        taste = self._random.random(graph.n) + self._point[window] + ~self._chosen[window] / 2
        extra = (taste / taste.sum() * (2**shift - 1)).astype(np.int64)
        return partial(_solve, window, reweighted(graph, (graph.weights << shift) + extra), entries)


def _solve(window: Int64Array, graph: Graph, most: int) -> Steps[Solved]:
    yield 400_000 + 30 * graph.m
    if not (ordering := (yield from elimination_order(graph, most))):
        return Solved(window[:0], most)
    tables = SparseTables(graph, buckets_of(ordering), ordering.entries)
    return Solved(window[(yield from tables.heaviest(graph.weights.copy()))], ordering.entries)


@kernel
def _grow(growth: _Growth, centre: int, most: int) -> int:
    """Release the chosen vertex that is wanted most, with all that only it kept out, and so on."""
    pull, frontier, size, waiting = growth.pull, growth.frontier, 0, 1
    frontier[0], pull[centre] = centre, 1
    while waiting and size < most:
        best = 0
        for i in range(waiting):
            best = i if pull[frontier[i]] > pull[frontier[best]] else best
        released, waiting = frontier[best], waiting - 1
        frontier[best], pull[released] = frontier[waiting], -1
        growth.window[size], size = released, size + 1
        for v in adjacency_list(growth.indptr, growth.indices, released):
            if growth.appeal[v]:
                waiting, is_free = _want_neighbours(
                    growth, v, growth.appeal[v] / (size + 20), waiting
                )
                if is_free:
                    growth.window[size], size = v, size + 1
    for v in frontier[:waiting]:
        pull[v] = 0
    for v in growth.window[:size]:
        pull[v] = 0
    return size


@inlined
def _want_neighbours(growth: _Growth, v: int, appeal: float, waiting: int) -> tuple[int, bool]:
    """Pull on the chosen vertices that keep v out. Says whether there are none."""
    is_free = True
    for u in adjacency_list(growth.indptr, growth.indices, v):
        if growth.chosen[u] and growth.pull[u] >= 0:
            if not growth.pull[u]:
                growth.frontier[waiting], waiting = u, waiting + 1
            growth.pull[u], is_free = growth.pull[u] + appeal, False
    return waiting, is_free
