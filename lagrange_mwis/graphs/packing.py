"""From a set packing problem to its conflicts. The sets that hold an item form a clique."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.kernels.arrays import (
    AnyArray,
    Int32Array,
    Int64Array,
    offsets,
    ranges,
    sorted_distinct,
)


class Cliques(NamedTuple):
    """Cliques, end to end."""

    starts: Int64Array
    members: Int32Array

    def renumbered(self, place: Int32Array) -> "Cliques":
        """Give each vertex its place, and leave it out if that is -1."""
        members = place[self.members]
        return Cliques(offsets(members >= 0)[self.starts], members[members >= 0])

    def joined(self, others: "Cliques") -> "Cliques":
        """Append other cliques."""
        starts = np.append(self.starts, others.starts[1:] + len(self.members))
        return Cliques(starts, np.append(self.members, others.members))


def items_of_sets(sets: Any) -> tuple[Cliques, Sequence[Hashable]]:
    """Return the sets that hold each item, and the labels of the sets."""
    is_matrix = len(getattr(sets, "shape", ())) == 2
    items, holders, labels = _of_matrix(sets) if is_matrix else _of_collections(sets)
    require_graph_size(len(labels), 0)
    pairs = sorted_distinct(items.astype(np.int64) << 32 | holders)
    return Cliques(offsets(np.bincount(pairs >> 32)), pairs.astype(np.int32)), labels


def conflicts(cliques: Cliques) -> Int64Array:
    """List the pairs within each clique."""
    starts, members = cliques
    places = np.arange(len(members))
    later = starts[1:].repeat(np.diff(starts)) - places - 1
    require_graph_size(0, int(later.sum()), "The graph of the conflicts")
    return np.column_stack((members.repeat(later), members[ranges(places + 1, later)]))


def _of_matrix(matrix: Any) -> tuple[AnyArray, AnyArray, Sequence[Hashable]]:
    if hasattr(matrix, "tocoo"):
        (entries := matrix.tocoo(copy=True)).sum_duplicates()
        items, holders, values = entries.row, entries.col, entries.data
    else:
        items, holders = np.nonzero((dense := np.asarray(matrix)) != 0)
        values = dense[items, holders]
    if (is_odd := (values != 0) & (values != 1)).any():
        i = is_odd.argmax()
        raise InputError(
            f"A matrix of items by sets may hold only 0 and 1, and has {values[i]} in row "
            f"{items[i]}, column {holders[i]}."
        )
    labels = tuple(matrix.columns) if hasattr(matrix, "columns") else range(matrix.shape[1])
    return items[values == 1], holders[values == 1], _distinct(labels)


def _of_collections(sets: Any) -> tuple[AnyArray, AnyArray, Sequence[Hashable]]:
    if isinstance(sets, str | set | frozenset) or not isinstance(sets, Iterable):
        raise InputError(f"Sets must be a mapping, a list or a matrix, not {sets!r:.80}.")
    pairs = list(sets.items() if (is_named := hasattr(sets, "items")) else enumerate(sets))
    number: dict[Hashable, int] = {}
    items, ends = [], [0]
    for label, members in pairs:
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise InputError(f"Set {label!r} must be a collection of items, not {members!r:.80}.")
        try:
            items += [number.setdefault(item, len(number)) for item in members]
        except TypeError as error:
            raise InputError(f"The items of set {label!r} must be hashable ({error}).") from None
        ends.append(len(items))
    sizes = np.diff(ends)
    if not is_named and number.keys() <= {0, 1} and len(set(sizes)) == 1 and sizes[0] > 2:
        raise InputError("These lists look like a matrix of 0 and 1. Pass it as a NumPy array.")
    labels = tuple(label for label, _ in pairs) if is_named else range(len(pairs))
    return np.array(items, np.int64), np.arange(len(pairs)).repeat(sizes), _distinct(labels)


def _distinct(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    if not isinstance(labels, range) and len(set(labels)) < len(labels):
        raise InputError("Two sets have the same label.")
    return labels
