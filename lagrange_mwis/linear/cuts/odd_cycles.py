"""Odd-cycle inequalities: x(C) <= (|C| - 1) / 2, separated exactly.

Give the edge uv the length 1 - x[u] - x[v]. A cycle of odd length violates its inequality just when
it is shorter than 1. Such a cycle through s is a path from (s, even) to (s, odd) in the graph of
(vertex, parity) pairs. If the point meets all edge inequalities and violates any odd cycle, a
violated one is found.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.heaps import Heap, pop_lowest, sift_up
from lagrange_mwis.kernels.jit import FEW_VERTICES, deferred_kernel, inlined
from lagrange_mwis.linear.cuts.family import VIOLATION, Family, Found, record

_TOLL = 1e-10  # on each edge, so that of two equally long cycles the one with fewer edges wins


class _Paths(NamedTuple):
    """Dijkstra's arrays. Node 2 * v + parity stands for v, reached by a walk of that parity."""

    distance: AnyArray
    previous: Int32Array
    reached: Int32Array  # the nodes whose distance must be reset
    heap: Int32Array
    place: Int32Array  # of each node in the heap
    walk: Int32Array
    seen_at: Int32Array  # by vertex: its place in the walk, or -1


def _find(graph: Graph, point: AnyArray, seeds: Int64Array, found: Found) -> None:
    n = graph.n
    previous, reached, heap, place, walk = np.empty((5, 4 * n + 2), np.int32)
    seen_at = np.full(n, -1, np.int32)
    paths = _Paths(np.full(2 * n, np.inf), previous, reached, heap, place, walk, seen_at)
    _separate(graph.indptr, graph.indices, point, seeds, found, paths)


@deferred_kernel(lambda indptr, *_: len(indptr) <= FEW_VERTICES + 1)
def _separate(
    indptr: Int64Array,
    indices: Int32Array,
    point: AnyArray,
    seeds: Int64Array,
    found: Found,
    paths: _Paths,
) -> None:
    for seed in seeds:
        if found.is_done[seed] or point[seed] >= 1 - VIOLATION:
            continue
        meeting, reached = _shortest_odd_walk(indptr, indices, point, seed, paths)
        found.work[0] += reached * (40 + 5 * len(indices) // len(point))
        if meeting >= 0:
            start, end = _odd_cycle_within(paths, _trace(paths, meeting))
            cycle, total = paths.walk[start:end], 0.0
            for v in cycle:
                total += point[v]
            if total > len(cycle) // 2 + VIOLATION:
                record(found, cycle, len(cycle) // 2)
                for v in cycle:
                    found.is_done[v] = True


@inlined
def _shortest_odd_walk(
    indptr: Int64Array, indices: Int32Array, point: AnyArray, seed: int, paths: _Paths
) -> tuple[int, int]:
    """Return a node at which an even and an odd path from the seed close the walk, or -1.

    The two parities mirror each other, so the search need go only half of the way. The number of
    nodes that it reached comes second.
    """
    distance, shortest, meeting = paths.distance, 1 - 2 * VIOLATION, -1
    distance[2 * seed], paths.previous[2 * seed], paths.reached[0] = 0.0, -1, 2 * seed
    sift_up(_heap(paths), 2 * seed, 0)
    queued = reached = 1
    while queued and 2 * distance[paths.heap[0]] < shortest:
        node = pop_lowest(_heap(paths), queued)
        queued -= 1
        for v in indices[indptr[node >> 1] : indptr[(node >> 1) + 1]]:
            onward = 2 * v + 1 - (node & 1)
            length = distance[node] + max(1 - point[node >> 1] - point[v], 0.0) + _TOLL
            if point[v] <= 0 or length >= min(distance[onward], shortest):
                continue
            if distance[onward] == np.inf:
                paths.reached[reached], paths.place[onward] = onward, queued
                reached += 1
                queued += 1
            distance[onward], paths.previous[onward] = length, node
            sift_up(_heap(paths), onward, paths.place[onward])
            if length + distance[onward ^ 1] < shortest:
                shortest, meeting = length + distance[onward ^ 1], onward
    for node in paths.reached[:reached]:
        distance[node] = np.inf
    return meeting, reached


@inlined
def _trace(paths: _Paths, meeting: int) -> int:
    """Write the closed walk from the seed through the meeting vertex, and count its entries."""
    length, node = 0, meeting
    while node >= 0:
        length += 1
        node = paths.previous[node]
    node = meeting
    for i in range(length - 1, -1, -1):
        paths.walk[i], node = node >> 1, paths.previous[node]
    node = paths.previous[meeting ^ 1]
    while node >= 0:
        paths.walk[length], node = node >> 1, paths.previous[node]
        length += 1
    return length


@inlined
def _odd_cycle_within(paths: _Paths, length: int) -> tuple[int, int]:
    """Cut even loops out of the walk until an odd one closes, and return where that lies."""
    walk, seen_at, kept, start = paths.walk, paths.seen_at, 0, 0
    for i in range(length):
        v = walk[i]
        if seen_at[v] < 0:
            walk[kept], seen_at[v] = v, kept
            kept += 1
        elif (kept - seen_at[v]) & 1:
            start = seen_at[v]
            break
        else:
            while walk[kept - 1] != v:
                kept -= 1
                seen_at[walk[kept]] = -1
    for v in walk[:kept]:
        seen_at[v] = -1
    return start, kept


@inlined
def _heap(paths: _Paths) -> Heap:
    return Heap(paths.distance, paths.heap, paths.place)


odd_cycle = Family("odd-cycle", _find)
