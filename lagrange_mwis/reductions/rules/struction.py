"""The extended weighted struction (Gellner, Lamm, Schulz, Strash and Zaválnij, 2021).

Some optimum holds v, or else an independent set of v's neighbours that is heavier than v. So v and
its neighbours are replaced by a clique with one vertex for each such set, which weighs the
difference. A set is left out if another is as heavy and has no more neighbours outside.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.kernels.instructions import trailing_zeros
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.reductions.lifting import STANDS_FOR
from lagrange_mwis.reductions.store import (
    Store,
    connect,
    degree,
    neighbours,
    new_stamp,
    new_vertex,
    record,
    remove,
    settle,
    spend,
    weight,
)

MAX_SETS = 128
_MAX_DEGREE, _WORDS = 63, 4  # v's neighbours fit in one word, and theirs in so many

# A row describes a set of v's neighbours by these words, and then by its neighbours outside.
_MEMBERS, _WEIGHT, _JOINABLE, _OUTSIDE = 0, 1, 2, 3


class Struction(NamedTuple):
    """The scratch arrays of one struction."""

    singles: Int64Array  # a row for each neighbour
    path: Int64Array  # for each set on the way to the one in hand
    sets: Int64Array  # for each set that is kept
    outside: Int64Array  # the vertex that each bit stands for
    by_number: Int64Array  # those bits, by increasing vertex
    members: Int32Array


def new_struction() -> Struction:
    """Allocate."""
    rows = (np.zeros((count, _OUTSIDE + _WORDS), np.int64) for count in (64, 65, 2 * MAX_SETS + 8))
    singles, path, sets = rows
    outside, by_number = np.zeros((2, 64 * _WORDS), np.int64)
    return Struction(singles, path, sets, outside, by_number, np.zeros(64, np.int32))


@inlined
def apply_struction(store: Store, v: int, scratch: Struction, most: int) -> bool:
    """Replace v and its neighbours, if that adds at most `most` vertices to the graph."""
    if degree(store, v) > _MAX_DEGREE:
        return False
    around = neighbours(store, v)
    outside, limit = _describe(store, v, around, scratch), min(len(around) + 1 + most, MAX_SETS)
    if outside < 0:
        return False
    count = _list_sets(store, scratch, len(around), weight(store, v), limit)
    if not 0 <= count <= limit:
        return False
    total = store.totals[0]["weight"] + store.totals[0]["offset"]
    for row in scratch.sets[:count]:
        total += row[_WEIGHT] - weight(store, v)
        if total >= TOTAL_LIMIT:
            return False

    settle(store, v)
    for u in around:
        remove(store, u)
    _sort_outside(scratch, outside)
    for i in range(count):
        _add_set(store, scratch, around, i, outside, weight(store, v))
    return True


@inlined
def _describe(store: Store, v: int, around: Int32Array, scratch: Struction) -> int:
    """Fill the rows of v's neighbours. Counts the vertices outside, or returns -1 if too many."""
    stamp, count = new_stamp(store), 0
    store.marks[v] = stamp + 63
    for i, u in enumerate(around):
        store.marks[u] = stamp + i
        if degree(store, u) > 64 * _WORDS:
            return -1
    for i, u in enumerate(around):
        row = scratch.singles[i]
        row[_MEMBERS], row[_WEIGHT], row[_JOINABLE] = 1 << i, weight(store, u), -1
        bitsets.fill(row[_OUTSIDE:], _WORDS, 0)
        for x in neighbours(store, u):
            if store.marks[x] < stamp:
                if count == 64 * _WORDS:
                    return -1
                store.marks[x], scratch.outside[count] = stamp + 64 + count, x
                count += 1
            bit = store.marks[x] - stamp
            row[_JOINABLE + (bit >> 6)] ^= 1 << (bit & 63)
        spend(store, 2 * degree(store, u))
    return count


@inlined
def _list_sets(store: Store, scratch: Struction, size: int, floor: int, limit: int) -> int:
    """Keep the independent sets above the floor, and count them. -1 if there seem too many."""
    path, singles, depth, count = scratch.path, scratch.singles, 0, 0
    bitsets.fill(path[0], _OUTSIDE + _WORDS, 0)
    path[0, _JOINABLE] = bitsets.first_bits(size)
    for _ in range(32 * limit + 64):
        while path[depth, _JOINABLE] == 0:
            if depth == 0:
                return count
            depth -= 1
        here, there = path[depth], path[depth + 1]
        single = singles[trailing_zeros(here[_JOINABLE])]
        here[_JOINABLE] ^= single[_MEMBERS]
        there[_MEMBERS] = here[_MEMBERS] | single[_MEMBERS]
        there[_WEIGHT] = reach = here[_WEIGHT] + single[_WEIGHT]
        there[_JOINABLE] = rest = here[_JOINABLE] & single[_JOINABLE]
        for k in range(_OUTSIDE, _OUTSIDE + _WORDS):
            there[k] = here[k] | single[k]
        spend(store, 15 + 3 * count)
        if reach > floor:
            count = _keep_unless_dominated(scratch.sets, count, there)
            if count > limit + limit // 2 + 2:
                return -1
        while rest and reach <= floor:
            reach += singles[trailing_zeros(rest), _WEIGHT]
            rest &= rest - 1
        depth += reach > floor
    return -1


@inlined
def _keep_unless_dominated(sets: Int64Array, count: int, row: Int64Array) -> int:
    for i in range(count - 1, -1, -1):
        only_kept = only_new = 0
        for k in range(_OUTSIDE, _OUTSIDE + _WORDS):
            only_kept |= sets[i, k] & ~row[k]
            only_new |= row[k] & ~sets[i, k]
        if only_kept == 0 and sets[i, _WEIGHT] >= row[_WEIGHT]:
            return count
        if only_new == 0 and row[_WEIGHT] >= sets[i, _WEIGHT]:
            count -= 1
            bitsets.copy(sets[i], sets[count], _OUTSIDE + _WORDS)
    bitsets.copy(sets[count], row, _OUTSIDE + _WORDS)
    return count + 1


@inlined
def _sort_outside(scratch: Struction, count: int) -> None:
    for bit in range(count):
        place = bit
        while place > 0 and scratch.outside[scratch.by_number[place - 1]] > scratch.outside[bit]:
            scratch.by_number[place] = scratch.by_number[place - 1]
            place -= 1
        scratch.by_number[place] = bit


@inlined
def _add_set(
    store: Store, scratch: Struction, around: Int32Array, i: int, outside: int, floor: int
) -> None:
    """Make the vertex of set i, adjacent to its outside neighbours and to the earlier sets."""
    row, size = scratch.sets[i], 0
    room = bitsets.size(row[_OUTSIDE:], _WORDS) + i + 8
    new = new_vertex(store, row[_WEIGHT] - floor, room)
    for j, u in enumerate(around):
        scratch.members[size] = u
        size += row[_MEMBERS] >> j & 1
    record(store, STANDS_FOR, new, scratch.members[:size])
    for place in range(outside + i):
        bit = scratch.by_number[place] if place < outside else 0
        if place >= outside or bitsets.contains(row[_OUTSIDE:], bit):
            connect(
                store, scratch.outside[bit] if place < outside else new - i + place - outside, new
            )
