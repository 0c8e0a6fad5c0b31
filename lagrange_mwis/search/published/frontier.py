"""The open nodes of a published search, in a binary heap."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, record_type
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.runs.records import OpenNodes

DIVE = 2**63 - 1  # the key of a node that is searched depth-first, before all others

_ENTRY = record_type("key", "serial", "slot")


class Frontier(NamedTuple):
    """The highest key comes first, and among equals the newest node."""

    heap: AnyArray  # The entries past the last open node hold the free slots.
    counts: Int64Array  # of the open nodes, and of all that there have been
    bounds: Int64Array  # by slot; 0 for a free one
    sets: Int64Array  # by slot: the chosen vertices, then the candidates


def node_bytes(words: int) -> int:
    """Return the memory of one open node."""
    return _ENTRY.itemsize + 8 + 16 * words


def _new_frontier(words: int, room: int) -> Frontier:
    heap = np.zeros(room, _ENTRY)
    heap["slot"] = np.arange(room)
    shapes = (2, room, (room, 2, words))
    return Frontier(heap, *(np.zeros(shape, np.int64) for shape in shapes))


def frontier_of(nodes: OpenNodes, limit: int) -> Frontier:
    """Open nodes, the last of which is the newest. More than the limit are searched depth-first."""
    count = len(nodes.bounds)
    frontier = _new_frontier(nodes.chosen.shape[1], count + 4 * len(nodes.order))
    keys = nodes.bounds if count <= limit else np.full(count, DIVE)
    slots, heap = np.argsort(keys, kind="stable")[::-1], frontier.heap[:count]
    heap["key"], heap["serial"], heap["slot"] = keys[slots], slots, slots
    frontier.counts[:], frontier.bounds[:count] = count, nodes.bounds
    frontier.sets[:count, 0], frontier.sets[:count, 1] = nodes.chosen, nodes.candidates
    return frontier


def open_nodes(frontier: Frontier, order: Int64Array) -> Callable[[], OpenNodes]:
    """Copy the open nodes, and return a function that lists them with the newest last."""
    heap = frontier.heap[: frontier.counts[0]]
    serials = heap["serial"].copy()
    bounds, sets = frontier.bounds[heap["slot"]], frontier.sets[heap["slot"]]

    def gather() -> OpenNodes:
        by_age = np.argsort(serials)
        return OpenNodes(order, bounds[by_age], sets[by_age, 0], sets[by_age, 1])

    return gather


def enlarged(frontier: Frontier, room: int) -> Frontier:
    """Copy into more room."""
    larger = _new_frontier(frontier.sets.shape[2], room)
    for old, new in zip(frontier, larger, strict=True):
        deadlines.copy(old, new)
    return larger


@inlined
def _precedes(heap: AnyArray, i: int, j: int) -> bool:
    first, second = heap[i], heap[j]
    if first["key"] != second["key"]:
        return bool(first["key"] > second["key"])
    return bool(first["serial"] > second["serial"])


@inlined
def _swap(heap: AnyArray, i: int, j: int) -> None:
    first, second = heap[i], heap[j]
    first["key"], second["key"] = second["key"], first["key"]
    first["serial"], second["serial"] = second["serial"], first["serial"]
    first["slot"], second["slot"] = second["slot"], first["slot"]


@inlined
def push(frontier: Frontier, key: int, bound: int) -> int:
    """Open a node, and return the slot for its sets."""
    heap, counts = frontier.heap, frontier.counts
    i, slot = counts[0], heap[counts[0]]["slot"]
    heap[i]["key"], heap[i]["serial"], frontier.bounds[slot] = key, counts[1], bound
    counts[0] += 1
    counts[1] += 1
    while i > 0 and _precedes(heap, i, (i - 1) >> 1):
        _swap(heap, i, (i - 1) >> 1)
        i = (i - 1) >> 1
    return int(slot)


@inlined
def pop(frontier: Frontier) -> tuple[int, int]:
    """Close the first node. Returns its bound, and its slot, which the next push overwrites."""
    heap, slot = frontier.heap, frontier.heap[0]["slot"]
    frontier.counts[0] = count = frontier.counts[0] - 1
    _swap(heap, 0, count)
    i = 0
    while 2 * i + 1 < count:
        child = 2 * i + 1
        child += child + 1 < count and _precedes(heap, child + 1, child)
        if not _precedes(heap, child, i):
            break
        _swap(heap, i, child)
        i = child
    bound, frontier.bounds[slot] = frontier.bounds[slot], 0
    return int(bound), int(slot)
