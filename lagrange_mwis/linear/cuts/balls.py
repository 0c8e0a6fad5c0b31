"""Small connected sets of fractional vertices, within which cuts are looked for."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.kernels.sorted_lists import adjacency_list

FRACTIONAL = 2e-3  # A value nearer to 0 or 1 counts as whole.


class Ball(NamedTuple):
    """A graph with a point, and the ball in hand."""

    indptr: Int64Array
    indices: Int32Array
    point: AnyArray
    members: Int32Array
    place: Int32Array  # by vertex: its number among the members, or else -1
    frontier: Int32Array
    pull: AnyArray  # by vertex: the value of its neighbours in the ball, and 0 between two uses


def new_ball(graph: Graph, point: AnyArray, size: int) -> Ball:
    """Make room for balls of up to so many vertices."""
    n, members = graph.n, np.empty(size, np.int32)
    scratch = np.full(n, -1, np.int32), np.empty(n, np.int32), np.zeros(n)
    return Ball(graph.indptr, graph.indices, point, members, *scratch)


@inlined
def is_fractional(ball: Ball, v: int) -> bool:
    """Say whether a vertex may be in a ball."""
    return bool(FRACTIONAL < ball.point[v] < 1 - FRACTIONAL)


@inlined
def grow(ball: Ball, seed: int, most: int) -> int:
    """Add the most attached fractional vertex, up to so many times. Returns the ball's size."""
    point, frontier, pull = ball.point, ball.frontier, ball.pull
    frontier[0], pull[seed], size, waiting = seed, 1, 0, 1
    while waiting and size < most:
        best = 0
        for i in range(waiting):
            best = i if pull[frontier[i]] > pull[frontier[best]] else best
        v, waiting = frontier[best], waiting - 1
        frontier[best], pull[v] = frontier[waiting], 0
        ball.members[size], ball.place[v], size = v, size, size + 1
        for u in adjacency_list(ball.indptr, ball.indices, v):
            if ball.place[u] < 0 and is_fractional(ball, u):
                if pull[u] == 0:
                    frontier[waiting], waiting = u, waiting + 1
                pull[u] += point[u] * point[v] / (size + 8)  # Early members count most.
    for v in frontier[:waiting]:
        pull[v] = 0
    return size


@inlined
def shrink(ball: Ball, size: int, smaller: int) -> int:
    """Drop the last members, and return the smaller size."""
    for v in ball.members[smaller:size]:
        ball.place[v] = -1
    return smaller
