"""An exact search for an odd hole, which grows chordless paths from each vertex in turn.

A path goes on only to a vertex from which a walk of the right parity leads back through vertices
that are still allowed, and to the nearest such vertex first.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.structure.bit_matrix import bit_graph

_PAUSED, _FOUND, _EXHAUSTED = range(3)


class _Paths(NamedTuple):
    """A row for each place on the path. Row 0 is for its start."""

    path: Int64Array
    allowed: Int64Array  # the vertices that may come two or more places later
    untried: Int64Array  # for the next place
    walked: Int64Array  # by parity: the vertices that the walk back has reached
    layers: Int64Array  # its last layer, and the next
    listed: Int64Array


def odd_hole(graph: Graph) -> Steps[Int64Array | None]:
    """Find an odd hole, in order, if there is one."""
    order = np.argsort(-graph.degrees(), kind="stable")
    bits, n = bit_graph(graph, order), graph.n
    shapes = (n + 1, *[(n + 1, bits.words)] * 2, *[(2, bits.words)] * 2, n)
    paths = _Paths(*(np.zeros(shape, np.int64) for shape in shapes))
    paths.path[0] = -1
    status, last = _grow_some(bits, paths, 0)
    while status == _PAUSED:
        yield SLICE
        status, last = _grow_some(bits, paths, last)
    return order[paths.path[: last + 1]] if status == _FOUND else None


@kernel
def _grow_some(graph: BitGraph, paths: _Paths, last: int) -> tuple[int, int]:
    """Go on from the path that ends at this place. Returns a status, and where the path ends."""
    words, (path, allowed, untried, _, _, _), work = graph.words, paths, 0
    while work < SLICE:
        v, spent = (
            _next_vertex(graph, paths, last) if last else (bitsets.highest(untried[0], words), 0)
        )
        work += spent + 20 + 4 * words
        if v < 0 and last:
            last -= 1
        elif v < 0:  # No odd hole passes through the start, so the next one does without it.
            path[0] += 1
            if path[0] == graph.n:
                return _EXHAUSTED, 0
            for k in range(words):
                allowed[0, k] = bitsets.first_bits(graph.n - 64 * k) & ~bitsets.first_bits(
                    path[0] + 1 - 64 * k
                )
                untried[0, k] = allowed[0, k] & graph.rows[path[0] * words + k]
        else:
            bitsets.discard(untried[last], v)
            bitsets.discard(allowed[last], v)
            last += 1
            path[last] = v
            for k in range(words):
                neighbours, start = graph.rows[v * words + k], graph.rows[path[0] * words + k]
                allowed[last, k] = allowed[last - 1, k] & ~neighbours
                untried[last, k] = allowed[last - 1, k] & neighbours & ~start
                paths.layers[0, k] = allowed[last - 1, k] & neighbours & start
            closer = bitsets.highest(paths.layers[0], words)
            if closer >= 0 and last >= 3 and last & 1:
                path[last + 1] = closer
                return _FOUND, last + 1
    return _PAUSED, last


@inlined
def _next_vertex(graph: BitGraph, paths: _Paths, last: int) -> tuple[int, int]:
    """Walk back from the start's neighbours to an untried vertex, or -1. Returns the work too."""
    words, allowed, start = graph.words, paths.allowed[last], bitsets.row(graph, paths.path[0])
    layer, beyond, parity, work = paths.layers[0], paths.layers[1], last & 1, 0
    if bitsets.highest(paths.untried[last], words) < 0:
        return -1, 0
    for k in range(words):
        layer[k] = allowed[k] & start[k]
        paths.walked[0, k] = paths.walked[1, k] = ~allowed[k] | start[k]
    while bitsets.highest(layer, words) >= 0:
        work += _neighbours_of(graph, layer, beyond, paths.listed)
        if parity == 0:
            for k in range(words):
                layer[k] = beyond[k] & paths.untried[last, k]
            if bitsets.highest(layer, words) >= 0:
                return bitsets.highest(layer, words), work
        parity ^= 1
        for k in range(words):
            layer[k] = beyond[k] & ~paths.walked[parity, k]
            paths.walked[parity, k] |= layer[k]
    return -1, work


@inlined
def _neighbours_of(graph: BitGraph, vertices: Bitset, out: Bitset, listed: Int64Array) -> int:
    members = bitsets.members(vertices, graph.words, listed)
    bitsets.fill(out, graph.words, 0)
    for v in members:
        for k in range(graph.words):
            out[k] |= graph.rows[v * graph.words + k]
    return (len(members) + 8) * (graph.words + 1)
