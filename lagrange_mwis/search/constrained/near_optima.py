"""The best set under one budget, among those that are nearly optimal by the Lagrangian weights.

Only such sets can beat a good incumbent. Most vertices are in all of them or in none. The others
form small components, which dynamic programming joins over the budget.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph, induced, neighbour_sums, neighbours_of, reweighted
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import strongest_cliques
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.structure.components import component_numbers

_FEW, _PROGRESS = 300, 0.8  # Duals are asked while more are free, and a round left this share.
_MOST_FRONTIERS, _MOST_STATES = 100_000, 20_000_000  # of all steps together
_FRONTIER_WORK, _STATE_WORK = 40_000, 100


class TooManyError(Exception):
    """The sets are too many for dynamic programming."""


def decided(
    graph: Graph, values: Int64Array, good: Int64Array, gap: int
) -> Steps[tuple[Int64Array, Int64Array]]:
    """List the vertices that are free, and chosen, in all sets that lose less than the gap.

    `good` is any independent set. The nearer it is to the best, the fewer stay free.
    """
    is_left, mark, count = values > -gap, np.full(graph.n, -1, np.int32), 2 * graph.n
    good_values = np.bincount(good, minlength=graph.n) * values
    while True:
        while _rule_out(graph.indptr, graph.indices, values, gap, is_left, mark):
            yield 20 * (graph.n + graph.m)
        is_chosen = is_left & (values >= gap) & (neighbour_sums(graph, is_left) == 0)
        free = np.flatnonzero(is_left & ~is_chosen)
        if not _FEW < len(free) < _PROGRESS * count:
            return free, np.flatnonzero(is_chosen)
        rest, count = induced(reweighted(graph, values.clip(min=1)), free), len(free)
        is_left[free[(yield from _least_losses(rest, good_values[free])) >= gap]] = False


def _least_losses(graph: Graph, good_values: Int64Array) -> Steps[Int64Array]:
    """Bound what a set with each vertex loses to the good one, within that vertex's component."""
    cliques = yield from strongest_cliques(graph)
    yield from (dual := CliqueDual(graph, cliques)).steps()
    (starts, members), charges, reduced, _, shift = dual.in_integers()
    component, slacks = component_numbers(graph), np.zeros(graph.n, np.int64)
    np.add.at(slacks, component[members[starts[:-1]]], charges)
    np.add.at(slacks, component, reduced.clip(min=0) - (good_values << shift))
    return np.asarray(-reduced.clip(max=0) - slacks[component] >> shift)


@kernel
def _rule_out(
    indptr: Int64Array,
    indices: Int32Array,
    values: Int64Array,
    gap: int,
    is_left: BoolArray,
    mark: Int32Array,
) -> int:
    """Drop each vertex that a neighbour can replace in any set, with a gain of at least the gap."""
    count = 0
    for v in range(len(values)):
        if not is_left[v]:
            continue
        mark[v] = v
        for u in adjacency_list(indptr, indices, v):
            mark[u] = v
        for u in adjacency_list(indptr, indices, v):
            spare = values[u] - values[v] - gap
            if is_left[u] and _outweighs(indptr, indices, values, is_left, mark, u, v, spare):
                is_left[v], count = False, count + 1
                break
    return count


@inlined
def _outweighs(
    indptr: Int64Array,
    indices: Int32Array,
    values: Int64Array,
    is_left: BoolArray,
    mark: Int32Array,
    u: int,
    v: int,
    spare: int,
) -> bool:
    """Say whether so much pays for the neighbours of u that a set with v may hold."""
    for other in adjacency_list(indptr, indices, u):
        if spare < 0:
            break
        if is_left[other] and mark[other] != v:
            spare -= max(values[other], 0)
    return spare >= 0


class Items(NamedTuple):
    """The three numbers of each vertex, or their sums over each of some sets."""

    weights: Int64Array
    loads: Int64Array
    values: Int64Array


def best_within(graph: Graph, items: Items, capacity: int, floor: int) -> Steps[Int64Array | None]:
    """Return the heaviest set that fits and has a value above the floor, or None if there is none.

    Vertices are decided in their order. A frontier has a bit for each later one that is blocked.
    Its states are the sets that no other of it beats in both weight and load.
    """
    later = [_later_neighbours(graph, v) for v in range(graph.n)]
    completions = _completions(later, items.values.tolist())
    numbers = np.column_stack(items)
    # A state is a row: its three sums, and its last link. A link is a vertex and the link before.
    layer, links = {0: np.array([[0, 0, 0, -1]])}, [np.empty((0, 2), np.int64)]
    linked = total = 0
    for v in range(graph.n):
        arriving: dict[int, list[Int64Array]] = {}
        for frontier, states in layer.items():
            for is_taken, reached in _moves(frontier, later[v]):
                least = floor - completions[v + 1][reached] - is_taken * int(items.values[v])
                if not len(kept := states[states[:, 2] > least]):
                    continue
                if is_taken:
                    links.append(np.column_stack((np.full(len(kept), v), kept[:, 3])))
                    kept[:, :3] += numbers[v]
                    kept[:, 3] = np.arange(linked, linked := linked + len(kept))
                arriving.setdefault(reached, []).append(kept)
        layer = {frontier: _undominated(groups) for frontier, groups in arriving.items()}
        if (total := total + (count := sum(map(len, layer.values())))) > _MOST_STATES:
            raise TooManyError
        yield _FRONTIER_WORK * len(layer) + _STATE_WORK * count
    ends = layer.get(0, np.empty((0, 4), np.int64))
    if not len(fitting := ends[(ends[:, 1] <= capacity) & (ends[:, 2] > floor)]):
        return None
    link, chain, chosen = fitting[fitting[:, 0].argmax(), 3], np.concatenate(links), []
    while link >= 0:
        v, link = chain[link]
        chosen.append(v)
    return np.array(chosen, np.int64)


def _later_neighbours(graph: Graph, v: int) -> int:
    return sum(1 << u - v for u in neighbours_of(graph, v).tolist() if u > v)


def _moves(frontier: int, blocked: int) -> list[tuple[bool, int]]:
    """Leave the next vertex, or take it if it is free. Each move reaches a frontier."""
    leaving = False, frontier >> 1
    return [leaving] if frontier & 1 else [leaving, (True, (frontier | blocked) >> 1)]


def _completions(later: list[int], values: list[int]) -> list[dict[int, int]]:
    """Work out, for each step and frontier, the most value that the later vertices can add."""
    layers, total = [{0: 0}], 0
    for blocked in later:
        layers.append({after: 0 for before in layers[-1] for _, after in _moves(before, blocked)})
        if (total := total + len(layers[-1])) > _MOST_FRONTIERS:
            raise TooManyError
    for v in reversed(range(len(later))):
        for before in layers[v]:
            moves = _moves(before, later[v])
            layers[v][before] = max(taken * values[v] + layers[v + 1][to] for taken, to in moves)
    return layers


def _undominated(groups: list[Int64Array]) -> Int64Array:
    if len(groups) == 1:
        return groups[0]
    states = np.concatenate(groups)
    states = states[np.lexsort((-states[:, 0], states[:, 1]))]
    is_record = states[1:, 0] > np.maximum.accumulate(states[:-1, 0])
    return np.asarray(states[np.append(True, is_record)])
