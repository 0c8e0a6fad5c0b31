"""Clique inequalities x(K) <= 1, each derived once from the edges.

Suppose that x(K) <= 1 is known for a clique of m vertices, all adjacent to v. Then m - 1 times that
row and the m edges to v sum to m x(K + v) <= 2m - 1, which rounds to x(K + v) <= 1. So each vertex
costs one line, and a new clique starts from the known one that has the most in common with it.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.certificates.lines import (
    KEPT,
    ROUNDED,
    Lines,
    add_coefficient,
    add_term,
    begin,
    edge_row,
    end,
    is_full,
    lower_bound_row,
    upper_bound_row,
)
from lagrange_mwis.graphs.packing import Cliques
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, record_type
from lagrange_mwis.kernels.jit import inlined, kernel, view

UNFINISHED = -1  # in place of a row, when the lines are full
_KEY, _ROW, _SIZE, _FIELDS = range(4)  # of a record; its vertices follow
_NONE = 0  # the place of a record without vertices
_MOST_SLOTS = 2**22
_STATE = record_type("size", "count", "stamp", "key", align=True)


class KnownCliques(NamedTuple):
    """The cliques that have a row. All are forgotten if the room runs out."""

    records: Int64Array  # end to end
    slots: Int64Array  # a hash table of their places
    latest: Int64Array  # by vertex: the place of the last clique that was used with it
    hashes: Int64Array  # by vertex, at random; a clique's key is the exclusive or of these
    stamps: Int64Array  # by vertex; those of the wanted clique have the state's
    state: AnyArray  # the size and count of the records; the wanted clique's stamp and key


def new_known_cliques(n: int) -> KnownCliques:
    """Make room for the cliques of a graph of this size."""
    slots = min(1 << (n**3 + 1000).bit_length(), _MOST_SLOTS)
    return KnownCliques(
        np.zeros(6 * slots + n, np.int64),
        np.zeros(slots, np.int64),
        np.zeros(n, np.int64),
        np.random.default_rng(0).integers(2**62, size=n),
        np.zeros(n, np.int64),
        np.array([(_FIELDS, 0, 0, 0)], _STATE),
    )


@kernel
def derive_cliques(
    lines: Lines, known: KnownCliques, cliques: Cliques, rows: Int64Array, first: int
) -> int:
    """Find the rows of cliques from this one on, until the lines are full. Returns the next one.

    The vertices of each clique may be reordered.
    """
    for c in range(first, len(rows)):
        rows[c] = _row(lines, known, cliques.members[cliques.starts[c] : cliques.starts[c + 1]])
        if rows[c] == UNFINISHED:
            return c
    return len(rows)


@inlined
def _row(lines: Lines, known: KnownCliques, clique: AnyArray) -> int:
    if len(clique) == 1:
        return upper_bound_row(lines, clique[0])
    if len(clique) == 2:
        return edge_row(lines, clique[0], clique[1])
    place = _find(known, clique)
    if place == _NONE:
        return _grow(lines, known, clique, _nearest(known, clique))
    for v in clique:
        known.latest[v] = place
    return int(known.records[place + _ROW])


@inlined
def _find(known: KnownCliques, clique: AnyArray) -> int:
    """Make this the wanted clique, and return its place if it is known."""
    state = known.state[0]
    state["stamp"], state["key"] = state["stamp"] + 1, 0
    for v in clique:
        known.stamps[v] = state["stamp"]
        state["key"] ^= known.hashes[v]
    place = known.slots[_slot(known, state["key"])]
    is_same = known.records[place + _SIZE] == len(clique) == _overlap(known, place)
    return int(place) if is_same else _NONE


@inlined
def _nearest(known: KnownCliques, clique: AnyArray) -> int:
    """Return the place of the cheapest start: a clique with one vertex less, or a recent one."""
    for v in clique:
        place = known.slots[_slot(known, known.state[0]["key"] ^ known.hashes[v])]
        if place != _NONE:
            return int(place)
    best, most_saved, previous = _NONE, 2 * len(clique), _NONE  # An edge is always there.
    for v in clique:
        place = known.latest[v]
        if place != previous and place != best:
            overlap, previous = _overlap(known, place), place
            saved = overlap * len(clique) - (known.records[place + _SIZE] - overlap)
            if saved > most_saved:
                best, most_saved = place, saved
    return best


@inlined
def _grow(lines: Lines, known: KnownCliques, clique: AnyArray, place: int) -> int:
    """Derive a clique from the one at this place, whose other vertices the first line drops."""
    start, row, size = _members(known, place), known.records[place + _ROW], 0
    _find(known, start)
    for i, v in enumerate(clique):
        if known.stamps[v] == known.state[0]["stamp"]:
            clique[i], clique[size] = clique[size], v
            size += 1
    if size < 2:
        row, size, start = edge_row(lines, clique[0], clique[1]), 2, start[:0]
    while size < len(clique) or len(start):
        grown = clique[: size + 1]
        place = _find(known, grown)
        if place != _NONE:
            row = known.records[place + _ROW]
        elif is_full(lines):
            return UNFINISHED
        else:
            row = _write(lines, known, row, start, grown, size)
            _remember(known, grown, row)
        size, start = len(grown), start[:0]
    return int(row)


@inlined
def _write(
    lines: Lines, known: KnownCliques, row: int, start: Int64Array, wanted: AnyArray, size: int
) -> int:
    """Derive the wanted clique from a row that holds its first vertices, and any of `start`."""
    share = size - 1 if size < len(wanted) else size
    begin(lines)
    add_term(lines, row, share)
    for u in start:
        if known.stamps[u] != known.state[0]["stamp"]:
            add_term(lines, lower_bound_row(lines, u), -share)
    for v in wanted[size:]:
        for u in wanted[:size]:
            add_term(lines, edge_row(lines, u, v), 1)
    for u in wanted:
        add_coefficient(lines, u, 1)
    return end(lines, ROUNDED, 1, size, KEPT)


@inlined
def _remember(known: KnownCliques, wanted: AnyArray, row: int) -> None:
    state, length = known.state[0], _FIELDS + len(wanted)
    if 2 * state["count"] >= len(known.slots) or state["size"] + length > len(known.records):
        state["size"], state["count"] = _FIELDS, 0
        for places in (known.slots, known.latest):
            for i in range(len(places)):
                places[i] = _NONE
    record = known.records[state["size"] :]
    record[_KEY], record[_ROW], record[_SIZE] = state["key"], row, len(wanted)
    for i, v in enumerate(wanted):
        record[_FIELDS + i], known.latest[v] = v, state["size"]
    known.slots[_slot(known, state["key"])] = state["size"]
    state["size"] += length
    state["count"] += 1


@inlined
def _slot(known: KnownCliques, key: int) -> int:
    """Return the slot that holds this key, or else the empty one that would."""
    mask = len(known.slots) - 1
    slot = key & mask
    while known.slots[slot] != _NONE and known.records[known.slots[slot] + _KEY] != key:
        slot = slot + 1 & mask
    return slot


@view
def _members(known: KnownCliques, place: int) -> Int64Array:
    return known.records[place + _FIELDS : place + _FIELDS + known.records[place + _SIZE]]


@inlined
def _overlap(known: KnownCliques, place: int) -> int:
    """Count the vertices that a known clique shares with the wanted one."""
    count = 0
    for v in _members(known, place):
        count += known.stamps[v] == known.state[0]["stamp"]
    return count
