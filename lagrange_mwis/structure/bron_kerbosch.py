"""Bron and Kerbosch's search for maximal independent sets, with Tomita's pivots, on bitsets.

The cliques of a sparse graph are listed by their first vertex in a degeneracy order (Eppstein,
Löffler and Strash, 2010), as the independent sets of the complement of its neighbourhood.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.capacity import require_memory
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import AnyArray, Bitset, Int32Array, Int64Array, record_type
from lagrange_mwis.kernels.instructions import count_ones, trailing_zeros
from lagrange_mwis.kernels.jit import inlined, kernel, view
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.structure.bit_matrix import bit_graph
from lagrange_mwis.structure.degeneracy import Oriented, by_degeneracy

Batch = tuple[Int64Array, Int64Array]  # sets end to end, and their sizes

_BUFFER = 2**14
_PIVOTS = 64  # the most candidates that are tried as a pivot
_STATE = record_type("depth", "open", "narrow", "wide", "root", "next")


class _Search(NamedTuple):
    """A graph, a row for each depth, and the sets of the last slice.

    Only the first `open` vertices may be chosen; they fill `narrow` words, and all fill `wide`. The
    others can only show that a set is not maximal, so their rows are narrow. The `root`, unless it
    is -1, is in every set.
    """

    state: AnyArray  # one record
    rows: Int64Array
    origin: Int64Array  # each vertex's number in the caller's graph
    candidates: Int64Array
    passed: Int64Array  # the vertices that could join, but whose sets are listed elsewhere
    branches: Int64Array
    path: Int64Array
    members: Int64Array  # end to end
    sizes: Int64Array


class _Roots(NamedTuple):
    """The sparse graph whose neighbourhoods are searched in turn."""

    indptr: Int64Array
    indices: Int32Array
    oriented: Oriented
    place: Int32Array  # among the later neighbours of the root in hand, and else -1


def sets_in_batches(graph: Graph) -> Iterator[Batch]:
    """List the maximal independent sets of a graph with at least one vertex."""
    bits = bit_graph(graph, everything := np.arange(graph.n))
    search = _new_search(bits.rows, graph.n, graph.n)
    search.state[0] = 0, graph.n, bits.words, bits.words, -1, 0
    search.origin[:], search.candidates[0] = everything, bitsets.pack(everything, bits.words)
    search.branches[0] = bitsets.pack(np.append(graph.neighbours(everything[:1]), 0), bits.words)
    none = Oriented(everything[:0], graph.indptr.copy(), graph.indices[:0].copy())
    return _batches(search, _Roots(graph.indptr, graph.indices, none, none.later))


def cliques_in_batches(graph: Graph) -> Iterator[Batch]:
    """List the maximal cliques of a sparse graph."""
    oriented = by_degeneracy(graph)
    later, degrees = np.diff(oriented.indptr), graph.degrees()
    words = int((later * ((degrees + 63) // 64) + degrees * ((later + 63) // 64)).max())
    require_memory(8 * words, "The largest neighbourhood")
    search = _new_search(np.empty(words, np.int64), int(later.max()), int(degrees.max()))
    search.state["depth"] = -1
    place = np.full(graph.n, -1, np.int32)
    return _batches(search, _Roots(graph.indptr, graph.indices, oriented, place))


def _new_search(rows: Int64Array, most_open: int, n: int) -> _Search:
    return _Search(
        np.zeros(1, _STATE),
        rows,
        np.empty(n, np.int64),
        *(
            np.zeros((most_open + 1, (size + 63) // 64), np.int64)
            for size in (most_open, n, most_open)
        ),
        *(np.empty(size, np.int64) for size in (most_open, _BUFFER + most_open + 1, _BUFFER + 1)),
    )


def _batches(search: _Search, roots: _Roots) -> Iterator[Batch]:
    state = search.state[0]
    while state["depth"] >= 0 or state["next"] < len(roots.oriented.order):
        yield search.members, search.sizes[: _list_some(search, roots)]


@view
def _row(search: _Search, v: int) -> Bitset:
    state = search.state[0]
    wide = min(v, state["open"])
    return search.rows[wide * state["wide"] + (v - wide) * state["narrow"] :]


@kernel
def _list_some(search: _Search, roots: _Roots) -> int:
    """Go on until the buffer is full or the slice is over, and return the number of sets."""
    state, used, count, work = search.state[0], 0, 0, 0
    depth = state["depth"]
    while used < _BUFFER and work < SLICE:
        if depth >= 0:
            v = bitsets.highest(search.branches[depth], state["narrow"])
            if v < 0:
                depth -= 1
                continue
            _choose(search, depth, v)
        elif state["next"] < len(roots.oriented.order):
            work += _load_next_root(search, roots)
        else:
            break
        work += 10 + 4 * state["wide"]
        if bitsets.highest(search.candidates[depth + 1], state["narrow"]) >= 0:
            depth += 1
            work += _find_branches(search, depth)
        elif bitsets.highest(search.passed[depth + 1], state["wide"]) < 0:
            for i in range(depth + 1):
                search.members[used + i] = search.origin[search.path[i]]
            search.members[used + depth + 1] = state["root"]
            search.sizes[count] = depth + 1 + (state["root"] >= 0)
            used, count = used + search.sizes[count], count + 1
    state["depth"] = depth
    return count


@inlined
def _choose(search: _Search, depth: int, v: int) -> None:
    """Set up the next depth with v in the set, and pass it at this one."""
    state, candidates, passed = search.state[0], search.candidates, search.passed
    search.path[depth], neighbours = v, _row(search, v)
    bitsets.discard(search.branches[depth], v)
    bitsets.discard(candidates[depth], v)
    bitsets.subtract(candidates[depth + 1], candidates[depth], neighbours, state["narrow"])
    bitsets.subtract(passed[depth + 1], passed[depth], neighbours, state["wide"])
    bitsets.add(passed[depth], v)


@inlined
def _find_branches(search: _Search, depth: int) -> int:
    """Branch on a pivot and its neighbours, as each maximal set holds one. Returns the work."""
    state, candidates = search.state[0], search.candidates[depth]
    narrow, pivot, fewest, tried = state["narrow"], 0, state["open"] + 1, 0
    for k in range(state["wide"]):
        eligible = candidates[k] if k < narrow and tried < _PIVOTS else 0
        word = eligible | search.passed[depth, k]
        while word and fewest > 1:
            u = 64 * k + trailing_zeros(word)
            word &= word - 1
            count, neighbours = eligible >> (u & 63) & 1, _row(search, u)
            for j in range(narrow):
                count += count_ones(neighbours[j] & candidates[j])
            pivot, fewest, tried = u if count < fewest else pivot, min(count, fewest), tried + 1
    neighbours = _row(search, pivot)
    for k in range(narrow):
        pivot_bit = 1 << (pivot & 63) if k == pivot >> 6 else 0
        search.branches[depth, k] = candidates[k] & (neighbours[k] | pivot_bit)
    return int(tried * (2 + narrow))


@inlined
def _load_next_root(search: _Search, roots: _Roots) -> int:
    """Load the complement of a root's neighbourhood, later ones first. Returns the work."""
    state, (order, indptr, later), place = search.state[0], roots.oriented, roots.place
    root, n, work = order[state["next"]], 0, 0
    for v in adjacency_list(indptr, later, root):
        place[v], search.origin[n], n = n, v, n + 1
    state["root"], state["next"], state["open"] = root, state["next"] + 1, n
    for v in adjacency_list(roots.indptr, roots.indices, root):
        if place[v] < 0:
            search.origin[n], n = v, n + 1
    opened, narrow, wide = state["open"], bitsets.words_for(state["open"]), bitsets.words_for(n)
    state["narrow"], state["wide"] = narrow, wide
    for k in range(opened * wide + (n - opened) * narrow):
        search.rows[k] = -1
    bitsets.fill(search.candidates[0], narrow, opened)
    bitsets.fill(search.passed[0], wide, n)
    bitsets.subtract(search.passed[0], search.passed[0], search.candidates[0], narrow)
    for i in range(n if opened else 0):
        neighbours, row = adjacency_list(indptr, later, search.origin[i]), _row(search, i)
        work += 10 + 2 * len(neighbours)
        if i < opened:
            bitsets.discard(row, i)
        for v in neighbours:
            if place[v] >= 0:
                bitsets.discard(row, place[v])
                bitsets.discard(_row(search, place[v]), i)
    for i in range(opened):
        place[search.origin[i]] = -1
    return work
