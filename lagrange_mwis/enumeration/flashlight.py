"""Flashlight search: branch on vertices, but enter only the branches that hold a heavy set.

The default method decides which those are. So there is never a long wait for the next set where
the optimum is easy to find, however weak the bounds of a plain listing would be.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lagrange_mwis.auto.method import Auto
from lagrange_mwis.driver.tracking import Timer
from lagrange_mwis.enumeration.pieces import NO_VERTICES
from lagrange_mwis.graphs.graph import Graph, induced, neighbours_of
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.subruns import run_under


class Branch(NamedTuple):
    """Some vertices are taken and some are still free. The witness is a heavy set of this kind."""

    taken: BoolArray
    free: BoolArray
    witness: BoolArray


def heaviest(graph: Graph, timer: Timer) -> Int64Array:
    """Return an optimum of a graph with positive integer weights."""
    return _searched(graph, timer, lambda weight: weight).best


def reaching(graph: Graph, least: int, timer: Timer) -> Int64Array | None:
    """Return any set that weighs at least so much, or None if there is none."""
    run = _searched(graph, timer, lambda weight: least - 1 if weight < least else TOTAL_LIMIT)
    return run.best if run.best_weight >= least else None


def _searched(graph: Graph, timer: Timer, cutoff: Callable[[int], int]) -> Run:
    run = run_under(timer, graph, cutoff=cutoff)
    if not run.proved:
        Auto().run(graph, run)
    timer.check()
    return run


def branches(
    graph: Graph,
    least: int,
    witness: Int64Array,
    is_simple: Callable[[Graph], bool],
    timer: Timer,
    most_taken: int = TOTAL_LIMIT,
) -> Iterator[Branch]:
    """Share out the sets of at least a weight among branches whose free graphs are simple.

    The witness is one such set. Each branch has one too, unless it takes more than `most_taken`.
    """

    def below(branch: Branch) -> Iterator[Branch]:
        """Follow the witness to a simple branch, and then leave it at each vertex on the way."""
        path = _until_simple(graph, branch, is_simple)
        yield _following(graph, branch, path)
        for depth in reversed(range(len(path))):
            timer.check()
            other = _leaving(graph, _following(graph, branch, path[:depth]), path[depth])
            if other and other.taken.sum() <= most_taken:
                yield from _witnessed(graph, other, least, timer)

    flags = np.isin(np.arange(graph.n), witness)
    stack = [iter([Branch(np.zeros_like(flags), np.ones_like(flags), flags)])]
    while stack:
        if (branch := next(stack[-1], None)) is None:
            stack.pop()
        else:
            stack.append(children := below(branch))
            yield next(children)


def _until_simple(graph: Graph, branch: Branch, is_simple: Callable[[Graph], bool]) -> Int64Array:
    """List free vertices, by falling degree, until those that are left are simple."""
    free = np.flatnonzero(branch.free)
    if is_simple(rest := induced(graph, free)):
        return NO_VERTICES
    order = np.argsort(-rest.degrees(), kind="stable")
    count = bisect_left(
        range(rest.n), True, 1, key=lambda k: is_simple(induced(rest, np.sort(order[k:])))
    )
    return free[order[:count]]


def _following(graph: Graph, branch: Branch, vertices: Int64Array) -> Branch:
    """Decide these vertices as the witness does."""
    taken, free = branch.taken.copy(), branch.free.copy()
    chosen = vertices[branch.witness[vertices]]
    taken[chosen], free[vertices], free[graph.neighbours(chosen)] = True, False, False
    return Branch(taken, free, branch.witness)


def _leaving(graph: Graph, branch: Branch, v: int) -> Branch | None:
    """Decide a vertex against the witness, and keep as much of the witness as still fits."""
    if not branch.free[v]:
        return None
    witness = branch.witness.copy()
    witness[v], witness[neighbours_of(graph, v)] = not witness[v], False
    return _following(graph, branch._replace(witness=witness), np.array([v]))


def _witnessed(graph: Graph, branch: Branch, least: int, timer: Timer) -> Iterator[Branch]:
    """Yield the branch with a witness that is heavy enough, if it has one."""
    if graph.weights[branch.witness].sum() >= least:
        yield branch
        return
    free, lacking = np.flatnonzero(branch.free), least - int(graph.weights[branch.taken].sum())
    if (found := reaching(induced(graph, free), lacking, timer)) is not None:
        witness = branch.taken.copy()
        witness[free[found]] = True
        yield branch._replace(witness=witness)
