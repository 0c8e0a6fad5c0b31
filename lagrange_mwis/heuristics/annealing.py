"""Simulated annealing by sweeps over the vertices, which is at its best on large sparse graphs.

A vertex enters in place of its neighbours if the loss is below a random draw. A sweep reads the
losses in order and seldom moves, so unlike a search by random picks it does not wait for memory.
"""

import math
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph, neighbour_sums
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.kernels.instructions import items_below, trailing_zeros
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps

_HOTTEST, _COLDEST = 0.36, 0.07  # temperatures, as shares of the mean weight
_QUENCH = 0.97  # From this progress on, the temperature falls to 0.
_STAGES = 200  # the fewest temperatures on the way
_OFFER_EVERY = 0.15  # of the progress
_DRAWS = 2**14
_SCALE, _INSIDE = 2**24, 2**30  # the most that a neighbourhood weighs; a member's extra loss
_TIME_USED, _STRETCH = 0.95, 3


class _State(NamedTuple):
    indptr: Int64Array
    indices: Int32Array
    weights: Int32Array  # scaled and rounded
    losses: Int32Array  # of entering, plus `_INSIDE` for a member; padded to whole words


def anneal(graph: Graph, run: Run, sweeps: int, random: np.random.Generator) -> Steps[Int64Array]:
    """Cool down from the empty set in this many sweeps, offer sets on the way, and return the last.

    If that would take a third of the run's time or more, the clock sets the pace, and it takes all.
    """
    scaled = graph.weights * (_SCALE / (graph.weights + neighbour_sums(graph, graph.weights)).max())
    weights, unit = scaled.astype(np.int32), float(scaled.mean())
    losses = np.concatenate((-weights, np.full(-graph.n % 64, _INSIDE)), dtype=np.int32)
    state = _State(graph.indptr, graph.indices, weights, losses)
    noise = random.logistic(0, unit, _DRAWS + 64).clip(-20 * unit, 20 * unit)
    progress, batch, due, last = 0.0, 1, 0.5, clock.now()
    end = last + _TIME_USED * (run.deadline - last)
    while progress < 1:
        begun, draws = clock.now(), (_temperature(progress) * noise).astype(np.int32)
        work = _sweep(state, draws, batch, int(random.integers(2**31)))
        # Others may have had the time since the last step. A long wait must not cool it.
        seconds, last = min(clock.now() - last, 2 * (clock.now() - begun)), clock.now()
        by_clock = (1.001 - progress) * seconds / max(end - last, seconds, 1e-9)
        progress += by_clock if _STRETCH * by_clock > batch / sweeps else batch / sweeps
        batch = max(min(batch * SLICE // 4 // work, sweeps // _STAGES), 1)
        if progress >= due:
            run.offer(found := np.flatnonzero(losses[: graph.n] > _INSIDE // 2))
            due = min(progress + _OFFER_EVERY, 1)
        yield work + 30_000
    return found


def _temperature(progress: float) -> float:
    cooled = _HOTTEST * math.pow(_COLDEST / _HOTTEST, progress)
    return cooled * min(max(1 - progress, 0) / (1 - _QUENCH), 1)


@kernel
def _sweep(state: _State, draws: Int32Array, sweeps: int, random: int) -> int:
    """Sweep so many times, 64 vertices at once, and return the work."""
    work = 0
    for _ in range(sweeps):
        for first in range(0, len(state.losses), 64):
            random = (random * 1103515245 + 12345) & (2**31 - 1)
            place = (random >> 16) % _DRAWS
            chosen = items_below(state.losses, first, draws, place)
            work += 10
            while chosen:
                i = trailing_zeros(chosen)
                chosen &= chosen - 1
                if state.losses[first + i] < draws[place + i]:
                    work += _enter(state, first + i)
    return work


@inlined
def _enter(state: _State, v: int) -> int:
    losses, work = state.losses, 0
    losses[v] += _INSIDE
    for u in adjacency_list(state.indptr, state.indices, v):
        losses[np.uint32(u)] += state.weights[v]
        if losses[np.uint32(u)] > _INSIDE // 2:
            losses[u] -= _INSIDE
            for x in adjacency_list(state.indptr, state.indices, u):
                losses[np.uint32(x)] -= state.weights[u]
            work += 20 + state.indptr[u + 1] - state.indptr[u]
    return int(work + 20 + state.indptr[v + 1] - state.indptr[v])
