"""An iterated local search on adjacency lists.

Each iteration forces a vertex into the set and then descends by two moves, those of Nogueira,
Pinheiro and Subramanian (2018): a vertex replaces its neighbours in the set, or is replaced by
some of its own. Only vertices near a change are looked at, so an iteration's cost does not grow
with the graph. A worse outcome is undone, unless the walk has long been stuck.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.core.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.jit import inlined, kernel, view
from lagrange_mwis.core.lists import adjacent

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


class Walk(NamedTuple):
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


def new_walk(graph: Graph, start: Int64Array, seed: int, worker: int) -> Walk:
    """Begin a walk whose first descent takes `start`, and then other vertices greedily."""
    n = graph.n
    merit = graph.weights / (graph.degrees() + 1)
    merit[start] = np.inf
    state = np.zeros(1, _STATE)
    state["forced"], state["random"] = -1, hash((seed, worker)) | 1
    return Walk(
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
def walk_slice(walk: Walk, quota: int) -> int:
    """Walk on for this much work, and return the weight of `walk.best`."""
    state = walk.state[0]
    until = state["work"] + quota
    while state["work"] < until:
        state["work"] += 10
        if walk.promising.items[0]:
            _improve_at(walk, _pop(walk.promising))
        else:
            _keep_if_best(walk)
            _accept_or_undo(walk)
            _perturb(walk)
    _keep_if_best(walk)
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
def _neighbours(walk: Walk, v: int) -> Int32Array:
    return walk.indices[walk.indptr[v] : walk.indptr[v + 1]]


@inlined
def _adjacent(walk: Walk, u: int, v: int) -> bool:
    walk.state[0]["work"] += 25
    return adjacent(walk.indptr, walk.indices, u, v)


@inlined
def _below(walk: Walk, limit: int) -> int:
    """Draw from 0..limit-1, by Marsaglia's xorshift."""
    x = walk.state[0]["random"]
    x ^= x << 13
    x ^= (x >> 7) & (2**57 - 1)
    x ^= x << 17
    walk.state[0]["random"] = x
    return int(((x >> 32) & (2**32 - 1)) * limit >> 32)


@inlined
def _flip(walk: Walk, v: int) -> None:
    """Move v into or out of the current set."""
    state, neighbours = walk.state[0], _neighbours(walk, v)
    walk.inside[v] = entering = not walk.inside[v]
    change = walk.weights[v] if entering else -walk.weights[v]
    state["weight"] += change
    state["size"] += 1 if entering else -1
    state["work"] += 20 + len(neighbours)
    _push(walk.since_accepted, v)
    _push(walk.since_best, v)
    for u in neighbours:
        walk.pressure[np.uint32(u)] += change
        walk.mates[np.uint32(u)] ^= v


@inlined
def _remove(walk: Walk, v: int) -> None:
    """Take v out, and note the moves that this may open."""
    _flip(walk, v)
    for u in _neighbours(walk, v):
        mate = walk.mates[u]
        if walk.weights[u] > walk.pressure[u]:
            _push(walk.promising, u)
        elif mate < len(walk.inside) and walk.pressure[u] == walk.weights[mate]:
            _push(walk.promising, mate)
    walk.state[0]["work"] += len(_neighbours(walk, v))


@inlined
def _insert(walk: Walk, v: int) -> None:
    """Put v in, in place of its neighbours."""
    _flip(walk, v)
    _push(walk.promising, v)
    for u in _neighbours(walk, v):
        if not walk.pressure[v]:
            break
        if walk.inside[u]:
            _remove(walk, u)


@inlined
def _improve_at(walk: Walk, v: int) -> None:
    forced = walk.state[0]["forced"]
    if walk.inside[v]:
        if v != forced:
            _replace(walk, v)
    elif walk.weights[v] > walk.pressure[v] and (forced < 0 or not _adjacent(walk, forced, v)):
        _insert(walk, v)


@inlined
def _replace(walk: Walk, v: int) -> None:
    """Swap v for a heavier independent set among the vertices that only v keeps out."""
    loose, count, within_reach = walk.loose, 0, 0
    for u in _neighbours(walk, v):
        if walk.pressure[u] == walk.weights[v]:
            loose[count] = u
            count += 1
            within_reach += walk.weights[u]
    walk.state[0]["work"] += len(_neighbours(walk, v))

    # loose[:taken] is independent, and loose[taken:count] can still join it.
    taken = 0
    while taken < count and within_reach > walk.weights[v]:
        pick = taken + _below(walk, count - taken)
        loose[taken], loose[pick] = loose[pick], loose[taken]
        for i in range(count - 1, taken, -1):
            if _adjacent(walk, loose[taken], loose[i]):
                within_reach -= walk.weights[loose[i]]
                count -= 1
                loose[i] = loose[count]
        taken += 1
    if within_reach > walk.weights[v]:
        for u in loose[:count]:
            _insert(walk, u)


@inlined
def _keep_if_best(walk: Walk) -> None:
    state = walk.state[0]
    if state["weight"] > state["best_weight"]:
        state["best_weight"] = state["weight"]
        while walk.since_best.items[0]:
            v = _pop(walk.since_best)
            walk.best[v] = walk.inside[v]


@inlined
def _accept_or_undo(walk: Walk) -> None:
    state, changed = walk.state[0], walk.since_accepted
    state["stuck"] += 1
    if state["weight"] < state["accepted_weight"] and state["stuck"] <= state["size"]:
        for v in changed.items[1 : changed.items[0] + 1]:
            if walk.inside[v] != walk.accepted[v]:
                _flip(walk, v)
    while changed.items[0]:
        v = _pop(changed)
        walk.accepted[v] = walk.inside[v]
    if state["weight"] != state["accepted_weight"]:
        state["accepted_weight"], state["stuck"] = state["weight"], 0


@inlined
def _perturb(walk: Walk) -> None:
    """Force in the cheapest of a few random vertices. The denser the graph, the more are tried."""
    n, forced, least = len(walk.inside), -1, 0
    for _ in range(1 + _below(walk, min(len(walk.indices) // (4 * n), 32) + 1)):
        v = _below(walk, n)
        loss = walk.pressure[v] - walk.weights[v]
        if not walk.inside[v] and (forced < 0 or loss < least):
            forced, least = v, loss
        walk.state[0]["work"] += 4
    walk.state[0]["forced"] = forced
    if forced >= 0:
        _insert(walk, forced)
