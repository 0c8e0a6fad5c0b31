"""Bucket elimination with an entry for each subset of a scope, for scopes with few edges.

A vertex's table holds the most that it and the vertices eliminated into it can add. The last vertex
of its scope is bit 0 of an entry's index, so the parent splits the table into halves. A table's
values are dropped once the parent has used them. Back-tracking needs only one bit for each entry.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.treewidth.buckets import Buckets, children_of, scope_of
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array, offsets
from lagrange_mwis.kernels.instructions import count_ones, trailing_zeros
from lagrange_mwis.kernels.jit import inlined, kernel, vectorised
from lagrange_mwis.kernels.sorted_lists import adjacent
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

MAX_DENSE_SCOPE = 40

_BLOCK_BITS = 9  # A table is filled in blocks that stay in the first cache.
_BLOCK = 1 << _BLOCK_BITS
_CACHED = 2**20  # entries; more values than this wait for memory
_BARRED = -TOTAL_LIMIT
_FIXED, _SUM = 0, 2  # the first of two rows of `_Tables.block`: without the vertex, and with it


class _Layout(NamedTuple):
    """Where each table lies, and how its index follows from its parent's. All are by place."""

    buckets: Buckets
    schedule: Int64Array  # the places, each right after all those below it
    addresses: Int64Array  # of the values
    first_words: Int64Array  # of the decisions
    masks: Int64Array  # the bits of the parent's index that this table's index is made of
    neighbours: Int64Array  # the bits of its own index that rule the vertex out


class _Tables(NamedTuple):
    layout: _Layout
    weights: Int64Array
    values: Int64Array
    decisions: Int64Array  # a bit for each entry: whether its value takes the vertex itself
    block: Int64Array  # what is the same in all blocks of a table, and the sums for one block
    indices: Int32Array  # for each child that varies within a block: its entries there


