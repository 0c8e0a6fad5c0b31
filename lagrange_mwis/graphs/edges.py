"""From a caller's list of edges to sorted adjacency arrays."""

import math
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral, Real
from operator import length_hint
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.capacity import require_vertex_count
from lagrange_mwis.graphs.frames import ends_of, is_frame
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array, sorted_distinct

_AS_LABELS = "If the integers are labels, pass labels=True."


def adjacency(pairs: AnyArray, n: int) -> tuple[Int64Array, Int32Array]:
    """Return the CSR arrays of the graph with these edges, each counted once."""
    arcs = np.empty((2, len(pairs)), np.int64)
    arcs[:] = pairs.T
    arcs <<= 32
    arcs |= pairs.T[::-1]
    arcs = sorted_distinct(arcs.ravel())
    return np.searchsorted(arcs, np.arange(n + 1) << 32), arcs.astype(np.int32)


def unanswered_arc(tails: AnyArray, heads: AnyArray) -> tuple[int, int] | None:
    """Find an arc whose reverse is missing, if there is one."""

    def upward(low: AnyArray, high: AnyArray) -> Int64Array:
        rising = low < high
        return sorted_distinct(low[rising].astype(np.int64) << 32 | high[rising])

    forward, backward = upward(tails, heads), upward(heads, tails)
    if np.array_equal(forward, backward):
        return None
    odd = np.setxor1d(forward, backward, assume_unique=True)[0]
    low, high = divmod(int(odd), 2**32)
    return (low, high) if odd in forward else (high, low)


def numbered_edges(
    edges: Iterable[Any], weights: Any, n: int | None, labels: bool | Iterable[Hashable]
) -> tuple[Int64Array, Sequence[Hashable]]:
    """Find the vertices that `Graph.from_edges` was given, and its edges by vertex number."""
    named, ends = (
        list(weights) if isinstance(weights, dict) else [],
        endpoints(edges, labels is not False),
    )
    if not isinstance(labels, bool):
        return _by_label(ends, _listed_labels(labels), n, are_all=True)
    kinds = set(map(type, named)) | (set(map(type, ends)) if isinstance(ends, list) else set())
    are_numbers = all(issubclass(kind, Integral) for kind in kinds)
    if labels or not are_numbers or (n is None and set(named) != set(range(len(named)))):
        return _by_label(ends, named, n)

    numbers = np.asarray(ends)
    lowest = min([*named, int(numbers.min(initial=0))])
    highest = max([*named, int(numbers.max()) if len(numbers) else -1])
    is_counted = n is not None or weights is not None
    try:
        n = require_vertex_count(max(highest + 1, length_hint(weights)) if n is None else n)
    except InputError as error:
        raise (error if is_counted else InputError(f"{error} {_AS_LABELS}")) from None
    if lowest < 0 or highest >= n:
        odd = lowest if lowest < 0 else highest
        raise InputError(f"Vertex {odd} is outside 0..{n - 1}. {_AS_LABELS}")
    if named and len(named) < n:
        missing = min(set(range(len(named) + 1)) - set(named))
        raise InputError(f"Vertex {missing} has no weight. Integers stand for all of 0..{n - 1}.")
    numbers = numbers.astype(np.int64)
    if not is_counted and (unnamed := n - np.count_nonzero(np.bincount(numbers))):
        warnings.warn(
            f"Integers stand for all of 0..{n - 1}, so the graph gets {unnamed:,} isolated "
            f"vert{'ices' if unnamed > 1 else 'ex'} that no edge names. If that is meant, pass "
            f"n={n}. {_AS_LABELS}",
            stacklevel=3,
        )
    return numbers.reshape(-1, 2), range(n)


def is_adjacency_dict(edges: object) -> bool:
    """Tell a mapping from vertices to their neighbours from one whose keys are edges."""
    if not isinstance(edges, Mapping):
        return False
    if not all(map(_is_pair, edges)):
        return True
    # Vertices may be pairs too, as on a grid. Then so are their neighbours.
    listed = [
        v for value in edges.values() if isinstance(value, list | set | Mapping) for v in value
    ]
    return bool(listed) and all(map(_is_pair, listed))


