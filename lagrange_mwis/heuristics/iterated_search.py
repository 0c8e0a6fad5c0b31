"""An iterated local search on adjacency lists.

Each iteration forces a vertex into the set and then descends by two moves, those of Nogueira,
Pinheiro and Subramanian (2018): a vertex replaces its neighbours in the set, or is replaced by
some of its own. Only vertices near a change are looked at, so an iteration's cost does not grow
with the graph. A worse outcome is undone, unless the state has long been stuck.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel, view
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


class Pile(NamedTuple):
    """A stack that holds each vertex at most once."""

    items: Int32Array  # items[0] is the count
    held: BoolArray


class State(NamedTuple):
    """A graph, and where the search stands in it."""

    indptr: Int64Array
    indices: Int32Array
    weights: Int64Array
    state: AnyArray  # one record of _STATE
    inside: BoolArray  # the current set
    accepted: BoolArray  # the set at the start of this iteration
    best: BoolArray
    pressure: Int64Array  # the weight of a vertex's neighbours in the current set
    mates: Int32Array  # the XOR of their numbers: with one such neighbour, its number
    promising: Pile  # the vertices at which a move may improve the set
    since_accepted: Pile  # the vertices at which `inside` may differ from `accepted`
    since_best: Pile  # and from `best`
    loose: Int32Array  # scratch


def new_state(graph: Graph, start: Int64Array, seed: int, worker: int) -> State:
    """Begin a state whose first descent takes `start`, and then other vertices greedily."""
    n = graph.n
    merit = graph.weights / (graph.degrees() + 1)
    merit[start] = np.inf
    state = np.zeros(1, _STATE)
    state["forced"], state["random"] = -1, hash((seed, worker)) | 1
    return State(
        graph.indptr,
        graph.indices,
        graph.weights,
        state,
        inside=np.zeros(n, np.bool_),
        accepted=np.zeros(n, np.bool_),
        best=np.zeros(n, np.bool_),
        pressure=np.zeros(n, np.int64),
        mates=np.zeros(n, np.int32),
        promising=Pile(
            np.append(n, np.argsort(merit, kind="stable")).astype(np.int32), np.ones(n, np.bool_)
        ),
        since_accepted=Pile(np.zeros(n + 1, np.int32), np.zeros(n, np.bool_)),
        since_best=Pile(np.zeros(n + 1, np.int32), np.zeros(n, np.bool_)),
        loose=np.zeros(n, np.int32),
    )


@kernel
def local_search_slice(state: State, quota: int) -> int:
    """State on for this much work, and return the weight of `state.best`."""
    state = state.state[0]
    until = state["work"] + quota
    while state["work"] < until:
        state["work"] += 10
        if state.promising.items[0]:
            _improve_at(state, _pop(state.promising))
        else:
            _keep_if_best(state)
            _accept_or_undo(state)
            _perturb(state)
    _keep_if_best(state)
    return int(state["best_weight"])


@inlined
def _push(pile: Pile, v: int) -> None:
    if not pile.held[v]:
        pile.held[v] = True
        pile.items[0] += 1
        pile.items[pile.items[0]] = v


@inlined
def _pop(pile: Pile) -> int:
    v = int(pile.items[pile.items[0]])
    pile.items[0] -= 1
    pile.held[v] = False
    return v


@view
def _neighbours(state: State, v: int) -> Int32Array:
    return adjacency_list(state.indptr, state.indices, v)


@inlined
def _adjacent(state: State, u: int, v: int) -> bool:
    state.state[0]["work"] += 25
    return adjacent(state.indptr, state.indices, u, v)


@inlined
def _below(state: State, limit: int) -> int:
    """Draw from 0..limit-1, by Marsaglia's xorshift."""
    x = state.state[0]["random"]
    x ^= x << 13
    x ^= (x >> 7) & (2**57 - 1)
    x ^= x << 17
    state.state[0]["random"] = x
    return int(((x >> 32) & (2**32 - 1)) * limit >> 32)


