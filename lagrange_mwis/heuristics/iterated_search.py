"""An iterated local search on adjacency lists.

Each iteration forces a vertex into the set and then descends by two moves, those of Nogueira,
Pinheiro and Subramanian (2018): a vertex replaces its neighbours in the set, or is replaced by
some of its own. Only vertices near a change are looked at, so an iteration's cost does not grow
with the graph. A worse outcome is undone, unless the state has long been stuck.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import FEW_VERTICES, deferred_kernel, inlined, view
from lagrange_mwis.kernels.sorted_lists import adjacency_list, adjacent

_STATE = np.dtype(
    [
        ("weight", np.int64),
        ("size", np.int64),
        ("accepted_weight", np.int64),
        ("best_weight", np.int64),
        ("forced", np.int64),  # the vertex that this iteration may not remove, or -1
        ("stuck", np.int64),  # iterations since the accepted weight changed
        ("random", np.int64),
        ("work", np.int64),  # in about nanoseconds
    ]
)


class Stack(NamedTuple):
    """A stack that holds each vertex at most once."""

    items: Int32Array  # items[0] is the count
    held: BoolArray


class IteratedSearch(NamedTuple):
    """A graph, and where the search stands in it."""

    indptr: Int64Array
    indices: Int32Array
    weights: Int64Array
    state: AnyArray  # one record of _STATE
    inside: BoolArray  # the current set
    accepted: BoolArray  # the set at the start of this iteration
    best: BoolArray
    tightness: Int64Array  # the weight of a vertex's neighbours in the current set
    mates: Int32Array  # the XOR of their numbers: with one such neighbour, its number
    promising: Stack  # the vertices at which a move may improve the set
    since_accepted: Stack  # the vertices at which `inside` may differ from `accepted`
    since_best: Stack  # and from `best`
    loose: Int32Array  # scratch


def new_search(graph: Graph, start: Int64Array, seed: int, worker: int) -> IteratedSearch:
    """Begin a search whose first descent takes `start`, and then other vertices greedily."""
    n = graph.n
    merit = graph.weights / (graph.degrees() + 1)
    merit[start] = np.inf
    state = np.zeros(1, _STATE)
    state["forced"], state["random"] = -1, hash((seed, worker)) | 1
    return IteratedSearch(
        graph.indptr,
        graph.indices,
        graph.weights,
        state,
        inside=np.zeros(n, np.bool_),
        accepted=np.zeros(n, np.bool_),
        best=np.zeros(n, np.bool_),
        tightness=np.zeros(n, np.int64),
        mates=np.zeros(n, np.int32),
        promising=Stack(
            np.append(n, np.argsort(merit, kind="stable")).astype(np.int32), np.ones(n, np.bool_)
        ),
        since_accepted=Stack(np.zeros(n + 1, np.int32), np.zeros(n, np.bool_)),
        since_best=Stack(np.zeros(n + 1, np.int32), np.zeros(n, np.bool_)),
        loose=np.zeros(n, np.int32),
    )


@deferred_kernel(lambda search, quota: len(search.best) <= FEW_VERTICES and quota <= 200_000)
def local_search_slice(search: IteratedSearch, quota: int) -> int:
    """Search on for this much work, and return the weight of `search.best`."""
    state = search.state[0]
    until = state["work"] + quota
    while state["work"] < until:
        state["work"] += 10
        if search.promising.items[0]:
            _improve_at(search, _pop(search.promising))
        else:
            _keep_if_best(search)
            _accept_or_undo(search)
            _perturb(search)
    _keep_if_best(search)
    return int(state["best_weight"])


@inlined
def _push(stack: Stack, v: int) -> None:
    if not stack.held[v]:
        stack.held[v] = True
        stack.items[0] += 1
        stack.items[stack.items[0]] = v


@inlined
def _pop(stack: Stack) -> int:
    v = int(stack.items[stack.items[0]])
    stack.items[0] -= 1
    stack.held[v] = False
    return v


@view
def _neighbours(search: IteratedSearch, v: int) -> Int32Array:
    return adjacency_list(search.indptr, search.indices, v)


@inlined
def _adjacent(search: IteratedSearch, u: int, v: int) -> bool:
    search.state[0]["work"] += 25
    return adjacent(search.indptr, search.indices, u, v)


@inlined
def _below(search: IteratedSearch, limit: int) -> int:
    """Draw from 0..limit-1, by Marsaglia's xorshift."""
    x = search.state[0]["random"]
    x ^= x << 13
    x ^= (x >> 7) & (2**57 - 1)
    x ^= x << 17
    search.state[0]["random"] = x
    return int(((x >> 32) & (2**32 - 1)) * limit >> 32)


