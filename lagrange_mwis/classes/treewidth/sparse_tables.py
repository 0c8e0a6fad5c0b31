"""Bucket elimination with an entry for each independent set of a scope, for scopes rich in edges.

A vertex's table holds, for each independent set of its scope, the most that it and the vertices
eliminated into it can add. A table is a trie: the entries of S + u stand side by side, for the
vertices u that come after all of S and are adjacent to none. The first vertex of a scope is the
parent, whose table takes this one in.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.treewidth.buckets import Buckets, children_of, scope_of
from lagrange_mwis.classes.treewidth.ordering import MAX_SCOPE
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array, record_type
from lagrange_mwis.kernels.instructions import count_ones, trailing_zeros
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacent
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

_ENTRY_BYTES, _ENTRY_WORK = 12, 25

# Bit 0 of a mask is the vertex whose table is being filled, and bit i + 1 is place i of its scope.
_CURSOR = record_type("entry", "open", "side")
_FRAME = record_type("next", "open", "without", "with", "fits", "start", "end")


class _Tables(NamedTuple):
    """All tables."""

    indptr: Int64Array
    indices: Int32Array
    weights: Int64Array
    buckets: Buckets
    later: Int64Array  # parallel to scopes: the mask of the later vertices that one allows
    roots: Int64Array  # the entry of the empty set; one more marks the end of all tables
    values: Int64Array  # twice the value, plus 1 if that takes the vertex itself
    extensions: Int32Array  # by entry: the first entry of one vertex more
    frames: AnyArray  # the way to the set in hand
    cursors: AnyArray  # for each frame: the entries of the children's tables that can still move


class SparseTables:
    """The tries of one order, to be filled for any weights."""

    def __init__(self, graph: Graph, buckets: Buckets, entries: int) -> None:
        self._graph, self._buckets, self._entries = graph, buckets, entries
        self.work = 300 * graph.n + _ENTRY_WORK * entries  # of one filling, at most
        self.bytes = _ENTRY_BYTES * entries

    def heaviest(self, weights: Int64Array) -> Steps[Int64Array]:
        """Fill the tables and read a heaviest set from them. Yields its work."""
        graph, buckets = self._graph, self._buckets
        largest_family = int(np.diff(buckets.child_starts[:-1]).max(initial=0))
        tables = _Tables(
            *(graph.indptr, graph.indices, weights, buckets),
            np.empty(len(buckets.scopes), np.int64),
            np.zeros(graph.n + 1, np.int64),
            np.empty(self._entries, np.int64),
            np.empty(self._entries, np.int32),
            np.empty(MAX_SCOPE + 2, _FRAME),
            np.empty(2 * (MAX_SCOPE + 2) * largest_family + 1, _CURSOR),
        )
        done, chosen = 0, np.zeros(graph.n, np.bool_)
        while done < graph.n:
            done, work = _fill_some(tables, done)
            yield work
        _read_back(tables, chosen)
        return np.flatnonzero(chosen)


@kernel
def _fill_some(tables: _Tables, done: int) -> tuple[int, int]:
    work = 0
    while done < len(tables.buckets.order) and work < SLICE:
        work += _fill(tables, done)
        done += 1
    return done, work


@inlined
def _allowed_after(tables: _Tables, v: int, scope: Int32Array, first: int) -> int:
    """Mask the scope's vertices from this place on that are not adjacent to v."""
    mask = 0
    for i in range(first, len(scope)):
        mask |= (not adjacent(tables.indptr, tables.indices, v, scope[i])) << i + 1
    return mask


