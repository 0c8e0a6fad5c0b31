"""Bucket elimination within a memory limit: a good order, and a few vertices to condition on.

Conditioning tries each independent set of those vertices, and eliminates the rest for each. One
more such vertex at most doubles the runs, and at best halves the tables.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.treewidth.annealing import annealed
from lagrange_mwis.classes.treewidth.buckets import Buckets, buckets_of
from lagrange_mwis.classes.treewidth.dense_tables import MAX_DENSE_SCOPE, DenseTables
from lagrange_mwis.classes.treewidth.ordering import elimination_order
from lagrange_mwis.classes.treewidth.sparse_tables import SparseTables
from lagrange_mwis.graphs.graph import Graph, induced, neighbours_of
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps

_MOST_ENTRIES = 2**50  # No choice of orders or conditions makes so many affordable.
_MOST_CONDITIONS = 20
_FIRST_ANNEALING = 10_000_000


class Plan(NamedTuple):
    """The vertices to condition on, and the tables of all the others."""

    conditions: Int64Array
    others: Int64Array
    buckets: Buckets
    tables: DenseTables | SparseTables

    @property
    def work(self) -> int:
        """The most work that `eliminate` takes."""
        return self.tables.work << len(self.conditions)


def plans(graph: Graph, memory: int, seed: int, found: Callable[[Plan], None]) -> Steps[None]:
    """Pass plans that fit the memory to `found`, for as long as the caller goes on.

    Each round conditions on one vertex after the other, until the tables fit and more do not pay.
    The next one starts from the best order so far, and anneals it twice as long.
    """
    if not (best := (yield from _plan(graph, np.empty(0, np.int64), None, memory))):
        return
    plan: Plan | None = best
    effort = -1
    while True:
        while plan:
            if fits := plan.tables.bytes <= memory:
                found(plan)
            if len(plan.conditions) == min(_MOST_CONDITIONS, graph.n - 1):
                break
            conditions, before = np.append(plan.conditions, _busiest(plan)), plan.work
            plan = yield from _plan(graph, conditions, plan.others[plan.buckets.order], memory)
            if fits and plan and plan.work > 1.3 * before:
                break
        plan = None
        while not plan or plan.work >= best.work:
            work = _FIRST_ANNEALING << min(effort := effort + 1, 8)
            order = yield from annealed(best.buckets, graph.edges(), work, seed + effort)
            plan = yield from _plan(graph, best.conditions, order, memory)
        best = plan


def eliminate(graph: Graph, plan: Plan, run: Run) -> Steps[None]:
    """Solve the rest for each independent set of the conditions that its bound leaves open.

    The rest can only lose by one more chosen condition, which bounds all that follow from a set.
    """
    weights, stack = graph.weights, [(run.bound, plan.conditions[:0], plan.conditions)]
    while stack:
        bound, chosen, later = stack.pop()
        if bound > run.threshold:
            left = weights.copy()
            left[graph.neighbours(chosen)] = 0
            found = plan.others[(yield from plan.tables.heaviest(left[plan.others]))]
            run.offer(found := np.append(found, chosen))
            weight = int(weights[found].sum())
            for i, v in enumerate(later.tolist()):
                apart = np.setdiff1d(later[i + 1 :], neighbours_of(graph, v), assume_unique=True)
                most = weight + int(weights[v] + weights[apart].sum())
                stack.append((min(most, bound), np.append(chosen, v), apart))
        run.report(max((node[0] for node in stack), default=0))


def _plan(
    graph: Graph, conditions: Int64Array, order: Int64Array | None, memory: int
) -> Steps[Plan | None]:
    """Order the other vertices, as given or by least fill, and choose the kind of their tables."""
    rest = induced(graph, others := np.delete(np.arange(graph.n), conditions))
    given = None if order is None else others.searchsorted(order[~np.isin(order, conditions)])
    if not (ordering := (yield from elimination_order(rest, _MOST_ENTRIES, given))):
        return None
    buckets = buckets_of(ordering)
    kinds: list[DenseTables | SparseTables] = [SparseTables(rest, buckets, ordering.entries)]
    if np.diff(buckets.starts).max() <= MAX_DENSE_SCOPE:
        kinds.append(DenseTables(rest, buckets))
    yield 400_000 + 100 * len(buckets.scopes)
    tables = min(kinds, key=lambda kind: (kind.bytes > memory, kind.work))
    return Plan(conditions, others, buckets, tables)


def _busiest(plan: Plan) -> int:
    """Return the vertex in whose absence the tables would shrink most."""
    widths = np.diff(plan.buckets.starts)
    load = np.bincount(plan.buckets.scopes, (2.0**widths).repeat(widths), len(plan.others))
    return int(plan.others[load.argmax()])