class DenseTables:
    """The tables of one order, to be filled for any weights."""

    def __init__(self, graph: Graph, buckets: Buckets) -> None:
        n, widths = graph.n, np.diff(buckets.starts)
        first_words = offsets(((1 << widths) + 63) // 64)
        schedule, addresses, masks, neighbours, *scratch = np.zeros((6, n + 1), np.int64)
        self._layout = _Layout(buckets, schedule[:n], addresses, first_words, masks, neighbours)
        self._room = _lay_out(graph.indptr, graph.indices, self._layout, *scratch)
        gathered = (masks[:n] % _BLOCK > 0) & (masks[:n] >= _BLOCK)
        gathers = np.bincount(buckets.parents[gathered], minlength=n)
        self._most_gathers = int(gathers.max(initial=0))
        per_entry = (1 + gathers) * (1 if self._room <= _CACHED else 2)
        self._works = (
            per_entry * 2.0**widths + 100 + 2 * 2.0 ** widths.clip(max=_BLOCK_BITS)
        ).astype(np.int64)
        self.work = 30_000 + int(self._works.sum())  # of one filling
        self.bytes = 8 * (self._room + int(first_words[-1]))

    def heaviest(self, weights: Int64Array) -> Steps[Int64Array]:
        """Fill the tables and read a heaviest set from them. Yields its work."""
        tables = _Tables(
            self._layout,
            weights,
            np.empty(self._room, np.int64),
            np.empty(self._layout.first_words[-1], np.int64),
            np.empty((4, _BLOCK), np.int64),
            np.empty((self._most_gathers + 1, _BLOCK), np.int32),
        )
        done, block, chosen = 0, 0, np.zeros(len(weights), np.bool_)
        while done < len(weights):
            done, block, work = _fill_some(tables, self._works, done, block)
            yield work
        _read_back(tables, chosen)
        return np.flatnonzero(chosen)


@kernel
def _lay_out(
    indptr: Int64Array, indices: Int32Array, layout: _Layout, ends: Int64Array, sides: Int64Array
) -> int:
    """Fill in the layout, and return the number of values that must be held at once.

    The values lie on two stacks that grow towards each other. A table goes on one, and its children
    come off the other.
    """
    buckets, n = layout.buckets, len(layout.schedule)
    for place in range(n):
        ends[place] += 1
        ends[buckets.parents[place]] += ends[place]
        _find_masks(indptr, indices, layout, place)
    for place in range(n - 1, -1, -1):  # Each size of a subtree becomes the end of its free turns.
        parent, size = buckets.parents[place], ends[place]
        ends[place], sides[place] = ends[parent] - 1, 1 - sides[parent]
        layout.schedule[ends[place]] = place
        ends[parent] -= size
    low = high = room = 0
    for place in layout.schedule:
        size = 1 << len(scope_of(buckets, place))
        layout.addresses[place] = -high - size if sides[place] else low
        low, high = (low, high + size) if sides[place] else (low + size, high)
        room = max(room, low + high)
        for child in children_of(buckets, place):
            size = 1 << len(scope_of(buckets, child))
            low, high = (low - size, high) if sides[place] else (low, high - size)
    for place in range(n):
        layout.addresses[place] += room * sides[place]
    return room


@inlined
def _find_masks(indptr: Int64Array, indices: Int32Array, layout: _Layout, place: int) -> None:
    scope = scope_of(layout.buckets, place)
    for u in scope:
        is_near = adjacent(indptr, indices, layout.buckets.order[place], u)
        layout.neighbours[place] = 2 * layout.neighbours[place] + is_near
    for child in children_of(layout.buckets, place):
        child_scope, i = scope_of(layout.buckets, child), 1
        for u in scope:
            is_shared = i < len(child_scope) and child_scope[i] == u
            layout.masks[child] = 2 * layout.masks[child] + is_shared
            i += is_shared


@kernel
def _fill_some(tables: _Tables, works: Int64Array, done: int, block: int) -> tuple[int, int, int]:
    """Go on from a block of a table for a slice. Returns where it ended, and the work."""
    layout, work = tables.layout, 0
    while done < len(layout.schedule) and work < SLICE:
        place = layout.schedule[done]
        entries = 1 << len(scope_of(layout.buckets, place))
        size = min(entries, _BLOCK)
        if block == 0:
            _begin_table(tables, place, size)
        _fill_block(tables, place, block, size)
        work += works[place] // (entries // size)
        block += size
        if block == entries:
            done, block = done + 1, 0
    return done, block, work


@inlined
def _begin_table(tables: _Tables, place: int, size: int) -> None:
    """Sum the children that are the same in every block, and index the others."""
    layout, gathers = tables.layout, 0
    weight, neighbours = tables.weights[layout.buckets.order[place]], layout.neighbours[place]
    for j in range(size):
        tables.block[_FIXED, j] = 0
        tables.block[_FIXED + 1, j] = _BARRED if j & neighbours else weight
    for child in children_of(layout.buckets, place):
        mask, indices = layout.masks[child], tables.indices[gathers]
        if mask >= _BLOCK and mask % _BLOCK == 0:
            continue
        indices[0], span, step = 0, 1, 1
        while span < size:
            for j in range(span):
                indices[span + j] = indices[j] + (step if mask & span else 0)
            span, step = 2 * span, 2 * step if mask & span else step
        if mask < _BLOCK:
            _gather(tables, child, 0, indices, size, _FIXED)
        else:
            gathers += 1


@inlined
def _fill_block(tables: _Tables, place: int, start: int, size: int) -> None:
    layout, gathers, without, taking = tables.layout, 0, 0, 0
    _copy_fixed(tables.block, size)
    for child in children_of(layout.buckets, place):
        mask = layout.masks[child]
        if mask >= _BLOCK and mask % _BLOCK:
            _gather(tables, child, _extract(start, mask), tables.indices[gathers], size, _SUM)
            gathers += 1
        elif mask >= _BLOCK:
            entry = layout.addresses[child] + _extract(start, mask)
            without += tables.values[entry]
            taking += tables.values[entry + (1 << count_ones(mask))]
    if start & layout.neighbours[place]:
        taking += _BARRED
    values = tables.values[layout.addresses[place] + start :]
    decisions = tables.decisions[layout.first_words[place] + (start >> 6) :]
    _maximise(tables.block, without, taking, size, values, decisions)


@inlined
def _extract(index: int, mask: int) -> int:
    """Pack the bits of the index that the mask selects."""
    packed, index = 0, index & mask
    while index:
        packed |= 1 << count_ones(mask & (1 << trailing_zeros(index)) - 1)
        index &= index - 1
    return packed


@vectorised
def _copy_fixed(block: Int64Array, size: int) -> None:
    for side in range(2):
        for j in range(size):
            block[_SUM + side, j] = block[_FIXED + side, j]


@vectorised
def _gather(
    tables: _Tables, child: int, first: int, indices: Int32Array, size: int, row: int
) -> None:
    """Add both halves of a child's entries to two rows of the block."""
    half = 1 << count_ones(tables.layout.masks[child])
    for side in range(2):
        sums = tables.block[row + side]
        values = tables.values[tables.layout.addresses[child] + side * half + first :]
        if indices[size - 1] == size - 1:
            for j in range(size):
                sums[j] += values[j]
        else:
            for j in range(size):
                sums[j] += values[indices[j]]


@vectorised
def _maximise(
    block: Int64Array, without: int, taking: int, size: int, values: Int64Array, bits: Int64Array
) -> None:
    for first in range(0, size, 64):
        left, taken, out, word = block[_SUM, first:], block[_SUM + 1, first:], values[first:], 0
        for j in range(min(size, 64)):
            word |= (taken[j] + taking > left[j] + without) << j
            out[j] = max(taken[j] + taking, left[j] + without)
        bits[first >> 6] = word


@kernel
def _read_back(tables: _Tables, chosen: BoolArray) -> None:
    """Decide the vertices, last first, each by its bit for what its scope has chosen."""
    layout = tables.layout
    for place in range(len(chosen) - 1, -1, -1):
        entry = 0
        for u in scope_of(layout.buckets, place):
            entry = 2 * entry + chosen[u]
        word = tables.decisions[layout.first_words[place] + (entry >> 6)]
        chosen[layout.buckets.order[place]] = word >> (entry & 63) & 1
