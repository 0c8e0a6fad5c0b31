"""The weighted chordal method of Balas and Xue (section III.C.2)."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.lexicographic import Sweep, new_sweep, sweep
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int32Array, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.search.published.clique_assignment import Assignment, assign, clear


class Complement(NamedTuple):
    """The complement of a node's subgraph, as lists, and a search in it."""

    vertices: Int64Array
    indptr: Int64Array
    indices: Int32Array
    sweep: Sweep


def new_complement(n: int) -> Complement:
    """Make room for subgraphs of up to n vertices."""
    vertices, indptr = np.empty(n, np.int64), np.zeros(n + 1, np.int64)
    return Complement(vertices, indptr, np.empty(n * n + 1, np.int32), new_sweep(n))


@inlined
def cover_chordally(
    graph: BitGraph,
    complement: Complement,
    assignment: Assignment,
    candidates: Bitset,
    uncovered: Bitset,
    found: Bitset,
) -> int:
    """Cover a maximal subgraph with a chordal complement, and all else that its cliques can take.

    Adds that subgraph's heaviest independent set to `found`, and returns its weight, which is the
    cover's too.
    """
    vertices = bitsets.members(candidates, graph.words, complement.vertices)
    _list_non_neighbours(graph, vertices, complement)
    taken = sweep(
        complement.indptr[: len(vertices) + 1], complement.indices, complement.sweep, True
    )

    # Each vertex and its earlier non-neighbours are independent, so first fit is optimal.
    clear(assignment, vertices)
    total = 0
    for i in complement.sweep.order[:taken]:
        v = vertices[i]
        assign(graph, assignment, candidates, v, 0)
        bitsets.discard(uncovered, v)
        if assignment.reach[v] > total:
            total = assignment.reach[v]
            for k in range(graph.words):
                found[k] = candidates[k] & ~uncovered[k] & ~graph.rows[v * graph.words + k]

    for v in bitsets.members(uncovered, graph.words, complement.vertices):
        if total - assignment.blocked[v] >= graph.weights[v]:
            assign(graph, assignment, candidates, v, 0)
            bitsets.discard(uncovered, v)
    return int(total)


@inlined
def _list_non_neighbours(graph: BitGraph, vertices: Int64Array, complement: Complement) -> None:
    count = 0
    for i, v in enumerate(vertices):
        for j, u in enumerate(vertices):
            complement.indices[count] = j
            count += u != v and not bitsets.contains(bitsets.row(graph, v), u)
        complement.indptr[i + 1] = count
