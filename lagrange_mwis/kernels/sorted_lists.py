"""Sorted adjacency lists and searches in them, for use inside kernels."""

from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.instructions import prefetch
from lagrange_mwis.kernels.jit import inlined, view

_CACHED = 100_000  # vertices


@view
def adjacency_list(indptr: Int64Array, indices: Int32Array, v: int) -> Int32Array:
    """Return the neighbours of v."""
    return indices[indptr[v] : indptr[v + 1]]


@inlined
def seek(indices: AnyArray, start: int, end: int, v: int) -> int:
    """Return the first place from `start` on that holds at least v, in time log of the distance."""
    step = 1
    while start + step <= end and indices[start + step - 1] < v:
        start += step
        step *= 2
    while step > 1:
        step //= 2
        if start + step <= end and indices[start + step - 1] < v:
            start += step
    return start


@inlined
def holds(vertices: Int32Array, v: int) -> bool:
    """Say whether v is in the list, by bisection."""
    low, high = 0, len(vertices)
    while low < high:
        middle = (low + high) >> 1
        if vertices[middle] < v:
            low = middle + 1
        else:
            high = middle
    return bool(low < len(vertices) and vertices[low] == v)


@inlined
def adjacent(indptr: Int64Array, indices: Int32Array, u: int, v: int) -> bool:
    """Say whether v is in u's list."""
    return holds(adjacency_list(indptr, indices, u), v)


@inlined
def look_ahead(
    indptr: Int64Array, indices: Int32Array, order: AnyArray, place: int, by_vertex: AnyArray
) -> None:
    """Prefetch the lists of the vertices that come soon in an order, and their neighbours' items.

    On a graph that is too large for the caches, this overlaps the waits for memory.
    """
    if place + 12 < len(order) and len(indptr) > _CACHED:
        prefetch(indptr, order[place + 12])
        prefetch(indices, indptr[order[place + 8]])
        prefetch(indices, indptr[order[place + 8] + 1])
        for u in adjacency_list(indptr, indices, order[place + 4])[:32]:
            prefetch(by_vertex, u)