@inlined
def _begin(tables: _Tables, place: int) -> None:
    """Make the frame of the empty set, with two cursors for each child: without v and with it."""
    v, scope = tables.buckets.order[place], scope_of(tables.buckets, place)
    frame, end = tables.frames[0], 0
    for i, u in enumerate(scope):
        tables.later[tables.buckets.starts[place] + i] = _allowed_after(tables, u, scope, i + 1)
    frame["open"], frame["fits"] = (2 << len(scope)) - 2, _allowed_after(tables, v, scope, 0) | 1
    frame["without"], frame["with"] = 0, tables.weights[v]
    for child in children_of(tables.buckets, place):
        mask, i = 1, 0
        for u in scope_of(tables.buckets, child)[1:]:
            while scope[i] != u:
                i += 1
            mask |= 2 << i
        root, plain, taking = tables.roots[child], tables.cursors[end], tables.cursors[end + 1]
        plain["entry"], plain["open"], plain["side"] = root, mask, 0
        taking["entry"], taking["open"] = tables.extensions[root], mask & frame["fits"] & ~1
        taking["side"] = 1
        frame["without"] += tables.values[root] >> 1
        frame["with"] += tables.values[taking["entry"]] >> 1
        end += 2
    frame["start"], frame["end"] = 0, end


@inlined
def _extend(tables: _Tables, depth: int, bit: int, later: int) -> None:
    """Make the next frame that of this one's set and one more vertex."""
    here, there = tables.frames[depth], tables.frames[depth + 1]
    allowed, end, plain, taking = here["open"] & later, here["end"], 0, 0
    fits = here["fits"] if here["fits"] & bit else 0  # 0 once the set has a neighbour of v
    for i in range(here["start"], here["end"]):
        cursor, moved = tables.cursors[i], tables.cursors[end]
        entry, open_, side = cursor["entry"], cursor["open"], cursor["side"]
        if side and not fits:
            continue
        if open_ & bit:
            step = tables.extensions[entry] + count_ones(open_ & (bit - 1))
            change = (tables.values[step] >> 1) - (tables.values[entry] >> 1)
            plain, taking = plain + change * (1 - side), taking + change * side
            entry, open_ = step, open_ & later
        moved["entry"], moved["open"], moved["side"] = entry, open_, side
        end += open_ & allowed != 0
    there["open"], there["fits"], there["start"], there["end"] = allowed, fits, here["end"], end
    there["without"], there["with"] = here["without"] + plain, here["with"] + taking


@inlined
def _fill(tables: _Tables, place: int) -> int:
    """Fill one table, depth first, and return the work."""
    _begin(tables, place)
    entry = tables.roots[place]
    width = len(scope_of(tables.buckets, place))
    end, depth, work = entry + 1, 0, 100 + 10 * width * width
    while True:
        frame = tables.frames[depth]
        takes = frame["fits"] != 0 and frame["with"] > frame["without"]
        tables.values[entry] = 2 * frame["with"] + 1 if takes else 2 * frame["without"]
        tables.extensions[entry] = frame["next"] = end
        end += count_ones(frame["open"])
        work += 10 + 4 * (frame["end"] - frame["start"])
        while tables.frames[depth]["open"] == 0:
            if depth == 0:
                tables.roots[place + 1] = end
                return int(work)
            depth -= 1
        frame = tables.frames[depth]
        entry, i = frame["next"], trailing_zeros(frame["open"])
        frame["next"], frame["open"] = entry + 1, frame["open"] ^ 1 << i
        _extend(tables, depth, 1 << i, tables.later[tables.buckets.starts[place] + i - 1])
        depth += 1


@kernel
def _read_back(tables: _Tables, chosen: BoolArray) -> None:
    """Decide the vertices, last first, each by its entry for what its scope has chosen."""
    for place in range(len(tables.buckets.order) - 1, -1, -1):
        scope = scope_of(tables.buckets, place)
        entry, open_ = tables.roots[place], (2 << len(scope)) - 2
        for i, u in enumerate(scope):
            if chosen[u]:
                entry = tables.extensions[entry] + count_ones(open_ & ((2 << i) - 1))
                open_ &= tables.later[tables.buckets.starts[place] + i]
        chosen[tables.buckets.order[place]] = tables.values[entry] & 1