def _is_pair(key: object) -> bool:
    return isinstance(key, tuple) and len(key) == 2


def listed_edges(lists: Any, others: Iterable[Hashable] = ()) -> tuple[list[Any], list[Hashable]]:
    """Return the edges of an adjacency dict, and its vertices followed by any others."""
    pairs = []
    for u, neighbours in lists.items():
        if isinstance(neighbours, str | bytes) or not isinstance(neighbours, Iterable):
            raise InputError(
                f"The neighbours of {u!r} must be a collection of vertices, not {neighbours!r:.80}."
            )
        values = neighbours.values() if isinstance(neighbours, Mapping) else ()
        if any(isinstance(value, Real) and not value for value in values):
            raise InputError(f"A 0 among the neighbours of {u!r} could mean an edge or none.")
        pairs += [(u, v) for v in neighbours]
    try:
        return pairs, list(dict.fromkeys([*lists, *(v for _, v in pairs), *others]))
    except TypeError as error:
        raise InputError(f"Vertex labels must be hashable ({error}).") from None


def endpoints(edges: Iterable[Any], are_labels: bool = False) -> Any:
    """Flatten the edges, to an integer array or to a list of labels."""
    if is_frame(edges):
        return _whole(ends_of(edges), are_labels)
    if hasattr(edges, "__array__"):
        array = np.asarray(edges)
        if array.size and (array.ndim != 2 or 2 not in array.shape):
            raise InputError(
                f"An array of edges must have the shape (m, 2) or (2, m), not {array.shape}."
            )
        array = array if array.shape[-1:] == (2,) else array.T
        return (
            array.ravel()
            if array.dtype.kind in "iu"
            else _whole(array.ravel().tolist(), are_labels)
        )
    if not isinstance(edges, Iterable):
        raise InputError(f"Edges must be pairs of vertices, not {edges!r}.")
    ends = []
    for edge in edges:
        try:
            u, v = () if isinstance(edge, str) else edge  # type: ignore[misc]
        except (TypeError, ValueError):
            raise InputError(f"An edge must be a pair of vertices, not {edge!r}.") from None
        ends += [u, v]
    return _whole(ends, are_labels)


def _whole(ends: list[Any], are_labels: bool) -> list[Any]:
    """Take floats, such as `numpy.loadtxt` gives, as the vertex numbers that they stand for."""
    if not any(issubclass(kind, float) for kind in set(map(type, ends))):
        return ends
    for end in ends:
        if isinstance(end, float) and not (end.is_integer() or (are_labels and math.isfinite(end))):
            raise InputError(f"Vertex {end!r} is not a whole number.")
    return [int(end) if isinstance(end, float) and end.is_integer() else end for end in ends]


def _listed_labels(labels: Any) -> list[Hashable]:
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError(f"labels must be True, False or a list of the vertices, not {labels!r}.")
    return list(labels.tolist() if hasattr(labels, "tolist") else labels)


def _by_label(
    ends: Any, named: list[Hashable], n: int | None, are_all: bool = False
) -> tuple[Int64Array, Sequence[Hashable]]:
    """Order the vertices as they first appear, or as they are named if those `are_all`."""
    ends = ends if isinstance(ends, list) else ends.tolist()
    try:
        labels = tuple(dict.fromkeys(named + ends if are_all else ends + named))
    except TypeError as error:
        raise InputError(f"Vertex labels must be hashable ({error}).") from None
    if are_all and len(set(named)) < len(named):
        raise InputError("labels repeats a vertex.")
    if are_all and len(labels) > len(named):
        raise InputError(f"An edge names {labels[len(named)]!r}, which is not among the labels.")
    if n is not None and n != len(labels):
        raise InputError(f"n is {n}, but the edges and weights name {len(labels)} vertices.")
    number = {label: v for v, label in enumerate(labels)}
    return np.array([number[end] for end in ends], np.int64).reshape(-1, 2), labels
