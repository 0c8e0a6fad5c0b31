"""The graph as presolve changes it, with a log for lifting and a journal for undoing.

Only new vertices get new edges, and they get the highest numbers, so every list stays sorted. A
removed vertex stays in its neighbours' lists until those are next read.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array, record_type
from lagrange_mwis.kernels.instructions import leading_zeros
from lagrange_mwis.kernels.jit import inlined, view
from lagrange_mwis.reductions.lifting import IF_FREE
from lagrange_mwis.reductions.queues import Queues, enqueue, new_queues

STEP_ROOM = 2**17  # the most vertices, arcs or log entries that one rule adds, beyond one list

_VERTEX = np.dtype(
    [
        ("start", np.int64),
        ("weight", np.int64),
        ("size", np.int32),  # of its list, with removed vertices
        ("room", np.int32),
        ("degree", np.int32),
        ("trial", np.int32),  # the last one in which the journal got this record
    ]
)
_TOTALS = record_type("numbers", "vertices", "arcs", "weight", "offset", "lists_end", "log_end")
_PROGRESS = record_type("work", "trial", "journal_end", "stamp")


class Store(NamedTuple):
    """A changing graph."""

    vertices: AnyArray
    alive: BoolArray
    lists: Int32Array
    totals: AnyArray  # now, and at the start of the trial; all 0 there outside one
    progress: AnyArray  # one record; "trial" is 0 outside one
    log: Int32Array
    journal: AnyArray  # the records of old vertices, as they were before the trial
    journalled: Int32Array
    marks: Int64Array  # scratch for the rules, by vertex: see `new_stamp`
    queues: Queues


def new_store(graph: Graph) -> Store:
    """Copy a graph, with every vertex waiting to be looked at. Unused room costs no memory."""
    n, arcs = graph.n, len(graph.indices)
    room, lists = 3 * n + 4096, np.empty(8 * arcs + 24 * STEP_ROOM, np.int32)
    vertices, alive = np.empty(room, _VERTEX), np.zeros(room, np.bool_)
    first, degrees = vertices[:n], graph.degrees()
    first["start"], first["weight"], first["trial"] = graph.indptr[:-1], graph.weights, 0
    first["size"] = first["room"] = first["degree"] = degrees
    alive[:n] = True
    deadlines.copy(graph.indices, lists)
    totals = np.array([(n, n, arcs, graph.weights.sum(), 0, arcs, 0), (0,) * 7], _TOTALS)
    return Store(
        vertices,
        alive,
        lists,
        totals,
        np.zeros(1, _PROGRESS),
        np.empty(2 * arcs + 6 * n + 4 * STEP_ROOM, np.int32),
        np.empty(room, _VERTEX),
        np.empty(room, np.int32),
        np.zeros(room, np.int64),
        new_queues(n, room),
    )


@inlined
def has_room(store: Store) -> bool:
    """Say whether any one rule can be applied. It may move every list once or twice."""
    totals = store.totals[0]
    return bool(
        totals["numbers"] + 1024 < len(store.alive)
        and totals["lists_end"] + 4 * totals["arcs"] + 16 * STEP_ROOM < len(store.lists)
        and totals["log_end"] + totals["vertices"] + STEP_ROOM < len(store.log)
    )


@inlined
def spend(store: Store, work: int) -> None:
    """Count work, in about nanoseconds."""
    store.progress[0]["work"] += work


@inlined
def new_stamp(store: Store) -> int:
    """Return a number above all marks. A rule may mark with it and the next 1023."""
    store.progress[0]["stamp"] += 1024
    return int(store.progress[0]["stamp"])


@inlined
def weight(store: Store, v: int) -> int:
    """Return v's weight."""
    return int(store.vertices[v]["weight"])


@inlined
def degree(store: Store, v: int) -> int:
    """Count v's neighbours."""
    return int(store.vertices[v]["degree"])


@inlined
def _journal(store: Store, v: int) -> None:
    progress = store.progress[0]
    if v < store.totals[1]["numbers"] and store.vertices[v]["trial"] != progress["trial"]:
        end = progress["journal_end"]
        store.journal[end], store.journalled[end] = store.vertices[v], v
        store.vertices[v]["trial"], progress["journal_end"] = progress["trial"], end + 1


@inlined
def _rewrite(store: Store, v: int, room: int) -> None:
    """Drop the removed vertices from v's list. It moves to grow, or to outlast an undoing."""
    _journal(store, v)
    vertex, lists = store.vertices[v], store.lists
    old = lists[vertex["start"] : vertex["start"] + vertex["size"]]
    if room > vertex["room"] or vertex["start"] < store.totals[1]["lists_end"]:
        vertex["start"], vertex["room"] = store.totals[0]["lists_end"], room
        store.totals[0]["lists_end"] += room + 1
    end = vertex["start"]
    for u in old:
        lists[end] = u
        end += store.alive[u]
    vertex["size"] = vertex["degree"]