@inlined
def _flip(state: State, v: int) -> None:
    """Move v into or out of the current set."""
    state, neighbours = state.state[0], _neighbours(state, v)
    state.inside[v] = entering = not state.inside[v]
    change = state.weights[v] if entering else -state.weights[v]
    state["weight"] += change
    state["size"] += 1 if entering else -1
    state["work"] += 20 + len(neighbours)
    _push(state.since_accepted, v)
    _push(state.since_best, v)
    for u in neighbours:
        state.pressure[np.uint32(u)] += change
        state.mates[np.uint32(u)] ^= v


@inlined
def _remove(state: State, v: int) -> None:
    """Take v out, and note the moves that this may open."""
    _flip(state, v)
    for u in _neighbours(state, v):
        mate = state.mates[u]
        if state.weights[u] > state.pressure[u]:
            _push(state.promising, u)
        elif mate < len(state.inside) and state.pressure[u] == state.weights[mate]:
            _push(state.promising, mate)
    state.state[0]["work"] += len(_neighbours(state, v))


@inlined
def _insert(state: State, v: int) -> None:
    """Put v in, in place of its neighbours."""
    _flip(state, v)
    _push(state.promising, v)
    for u in _neighbours(state, v):
        if not state.pressure[v]:
            break
        if state.inside[u]:
            _remove(state, u)


@inlined
def _improve_at(state: State, v: int) -> None:
    forced = state.state[0]["forced"]
    if state.inside[v]:
        if v != forced:
            _replace(state, v)
    elif state.weights[v] > state.pressure[v] and (forced < 0 or not _adjacent(state, forced, v)):
        _insert(state, v)


@inlined
def _replace(state: State, v: int) -> None:
    """Swap v for a heavier independent set among the vertices that only v keeps out."""
    loose, count, within_reach = state.loose, 0, 0
    for u in _neighbours(state, v):
        if state.pressure[u] == state.weights[v]:
            loose[count] = u
            count += 1
            within_reach += state.weights[u]
    state.state[0]["work"] += len(_neighbours(state, v))

    # loose[:taken] is independent, and loose[taken:count] can still join it.
    taken = 0
    while taken < count and within_reach > state.weights[v]:
        pick = taken + _below(state, count - taken)
        loose[taken], loose[pick] = loose[pick], loose[taken]
        for i in range(count - 1, taken, -1):
            if _adjacent(state, loose[taken], loose[i]):
                within_reach -= state.weights[loose[i]]
                count -= 1
                loose[i] = loose[count]
        taken += 1
    if within_reach > state.weights[v]:
        for u in loose[:count]:
            _insert(state, u)


@inlined
def _keep_if_best(state: State) -> None:
    state = state.state[0]
    if state["weight"] > state["best_weight"]:
        state["best_weight"] = state["weight"]
        while state.since_best.items[0]:
            v = _pop(state.since_best)
            state.best[v] = state.inside[v]


@inlined
def _accept_or_undo(state: State) -> None:
    state, changed = state.state[0], state.since_accepted
    state["stuck"] += 1
    if state["weight"] < state["accepted_weight"] and state["stuck"] <= state["size"]:
        for v in changed.items[1 : changed.items[0] + 1]:
            if state.inside[v] != state.accepted[v]:
                _flip(state, v)
    while changed.items[0]:
        v = _pop(changed)
        state.accepted[v] = state.inside[v]
    if state["weight"] != state["accepted_weight"]:
        state["accepted_weight"], state["stuck"] = state["weight"], 0


@inlined
def _perturb(state: State) -> None:
    """Force in the cheapest of a few random vertices. The denser the graph, the more are tried."""
    n, forced, least = len(state.inside), -1, 0
    for _ in range(1 + _below(state, min(len(state.indices) // (4 * n), 32) + 1)):
        v = _below(state, n)
        loss = state.pressure[v] - state.weights[v]
        if not state.inside[v] and (forced < 0 or loss < least):
            forced, least = v, loss
        state.state[0]["work"] += 4
    state.state[0]["forced"] = forced
    if forced >= 0:
        _insert(state, forced)
