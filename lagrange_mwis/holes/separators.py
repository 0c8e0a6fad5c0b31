"""The decomposition by clique minimal separators, in O(nm) time.

The search MCS-M finds a minimal triangulation, whose minimal separators that are cliques of the
graph split it into its atoms (Berry, Pogorelcnik and Simonet, 2010).
"""

import math
from typing import NamedTuple

import numpy as np

from lagrange_mwis.driver.tracking import Tick
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list, adjacent
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.structure.subgraphs import Subgraphs

_NONE, _NUMBERED = -1, 2**31 - 1


class _Triangulation(NamedTuple):
    indptr: Int64Array
    indices: Int32Array
    order: Int32Array  # in which the vertices are numbered
    labels: Int32Array  # by vertex: its numbered neighbours in the triangulation
    cliques: Int32Array  # by vertex: those neighbours, for as long as they form a clique
    is_clique: BoolArray
    separates: BoolArray  # whether they are a minimal separator
    reached: Int32Array  # the last step that reached the vertex
    buckets: Int32Array  # with following: the vertices to go on from, by their way's highest label
    following: Int32Array


def atoms(graph: Graph, tick: Tick) -> list[Int64Array]:
    """List the vertices of a connected graph's maximal subgraphs without a clique separator."""
    n, largest = graph.n, math.isqrt(2 * graph.m) + 1
    state = _Triangulation(
        *(graph.indptr, graph.indices, np.empty(n, np.int32), np.zeros(n, np.int32)),
        np.empty((n, min(largest, int(graph.degrees().max()) + 1)), np.int32),
        *(np.ones(n, np.bool_), np.zeros(n, np.bool_)),
        *np.full((3, n + 1), _NONE, np.int32),
    )
    done = 0
    while done < n:
        tick(f"looking for clique separators: {done:,} of {n:,} vertices")
        done = _number_some(state, done)
    # A generator is a vertex whose numbered neighbours are a clique minimal separator.
    is_generator = state.separates & state.is_clique
    generators = state.order[is_generator[state.order]][::-1].copy()
    atom = np.full(n, len(generators), np.int32)
    _assign_atoms(state, generators, atom)
    pieces = Subgraphs(graph, atom)
    separators = [state.cliques[v, : state.labels[v]] for v in generators.tolist()] + [atom[:0]]
    return [np.union1d(pieces.members(i), separator) for i, separator in enumerate(separators)]


@kernel
def _number_some(state: _Triangulation, done: int) -> int:
    n, labels, work = len(state.order), state.labels, 0
    while done < n and work < SLICE:
        v, highest = 0, -1
        for u in range(n):
            if labels[u] > highest and state.reached[u] != _NUMBERED:
                v, highest = u, labels[u]
        state.separates[v] = done > 0 and highest <= labels[state.order[done - 1]]
        state.order[done], state.reached[v] = v, _NUMBERED
        work += n + _raise_labels(state, v, done, highest)
        done += 1
    return done


@inlined
def _raise_labels(state: _Triangulation, v: int, step: int, highest: int) -> int:
    """Join v to each vertex that it reaches through lower labels alone. Returns the work."""
    indptr, indices, _, labels, _, _, _, reached, buckets, following = state
    u, level, work = v, -1, 0
    while True:
        work += 10 + 4 * (indptr[u + 1] - indptr[u])
        for x in adjacency_list(indptr, indices, u):
            if reached[x] < step:
                reached[x], bucket = step, max(labels[x], level)
                if labels[x] > level:
                    _join(state, x, v)
                following[x], buckets[bucket] = buckets[bucket], x
        level = max(level, 0)
        while level <= highest and buckets[level] == _NONE:
            level += 1
        if level > highest:
            return int(work)
        u = buckets[level]
        buckets[level] = following[u]


@inlined
def _join(state: _Triangulation, u: int, v: int) -> None:
    count = state.labels[u]
    state.labels[u] = count + 1
    if state.is_clique[u]:
        for x in state.cliques[u, :count]:
            if not adjacent(state.indptr, state.indices, v, x):
                state.is_clique[u] = False
                return
        state.cliques[u, count] = v


@kernel
def _assign_atoms(state: _Triangulation, generators: Int32Array, atom: Int32Array) -> None:
    """Give each generator's side of its separator the generator's number."""
    stack, blocked, rest = state.following, state.reached, len(generators)
    for i, v in enumerate(generators):
        for u in state.cliques[v, : state.labels[v]]:
            blocked[u] = i
        stack[0], atom[v], size = v, i, 1
        while size:
            size -= 1
            u = stack[size]
            for x in adjacency_list(state.indptr, state.indices, u):
                if atom[x] == rest and blocked[x] != i:
                    stack[size], atom[x] = x, i
                    size += 1