@inlined
def _flip(search: IteratedSearch, v: int) -> None:
    """Move v into or out of the current set."""
    state, neighbours = search.state[0], _neighbours(search, v)
    search.inside[v] = entering = not search.inside[v]
    change = search.weights[v] if entering else -search.weights[v]
    state["weight"] += change
    state["size"] += 1 if entering else -1
    state["work"] += 20 + len(neighbours)
    _push(search.since_accepted, v)
    _push(search.since_best, v)
    for u in neighbours:
        search.tightness[np.uint32(u)] += change
        search.mates[np.uint32(u)] ^= v


@inlined
def _remove(search: IteratedSearch, v: int) -> None:
    """Take v out, and note the moves that this may open."""
    _flip(search, v)
    for u in _neighbours(search, v):
        mate = search.mates[u]
        if search.weights[u] > search.tightness[u]:
            _push(search.promising, u)
        elif mate < len(search.inside) and search.tightness[u] == search.weights[mate]:
            _push(search.promising, mate)
    search.state[0]["work"] += len(_neighbours(search, v))


@inlined
def _insert(search: IteratedSearch, v: int) -> None:
    """Put v in, in place of its neighbours."""
    _flip(search, v)
    _push(search.promising, v)
    for u in _neighbours(search, v):
        if not search.tightness[v]:
            break
        if search.inside[u]:
            _remove(search, u)


@inlined
def _improve_at(search: IteratedSearch, v: int) -> None:
    forced = search.state[0]["forced"]
    if search.inside[v]:
        if v != forced:
            _replace(search, v)
    elif search.weights[v] > search.tightness[v] and (
        forced < 0 or not _adjacent(search, forced, v)
    ):
        _insert(search, v)


@inlined
def _replace(search: IteratedSearch, v: int) -> None:
    """Swap v for a heavier independent set among the vertices that only v keeps out."""
    loose, count, within_reach = search.loose, 0, 0
    for u in _neighbours(search, v):
        if search.tightness[u] == search.weights[v]:
            loose[count] = u
            count += 1
            within_reach += search.weights[u]
    search.state[0]["work"] += len(_neighbours(search, v))

    # loose[:taken] is independent, and loose[taken:count] can still join it.
    taken = 0
    while taken < count and within_reach > search.weights[v]:
        pick = taken + _below(search, count - taken)
        loose[taken], loose[pick] = loose[pick], loose[taken]
        for i in range(count - 1, taken, -1):
            if _adjacent(search, loose[taken], loose[i]):
                within_reach -= search.weights[loose[i]]
                count -= 1
                loose[i] = loose[count]
        taken += 1
    if within_reach > search.weights[v]:
        for u in loose[:count]:
            _insert(search, u)


@inlined
def _keep_if_best(search: IteratedSearch) -> None:
    state = search.state[0]
    if state["weight"] > state["best_weight"]:
        state["best_weight"] = state["weight"]
        while search.since_best.items[0]:
            v = _pop(search.since_best)
            search.best[v] = search.inside[v]


@inlined
def _accept_or_undo(search: IteratedSearch) -> None:
    state, changed = search.state[0], search.since_accepted
    state["stuck"] += 1
    if state["weight"] < state["accepted_weight"] and state["stuck"] <= state["size"]:
        for v in changed.items[1 : changed.items[0] + 1]:
            if search.inside[v] != search.accepted[v]:
                _flip(search, v)
    while changed.items[0]:
        v = _pop(changed)
        search.accepted[v] = search.inside[v]
    if state["weight"] != state["accepted_weight"]:
        state["accepted_weight"], state["stuck"] = state["weight"], 0


@inlined
def _perturb(search: IteratedSearch) -> None:
    """Force in the cheapest of a few random vertices. The denser the graph, the more are tried."""
    n, forced, least = len(search.inside), -1, 0
    for _ in range(1 + _below(search, min(len(search.indices) // (4 * n), 32) + 1)):
        v = _below(search, n)
        loss = search.tightness[v] - search.weights[v]
        if not search.inside[v] and (forced < 0 or loss < least):
            forced, least = v, loss
        search.state[0]["work"] += 4
    search.state[0]["forced"] = forced
    if forced >= 0:
        _insert(search, forced)
