"""An elimination order by least fill.

Eliminating a vertex joins its remaining neighbours, its scope, into a clique. Its table will have
an entry for each independent set of that scope.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.heaps import Heap, pop_lowest, sift_up
from lagrange_mwis.kernels.instructions import count_ones
from lagrange_mwis.kernels.jit import inlined, kernel, view
from lagrange_mwis.kernels.sorted_lists import adjacency_list, adjacent
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

MAX_SCOPE = 62
_TOO_WIDE, _FILL_ROOM = 2**40, 6  # the key of a vertex with a larger scope; new edges by vertex
_BIT_MATRIX = 2048  # vertices, at most
_DONE, _ARCS, _ENTRIES, _WORK = range(4)


class Ordering(NamedTuple):
    """The vertices in order, with their scopes end to end."""

    order: Int64Array
    starts: Int64Array
    scopes: Int32Array
    entries: int  # at least as many as all tables have


class _Filled(NamedTuple):
    """The graph with its fill edges, less the eliminated vertices."""

    edges: Int64Array  # a hash set of lower << 32 | higher; or else empty
    rows: Int64Array  # in its place for a small graph: a bit matrix, where fill is quick to count
    first: Int32Array  # with following and heads: a linked list of arcs for each vertex
    following: Int32Array
    heads: Int32Array
    degrees: Int32Array
    gone: BoolArray
    heap: Heap
    counters: Int64Array
    places: Int64Array  # by vertex, in the given order; empty if there is none
    near: Int32Array  # scratch, as are the rest
    hits: Int32Array
    groups: Int64Array


def elimination_order(
    graph: Graph, max_entries: int, given: Int64Array | None = None
) -> Steps[Ordering | None]:
    """Find an order, or follow a given one. Returns None if its tables would be too large."""
    n, edges = graph.n, 2 * graph.m + _FILL_ROOM * graph.n + 2**15
    if graph.m > MAX_SCOPE * n or edges >= 2**29:
        return None
    filled = _Filled(
        np.zeros(0 if (is_small := n <= _BIT_MATRIX) else 2 << edges.bit_length(), np.int64),
        np.zeros((n * is_small, (n + 63) // 64), np.int64),
        np.zeros(n, np.int32),
        np.empty(2 * edges + 1, np.int32),
        np.empty(2 * edges + 1, np.int32),
        np.zeros(n, np.int32),
        np.zeros(n, np.bool_),
        Heap(np.empty(n, np.int64), np.empty(n, np.int32), np.empty(n, np.int32)),
        np.array([-n, 0, 0, 0]),
        np.empty(0, np.int64) if given is None else np.argsort(given),
        np.empty(4 * MAX_SCOPE, np.int32),
        np.zeros(n, np.int32),
        np.empty(MAX_SCOPE, np.int64),
    )
    found = Ordering(np.empty(n, np.int64), np.zeros(n + 1, np.int64), np.empty(edges, np.int32), 0)
    while filled.counters[_DONE] < n:
        fits = _eliminate_some(graph.indptr, graph.indices, filled, found, max_entries)
        yield int(filled.counters[_WORK])
        if not fits:
            return None
    return found._replace(entries=int(filled.counters[_ENTRIES]))


@kernel
def _eliminate_some(
    indptr: Int64Array, indices: Int32Array, filled: _Filled, found: Ordering, max_entries: int
) -> bool:
    """Go on for a part of a slice. Until the count of vertices done is 0, they are being loaded."""
    n, counters, heap = len(found.order), filled.counters, filled.heap
    counters[_WORK] = 0
    while counters[_DONE] < n and counters[_WORK] < SLICE // 4:
        done = counters[_DONE]
        if done < 0:
            for u in adjacency_list(indptr, indices, n + done):
                _join(filled, n + done, u)
            heap.keys[n + done] = 0  # A key may be too low; it is checked before it counts.
            sift_up(heap, n + done, n + done)
            counters[_DONE] += 1
            continue
        v = pop_lowest(heap, n - done)
        key = _key(filled, v)
        if key > heap.keys[v]:
            heap.keys[v] = key
            sift_up(heap, v, n - done - 1)
            continue
        if key >= _TOO_WIDE or counters[_ARCS] + MAX_SCOPE * MAX_SCOPE >= len(filled.heads):
            return False
        scope = found.scopes[found.starts[done] : found.starts[done] + filled.degrees[v]]
        _list_neighbours(filled, v, scope)
        counters[_ENTRIES] += _most_sets(indptr, indices, scope, filled.groups, max_entries)
        if counters[_ENTRIES] > max_entries:
            return False
        found.order[done], found.starts[done + 1] = v, found.starts[done] + len(scope)
        counters[_DONE] += 1
        _eliminate(filled, v, scope, key >= 64 and not len(filled.places))
    return True


@inlined
def _slot(edges: Int64Array, u: int, v: int) -> int:
    """Find the edge in the hash set, or the empty place for it."""
    key, mask = np.int64(min(u, v)) << 32 | max(u, v), len(edges) - 1
    place = (key * 0x2545F4914F6CDD1D >> 32) & mask
    while edges[place] != 0 and edges[place] != key:
        place = (place + 1) & mask
    return int(place)


@inlined
def _join(filled: _Filled, u: int, v: int) -> None:
    if len(filled.rows):
        is_new = not bitsets.contains(filled.rows[u], v)
        bitsets.add(filled.rows[u], v)
        bitsets.add(filled.rows[v], u)
        filled.counters[_WORK] += 4
    else:
        place = _slot(filled.edges, u, v)
        is_new = filled.edges[place] == 0
        filled.edges[place] = np.int64(min(u, v)) << 32 | max(u, v)
        filled.counters[_WORK] += 15
    if is_new:
        for tail, head in ((u, v), (v, u)):
            filled.counters[_ARCS] = arc = filled.counters[_ARCS] + 1
            filled.heads[arc], filled.following[arc] = head, filled.first[tail]
            filled.first[tail] = arc
            filled.degrees[tail] += 1


@view
def _list_neighbours(filled: _Filled, v: int, out: Int32Array) -> Int32Array:
    """List v's neighbours, and unlink the eliminated ones that lie between them."""
    arc, last = filled.first[v], 0
    for i in range(filled.degrees[v]):
        while filled.gone[filled.heads[arc]]:
            arc = filled.following[arc]
        if last:
            filled.following[last] = arc
        else:
            filled.first[v] = arc
        out[i], last, arc = filled.heads[arc], arc, filled.following[arc]
    return out[: filled.degrees[v]]


