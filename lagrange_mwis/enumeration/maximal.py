"""The maximal independent sets, by Bron and Kerbosch's search with Tomita's pivots, on bitsets."""

import gc
from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.core.convert import as_graph
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import SLICE
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, ranges
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import count_ones, trailing_zeros
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.structure.bit_matrix import bit_graph

_BUFFER = 2**14


class _Search(NamedTuple):
    """A row for each depth, and the sets of the last slice."""

    candidates: Int64Array
    passed: Int64Array  # the vertices that could join, but whose sets have been listed
    branches: Int64Array
    path: Int64Array
    members: Int64Array  # end to end
    sizes: Int64Array


def maximal_sets(graph: Any) -> Iterator[frozenset[Hashable]]:
    """Yield every independent set to which no vertex can be added.

    >>> import networkx as nx
    >>> sorted(map(sorted, maximal_sets(nx.path_graph(4))))
    [[0, 2], [0, 3], [1, 3]]
    """
    graph = as_graph(graph, None)
    if not graph.n:
        return iter([frozenset()])
    return chain.from_iterable(_batches(graph, bit_graph(graph, np.arange(graph.n))))


def _batches(graph: Graph, bits: BitGraph) -> Iterator[list[frozenset[Hashable]]]:
    n, labels = graph.n, np.fromiter(graph.labels, object, graph.n)
    search = _Search(
        *np.zeros((3, n + 1, bits.words), np.int64),
        *(np.empty(size, np.int64) for size in (n, _BUFFER + n, _BUFFER + 1)),
    )
    search.candidates[0], depth = bitsets.pack(np.arange(n), bits.words), 0
    search.branches[0] = bitsets.pack(
        np.append(graph.neighbours(np.zeros(1, np.int64)), 0), bits.words
    )
    while depth >= 0:
        depth, count = _list_some(bits, search, depth)
        yield _as_sets(labels, search.members, search.sizes[:count])


def _as_sets(labels: AnyArray, members: Int64Array, sizes: Int64Array) -> list[frozenset[Hashable]]:
    """Build the sets a size at a time, which runs no bytecode for each.

    The garbage collector waits meanwhile. Its passes over so many new sets would double the time.
    """
    starts, found, was_enabled = (
        np.cumsum(sizes) - sizes,
        list[frozenset[Hashable]](),
        gc.isenabled(),
    )
    gc.disable()
    try:
        for size in np.unique(sizes).tolist():
            own = starts[sizes == size]
            listed = labels[members[ranges(own, np.full(len(own), size))]].tolist()
            found += map(frozenset, zip(*[iter(listed)] * size, strict=True))
    finally:
        if was_enabled:
            gc.enable()
    return found


@kernel
def _list_some(graph: BitGraph, search: _Search, depth: int) -> tuple[int, int]:
    """Go on until the buffer is full or the slice is over. Returns the depth and the count."""
    words, used, count, work = graph.words, 0, 0, 0
    while depth >= 0 and used <= _BUFFER - 1 and work < SLICE:
        v = bitsets.highest(search.branches[depth], words)
        if v < 0:
            depth -= 1
            continue
        search.path[depth], neighbours = v, bitsets.row(graph, v)
        bitsets.discard(search.branches[depth], v)
        bitsets.discard(search.candidates[depth], v)
        candidates, passed = search.candidates[depth + 1], search.passed[depth + 1]
        bitsets.subtract(candidates, search.candidates[depth], neighbours, words)
        bitsets.subtract(passed, search.passed[depth], neighbours, words)
        bitsets.add(search.passed[depth], v)
        work += 10 + 4 * words
        if bitsets.highest(candidates, words) >= 0:
            depth += 1
            work += _find_branches(graph, search, depth)
        elif bitsets.highest(passed, words) < 0:
            for i in range(depth + 1):
                search.members[used + i] = search.path[i]
            search.sizes[count], used, count = depth + 1, used + depth + 1, count + 1
    return depth, count


@inlined
def _find_branches(graph: BitGraph, search: _Search, depth: int) -> int:
    """Branch on a pivot and its neighbours, as each maximal set holds one. Returns the work."""
    words, candidates, work = graph.words, search.candidates[depth], 0
    pivot, fewest = 0, graph.n + 1
    for k in range(words):
        word = candidates[k] | search.passed[depth, k]
        while word and fewest > 1:
            u = 64 * k + trailing_zeros(word)
            word &= word - 1
            count = candidates[k] >> (u & 63) & 1
            for j in range(words):
                count += count_ones(graph.rows[u * words + j] & candidates[j])
            pivot, fewest = u if count < fewest else pivot, min(count, fewest)
            work += 2 + words
    for k in range(words):
        own = 1 << (pivot & 63) if k == pivot >> 6 else 0
        search.branches[depth, k] = candidates[k] & (graph.rows[pivot * words + k] | own)
    return work
