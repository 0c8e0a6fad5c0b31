"""The compiled loop of the local rules: the cheapest tier that has a waiting vertex goes first."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph, with_cliques_of
from lagrange_mwis.graphs.weights import Weights
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array, offsets
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.reductions.lifting import Stage
from lagrange_mwis.reductions.queues import dequeue, enqueue, first_waiting
from lagrange_mwis.reductions.rules.degree_one import fold_leaf
from lagrange_mwis.reductions.rules.degree_two import fold_path
from lagrange_mwis.reductions.rules.domination import remove_dominated
from lagrange_mwis.reductions.rules.neighbourhood import remove_neighbourhood
from lagrange_mwis.reductions.rules.simplicial import transfer_simplicial
from lagrange_mwis.reductions.rules.struction import Struction, apply_struction, new_struction
from lagrange_mwis.reductions.rules.twins import merge_twin
from lagrange_mwis.reductions.rules.unconfined import MAX_CONFINED, remove_unconfined
from lagrange_mwis.reductions.store import (
    Store,
    begin_trial,
    end_trial,
    has_room,
    listed,
    new_store,
    spend,
)

LOCAL_RULES = (
    "neighbourhood",
    "degree-one",
    "degree-two",
    "simplicial",
    "domination",
    "twins",
    "struction",
    "unconfined",
    "blow-up",
)
_NEIGHBOURHOOD, _LEAF, _PATH, _SIMPLICIAL, _DOMINATION, _TWINS = range(6)
_STRUCTION, _UNCONFINED, _BLOW_UP = range(6, 9)

# From this tier on, a struction that adds vertices is tried. It is kept only if the other rules
# then leave fewer than before. Tier FIRST_TRIALS + i adds at most _GROWTH[i].
FIRST_TRIALS = 4
_GROWTH = (2, 8, 24, 64)
_TRIAL_WORK = 20_000_000


class Engine(NamedTuple):
    """A graph, the rules to use on it, and what they have done."""

    store: Store
    enabled: Int64Array  # by rule
    removed: Int64Array  # vertices, by rule
    trials: Int64Array  # one number: how many there have been
    struction: Struction
    confined: Int32Array


def new_engine(graph: Graph, rules: frozenset[str]) -> Engine:
    """Set up for these rules."""
    enabled = np.array([rule in rules for rule in LOCAL_RULES], np.int64)
    counters = np.zeros(len(LOCAL_RULES), np.int64), np.zeros(1, np.int64)
    return Engine(
        new_store(graph), enabled, *counters, new_struction(), np.zeros(MAX_CONFINED, np.int32)
    )


def outcome(engine: Engine, source: Graph) -> tuple[Graph, Stage]:
    """Return what is left of the source, and the way back to it."""
    store, totals = engine.store, engine.store.totals[0]
    kept = np.flatnonzero(store.alive[: totals["numbers"]])
    place = np.full(totals["numbers"], -1, np.int32)
    place[kept] = np.arange(len(kept))
    records = store.vertices[kept]
    indptr, indices = offsets(records["degree"]), np.empty(totals["arcs"] + 1, np.int32)
    deadlines.check()
    _copy_lists(store, kept, place, indices)
    graph = Graph(indptr, indices[:-1], Weights(records["weight"].copy()), range(len(kept)))
    stage = Stage(source.n, len(place), kept, store.log[: totals["log_end"]].copy())
    return with_cliques_of(source, graph, place), stage


@kernel
def _copy_lists(store: Store, kept: Int64Array, place: Int32Array, indices: Int32Array) -> None:
    end = 0
    for v in kept:
        for u in listed(store, v):
            indices[end] = place[u]
            end += store.alive[u]


@kernel
def reduce_slice(engine: Engine, tiers: int, quota: int) -> int:
    """Work in the first tiers for a while. Returns the next tier, or -1 if room has run out."""
    store, queues = engine.store, engine.store.queues
    progress, totals = store.progress[0], store.totals[0]
    until, give_up = progress["work"] + quota, 0
    while True:
        tier, roomy = first_waiting(queues), has_room(store)
        if progress["trial"]:
            if tier >= FIRST_TRIALS:
                _keep_or_undo_trial(engine)
                continue
            if progress["work"] > give_up or not roomy:
                dequeue(queues, tier)
                continue
        elif not roomy:
            return -1
        elif tier >= tiers or progress["work"] > until:
            return tier

        v, before = dequeue(queues, tier), totals["vertices"]
        spend(store, 10)
        if not store.alive[v]:
            continue
        in_trial = progress["trial"] != 0
        if tier >= FIRST_TRIALS:
            engine.trials[0] += 1
            begin_trial(store, engine.trials[0])
            give_up = progress["work"] + _TRIAL_WORK
        rule = _apply(engine, tier, v)
        if rule >= 0 and not progress["trial"]:
            engine.removed[rule] += before - totals["vertices"]
        if rule < 0 and tier >= FIRST_TRIALS:
            end_trial(store, True)
        if rule < 0 and tier + 1 < (FIRST_TRIALS if in_trial else len(queues.heads)):
            enqueue(queues, tier + 1, v)


@inlined
def _apply(engine: Engine, tier: int, v: int) -> int:
    """Try a tier's rules at v. Returns the one that applied, or -1."""
    store, enabled = engine.store, engine.enabled
    if tier == 0:
        if enabled[_NEIGHBOURHOOD] and remove_neighbourhood(store, v):
            return _NEIGHBOURHOOD
        if enabled[_LEAF] and fold_leaf(store, v):
            return _LEAF
        if enabled[_PATH] and fold_path(store, v):
            return _PATH
        if enabled[_SIMPLICIAL] and transfer_simplicial(store, v):
            return _SIMPLICIAL
    elif tier == 1:
        if enabled[_DOMINATION] and remove_dominated(store, v):
            return _DOMINATION
        if enabled[_TWINS] and merge_twin(store, v):
            return _TWINS
    elif tier == 3:
        if enabled[_UNCONFINED] and remove_unconfined(store, v, engine.confined):
            return _UNCONFINED
    else:
        rule, most = (_BLOW_UP, _GROWTH[tier - FIRST_TRIALS]) if tier > 2 else (_STRUCTION, -1)
        if enabled[rule] and apply_struction(store, v, engine.struction, most):
            return rule
    return -1


@inlined
def _keep_or_undo_trial(engine: Engine) -> None:
    """Keep a trial that shrank the graph, and let the rules look at all that it changed."""
    store = engine.store
    gain = store.totals[1]["vertices"] - store.totals[0]["vertices"]
    if gain > 0:
        engine.removed[_BLOW_UP] += gain
        for v in store.journalled[: store.progress[0]["journal_end"]]:
            enqueue(store.queues, FIRST_TRIALS, v)
        for new in range(store.totals[1]["numbers"], store.totals[0]["numbers"]):
            enqueue(store.queues, FIRST_TRIALS, new)
    end_trial(store, gain <= 0)