@inlined
def _key(filled: _Filled, v: int) -> int:
    """Count the edges that eliminating v would add. Its degree breaks ties."""
    if filled.degrees[v] > MAX_SCOPE:
        return _TOO_WIDE
    if len(filled.places):
        return int(filled.places[v])
    near, fill = _list_neighbours(filled, v, filled.near), 0
    if len(filled.rows):
        for k, word in enumerate(filled.rows[v]):
            for u in near[: len(near) * (word != 0)]:
                fill += count_ones(word & ~filled.rows[u, k])
        filled.counters[_WORK] += 60 + 8 * len(near)
        return 64 * ((fill - len(near)) // 2) + len(near)
    for i, u in enumerate(near):
        for x in near[:i]:
            fill += filled.edges[_slot(filled.edges, u, x)] == 0
    filled.counters[_WORK] += 100 + 4 * len(near) * len(near)
    return 64 * fill + len(near)


@inlined
def _eliminate(filled: _Filled, v: int, scope: Int32Array, adds_edges: bool) -> None:
    filled.gone[v] = True
    for i, u in enumerate(scope):
        filled.degrees[u] -= 1
        if len(filled.rows):
            bitsets.discard(filled.rows[u], v)
        for x in scope[:i]:
            _join(filled, u, x)
    for u in scope:
        _lower_key(filled.heap, u, _key(filled, u))
    if not adds_edges:
        return
    # A vertex beside k of the scope may have lost up to k (k - 1) / 2 of its fill.
    for counting in (1, 0):
        for u in scope:
            if filled.degrees[u] <= len(filled.near):
                filled.counters[_WORK] += 10 * filled.degrees[u]
                for x in _list_neighbours(filled, u, filled.near):
                    _lower_key(filled.heap, x, filled.heap.keys[x] - 64 * counting * filled.hits[x])
                    filled.hits[x] = counting * (filled.hits[x] + 1)


@inlined
def _lower_key(heap: Heap, v: int, key: int) -> None:
    if key < heap.keys[v]:
        heap.keys[v] = key
        sift_up(heap, v, heap.places[v])


@inlined
def _most_sets(
    indptr: Int64Array, indices: Int32Array, scope: Int32Array, cliques: Int64Array, limit: int
) -> int:
    """Bound the scope's independent sets: each takes at most one vertex of each clique."""
    count = 0
    for i, u in enumerate(scope):
        apart, c = 0, 0
        for j in range(i):
            apart |= (not adjacent(indptr, indices, u, scope[j])) << j
        while c < count and cliques[c] & apart:
            c += 1
        cliques[c] = (cliques[c] if c < count else 0) | 1 << i
        count = max(count, c + 1)
    sets = 1
    for c in range(count):
        sets = min(sets * (count_ones(cliques[c]) + 1), limit + 1)
    return sets
