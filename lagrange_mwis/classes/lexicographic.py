"""Lexicographic breadth-first search, by refining a partition, in linear time.

The unvisited vertices stand in one linked list, cut into cells of equal labels. Visiting a vertex
moves its neighbours to the front of their cells, where they form new cells.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array, record_type
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list, adjacent

NONE = -1
_TAKEN, _PASSED_OVER = -1, -2  # the cells of visited vertices

_VERTEX = record_type("next", "previous", "cell", "parent", field=np.int32)
_CELL = record_type("first", "front", "split_by", "top_degree", field=np.int32)


class Sweep(NamedTuple):
    """The state of one search."""

    order: Int64Array  # the vertices taken; backwards, a chordal graph's elimination order
    vertices: AnyArray  # "parent" is the last neighbour taken before; record n closes the list
    cells: AnyArray  # "front" is the cell that the vertex "split_by" split off
    spare: Int32Array  # the numbers of unused cells
    degrees: Int32Array  # among the unvisited vertices
    alarm: Int64Array


def new_sweep(n: int) -> Sweep:
    """Make room for searching graphs of up to n vertices."""
    vertices, cells = np.empty(n + 1, _VERTEX), np.empty(n + 1, _CELL)
    spare, degrees = np.empty((2, n + 1), np.int32)
    return Sweep(np.empty(n, np.int64), vertices, cells, spare, degrees, deadlines.alarm())


def lexicographic_order(graph: Graph, chordal_only: bool = False) -> tuple[Int64Array, Int32Array]:
    """Search a graph as `sweep` does. Returns the order, and each vertex's parent."""
    state = new_sweep(graph.n)
    count = _sweep(graph.indptr, graph.indices, state, chordal_only)
    deadlines.check()
    return state.order[:count], state.vertices["parent"][:-1].copy()


@kernel
def _sweep(indptr: Int64Array, indices: Int32Array, state: Sweep, chordal_only: bool) -> int:
    return sweep(indptr, indices, state, chordal_only)


@inlined
def sweep(indptr: Int64Array, indices: Int32Array, state: Sweep, chordal_only: bool) -> int:
    """Visit all vertices, the lowest first among equal labels, and count those taken.

    With `chordal_only` this is Balas and Yu's search for a maximal chordal induced subgraph. It
    passes over each vertex that would close a chordless cycle, and breaks ties by highest degree.
    """
    n, vertices, taken = len(indptr) - 1, state.vertices, 0
    spare = _begin(indptr, state)
    for _ in range(n):
        if state.alarm[0]:
            break
        v = _highest_degree(state, n) if chordal_only else vertices[n]["next"]
        spare = _leave_cell(state, v, spare)
        _unlink(vertices, v)
        vertices[v]["cell"] = _TAKEN
        if chordal_only:
            for u in adjacency_list(indptr, indices, v):
                state.degrees[u] -= 1
            if not _is_simplicial(indptr, indices, vertices, v):
                vertices[v]["cell"] = _PASSED_OVER
                continue
        state.order[taken] = v
        taken += 1
        for u in adjacency_list(indptr, indices, v):
            if vertices[u]["cell"] >= 0:
                vertices[u]["parent"] = v
                spare = _move_to_front(state, u, v, spare)
    return taken


@inlined
def _begin(indptr: Int64Array, state: Sweep) -> int:
    """Put all vertices in cell n, and return the number of spare cells."""
    n = len(indptr) - 1
    for v in range(n + 1):
        vertex = state.vertices[v]
        vertex["next"], vertex["previous"], vertex["cell"], vertex["parent"] = v + 1, v - 1, n, NONE
        state.spare[v], state.degrees[v] = v, indptr[min(v + 1, n)] - indptr[v]
    state.vertices[n]["next"], state.vertices[n]["cell"], state.vertices[0]["previous"] = 0, NONE, n
    cell = state.cells[n]
    cell["first"], cell["split_by"], cell["top_degree"] = 0, NONE, n
    return n


@inlined
def _unlink(vertices: AnyArray, v: int) -> None:
    before, after = vertices[v]["previous"], vertices[v]["next"]
    vertices[before]["next"], vertices[after]["previous"] = after, before


@inlined
def _leave_cell(state: Sweep, v: int, spare: int) -> int:
    """Move the start of v's cell past v, and free the cell if that empties it."""
    c, after = state.vertices[v]["cell"], state.vertices[v]["next"]
    if state.cells[c]["first"] == v:
        state.cells[c]["first"] = after
        if state.vertices[after]["cell"] != c:
            state.spare[spare] = c
            spare += 1
    return spare


@inlined
def _move_to_front(state: Sweep, u: int, pivot: int, spare: int) -> int:
    """Put u last in the cell that the pivot splits off the front of u's own."""
    vertices, cell = state.vertices, state.cells[state.vertices[u]["cell"]]
    if cell["split_by"] != pivot:
        spare -= 1
        cell["split_by"], cell["front"] = pivot, state.spare[spare]
        front = state.cells[cell["front"]]
        front["first"], front["split_by"], front["top_degree"] = u, NONE, cell["top_degree"]
    first = cell["first"]
    if first != u:
        _unlink(vertices, u)
        before = vertices[first]["previous"]
        vertices[u]["previous"], vertices[u]["next"] = before, first
        vertices[before]["next"] = vertices[first]["previous"] = u
    spare = _leave_cell(state, u, spare)
    vertices[u]["cell"] = cell["front"]
    return spare


@inlined
def _highest_degree(state: Sweep, n: int) -> int:
    """Scan the first cell, until a vertex has the highest degree that the last scan saw."""
    best = v = int(state.vertices[n]["next"])
    c = state.vertices[v]["cell"]
    while state.vertices[v]["cell"] == c and state.degrees[best] < state.cells[c]["top_degree"]:
        if state.degrees[v] > state.degrees[best]:
            best = v
        v = state.vertices[v]["next"]
    state.cells[c]["top_degree"] = state.degrees[best]
    return best


@inlined
def _is_simplicial(indptr: Int64Array, indices: Int32Array, vertices: AnyArray, v: int) -> bool:
    """Say whether v's taken neighbours form a clique: whether its parent meets all the others."""
    parent = vertices[v]["parent"]
    for u in adjacency_list(indptr, indices, v):
        other = vertices[u]["cell"] == _TAKEN and u != parent
        if other and not adjacent(indptr, indices, parent, u):
            return False
    return True