@view
def neighbours(store: Store, v: int) -> Int32Array:
    """List v's neighbours. The list stays as it is until it is asked for again, or grows."""
    vertex = store.vertices[v]
    if vertex["size"] != vertex["degree"]:
        _rewrite(store, v, vertex["degree"])
    spend(store, 4 + vertex["size"])
    return store.lists[vertex["start"] : vertex["start"] + vertex["size"]]


@view
def listed(store: Store, v: int) -> Int32Array:
    """List v's neighbours among removed vertices, in constant time."""
    vertex = store.vertices[v]
    return store.lists[vertex["start"] : vertex["start"] + vertex["size"]]


@inlined
def _wake(store: Store, v: int) -> None:
    """Have the rules look at v again; at a hub only after a thirty-second of its neighbours go."""
    count = degree(store, v)
    if count < 64 or count & ((1 << 58 - leading_zeros(count)) - 1) == 0:
        enqueue(store.queues, 0, v)


@inlined
def remove(store: Store, v: int) -> None:
    """Take v out of the graph."""
    _journal(store, v)
    store.alive[v], totals = False, store.totals[0]
    totals["vertices"] -= 1
    totals["arcs"] -= 2 * degree(store, v)
    totals["weight"] -= weight(store, v)
    for u in listed(store, v):
        if store.alive[u]:
            _journal(store, u)
            store.vertices[u]["degree"] -= 1
            _wake(store, u)
    spend(store, 10 + 5 * degree(store, v))


@inlined
def reweigh(store: Store, v: int, change: int) -> None:
    """Add to v's weight."""
    _journal(store, v)
    store.vertices[v]["weight"] += change
    store.totals[0]["weight"] += change
    _wake(store, v)
    if degree(store, v) < 64:
        for u in neighbours(store, v):
            _wake(store, u)


@inlined
def new_vertex(store: Store, new_weight: int, room: int) -> int:
    """Add a vertex without edges, and with room for so many."""
    totals = store.totals[0]
    v = totals["numbers"]
    vertex, store.alive[v] = store.vertices[v], True
    vertex["start"], vertex["weight"], vertex["room"] = totals["lists_end"], new_weight, room
    vertex["size"] = vertex["degree"] = vertex["trial"] = 0
    totals["numbers"] += 1
    totals["vertices"] += 1
    totals["weight"] += new_weight
    totals["lists_end"] += room + 1
    enqueue(store.queues, 0, v)
    return int(v)


@inlined
def connect(store: Store, u: int, newest: int) -> None:
    """Join the newest vertex to u. Its neighbours must come in increasing order."""
    for end in range(2):
        owner, other = (newest, u) if end else (u, newest)
        _journal(store, owner)
        vertex = store.vertices[owner]
        if vertex["size"] == vertex["room"]:
            _rewrite(store, owner, 2 * vertex["degree"] + 4)
        store.lists[vertex["start"] + vertex["size"]] = other
        vertex["size"] += 1
        vertex["degree"] += 1
    store.totals[0]["arcs"] += 2
    _wake(store, u)
    spend(store, 10)


@inlined
def record(store: Store, kind: int, v: int, others: Int32Array) -> None:
    """Log a step for `lift`."""
    end = store.totals[0]["log_end"]
    for i, u in enumerate(others):
        store.log[end + i] = u
    end += len(others)
    store.log[end], store.log[end + 1] = v, 2 * len(others) + kind
    store.totals[0]["log_end"] = end + 2


@inlined
def settle(store: Store, v: int) -> None:
    """Remove v and bank its weight: it is chosen unless one of its present neighbours is."""
    record(store, IF_FREE, v, neighbours(store, v))
    store.totals[0]["offset"] += weight(store, v)
    remove(store, v)


@inlined
def transfer(store: Store, v: int) -> None:
    """Settle v, and charge its weight to each neighbour. Those left with none are removed."""
    settle(store, v)
    for u in listed(store, v):
        if weight(store, u) > weight(store, v):
            reweigh(store, u, -weight(store, v))
        else:
            remove(store, u)


@inlined
def begin_trial(store: Store, number: int) -> None:
    """Journal all changes from now on."""
    store.totals[1] = store.totals[0]
    store.progress[0]["trial"], store.progress[0]["journal_end"] = number, 0


@inlined
def end_trial(store: Store, undo: bool) -> None:
    """Keep the trial's changes, or undo them."""
    before = store.totals[1]
    if undo:
        for i in range(store.progress[0]["journal_end"]):
            v = store.journalled[i]
            store.vertices[v], store.alive[v] = store.journal[i], True
        for v in range(before["numbers"], store.totals[0]["numbers"]):
            store.alive[v] = False
        store.totals[0] = before
    before["numbers"] = before["lists_end"] = store.progress[0]["trial"] = 0
