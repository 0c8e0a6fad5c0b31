"""A binary heap of numbers whose keys can fall, for use inside kernels."""

from typing import NamedTuple

from lagrange_mwis.kernels.arrays import AnyArray, Int32Array
from lagrange_mwis.kernels.jit import inlined


class Heap(NamedTuple):
    """The item of the lowest key comes first. The caller keeps count of the items."""

    keys: AnyArray  # by item
    items: Int32Array
    places: Int32Array  # by item


@inlined
def sift_up(heap: Heap, item: int, hole: int) -> None:
    """Put an item in its place: a new one from the end, or one whose key fell from its own."""
    while hole and heap.keys[heap.items[(hole - 1) >> 1]] > heap.keys[item]:
        heap.items[hole] = parent = heap.items[(hole - 1) >> 1]
        heap.places[parent], hole = hole, (hole - 1) >> 1
    heap.items[hole], heap.places[item] = item, hole


@inlined
def pop_lowest(heap: Heap, size: int) -> int:
    """Remove the first item: sink its hole to a leaf, and sift the last item up from there."""
    keys, items, places = heap
    lowest, hole = int(items[0]), 0
    while 2 * hole + 1 < size - 1:
        child = 2 * hole + 1
        if child + 1 < size - 1 and keys[items[child + 1]] < keys[items[child]]:
            child += 1
        items[hole], places[items[child]] = items[child], hole
        hole = child
    if size > 1:
        sift_up(heap, items[size - 1], hole)
    return lowest
