"""What runs have found out, in a form that outlives them.

A record holds facts about one graph, and is filed under a hash of that graph. The facts are true
however the graph arose. So a later run, which may presolve or split differently, can trust any
record whose hash it meets, and simply never asks for the others.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array


class OpenNodes(NamedTuple):
    """Nodes of any search: each is the sets that hold its chosen vertices and any candidates."""

    order: Int64Array  # Bit i of a bitset stands for the vertex order[i].
    bounds: Int64Array
    chosen: Int64Array  # a bitset for each node
    candidates: Int64Array

    @classmethod
    def of(cls, order: Int64Array, nodes: list[Any]) -> "OpenNodes":
        """Gather tuples that begin with a bound and two bitsets."""
        shape = len(nodes), (len(order) + 63) // 64
        bounds, chosen, candidates = (
            np.array([node[k] for node in nodes], np.int64) for k in range(3)
        )
        return cls(order, bounds, chosen.reshape(shape), candidates.reshape(shape))

    def in_order(self, order: Int64Array) -> "OpenNodes":
        """Let the bits stand for the vertices in another order."""
        if np.array_equal(order, self.order):
            return self
        places = np.argsort(self.order)[order]
        moved = (packed(unpacked(bits, len(order))[:, places]) for bits in self[2:])
        return OpenNodes(order, self.bounds, *moved)


def packed(flags: AnyArray) -> Int64Array:
    """Turn the last axis of an array of flags into a bitset."""
    padded = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // 64) * 64), np.bool_)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view(np.int64)


def unpacked(bitsets: Int64Array, n: int) -> AnyArray:
    """Do the reverse, for n vertices."""
    return np.unpackbits(bitsets.view(np.uint8), axis=-1, count=n, bitorder="little").view(np.bool_)


class Frontier(NamedTuple):
    """If the optimum is above the floor, then one of the nodes holds an optimal set."""

    floor: int
    nodes: OpenNodes | Callable[[], OpenNodes]  # A search leaves the gathering to whoever saves.

    def gathered(self) -> OpenNodes:
        """Return the nodes."""
        return self.nodes() if callable(self.nodes) else self.nodes


@dataclass
class Record:
    """The facts about one graph, and the records of the smaller graphs that it came down to."""

    best: Int64Array = field(default_factory=lambda: np.empty(0, np.int64))
    bound: int = TOTAL_LIMIT
    tolerance: int = 0
    frontiers: dict[str, Frontier] = field(default_factory=dict)  # by search
    parts: dict[str, "Record"] = field(default_factory=dict)  # by hash
    arrays: dict[str, Int64Array] = field(default_factory=dict)  # a method's own; never changed
    live: Any = None  # the `Standing` of a run, which knows more than the first three fields

    @property
    def latest(self) -> Any:
        """Whichever has the newest `best`, `bound` and `tolerance`."""
        return self.live or self

    def snapshot(self) -> "Record":
        """Copy what is known now, from any thread.

        The incumbent is read last, so that it is never lighter than one that has set a floor.
        """
        is_closed = self.live is not None and self.live.bound <= self.live.best_weight
        frontiers, parts = ({}, {}) if is_closed else (self.frontiers.copy(), self.parts.copy())
        frontiers = {
            name: Frontier(live.floor, live.gathered()) for name, live in frontiers.items()
        }
        parts = {key: part.snapshot() for key, part in parts.items()}
        latest = self.latest
        bound, tolerance = int(latest.bound), int(latest.tolerance)
        return Record(latest.best, bound, tolerance, frontiers, parts, self.arrays)


def digest(*items: object) -> str:
    """Hash graphs, arrays of integers, and plain values."""
    found = hashlib.sha256()
    for item in items:
        arrays = (item.indptr, item.indices, item.weights) if isinstance(item, Graph) else (item,)
        for array in arrays:
            if isinstance(array, np.ndarray) and array.dtype != object:
                found.update(b"%d:" % array.size + array.astype("<i8").tobytes())
            else:
                text = array.tolist() if isinstance(array, np.ndarray) else array
                found.update(f"{text!r};".encode())
    return found.hexdigest()[:32]
