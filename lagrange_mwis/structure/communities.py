"""Communities by the Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre, 2008).

NetworkX has it too, but takes a hundred times as long, and cannot be paused.
"""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array, offsets
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.runs.steps import Steps

_MOST_PASSES = 20


def communities(graph: Graph, resolution: float, seed: int) -> Steps[Int64Array]:
    """Return the community of each vertex. A higher resolution gives smaller ones.

    Vertices move to the neighbouring community that raises modularity most. When none does, the
    communities move as wholes in the same way. After each such level the vertices move again.
    """
    random, volumes = np.random.default_rng(seed), graph.degrees().astype(np.float64)
    tails, penalty = np.arange(graph.n).repeat(graph.degrees()), resolution / max(2 * graph.m, 1)
    part, count = np.arange(graph.n), graph.n + 1
    while part.max() + 1 < count:
        count = part.max() + 1
        links, sizes = np.unique(part[tails] * count + part[graph.indices], return_counts=True)
        indptr = offsets(np.bincount(links // count, minlength=count))
        merged = yield from _settle(
            (indptr, (links % count).astype(np.int32), 1.0 * sizes),
            *(np.bincount(part, volumes), np.arange(count), penalty, random),
        )
        arcs = graph.indptr.copy(), graph.indices.copy(), np.ones(2 * graph.m)
        part = yield from _settle(arcs, volumes, merged[part], penalty, random)
        yield 200_000 + 60 * graph.m
    return part


def _settle(
    arcs: tuple[Int64Array, Int32Array, AnyArray],
    volumes: AnyArray,
    part: Int64Array,
    penalty: float,
    random: np.random.Generator,
) -> Steps[Int64Array]:
    """Move nodes until none gains, and number their communities from 0."""
    n = len(part)
    totals, order = np.bincount(part, volumes, n), random.permutation(n)
    for _ in range(_MOST_PASSES):
        moves = _move_each(*arcs, order, volumes, part, totals, np.zeros(n), penalty)
        yield 10_000 + 8 * len(arcs[1])
        if not moves:
            break
    return np.unique(part, return_inverse=True)[1]


@kernel
def _move_each(
    indptr: Int64Array,
    indices: Int32Array,
    sizes: AnyArray,
    order: Int64Array,
    volumes: AnyArray,
    part: Int64Array,
    totals: AnyArray,
    links: AnyArray,
    penalty: float,
) -> int:
    moves = 0
    for v in order:
        best = home = int(part[v])
        totals[home] -= volumes[v]
        for arc in range(indptr[v], indptr[v + 1]):
            links[part[indices[arc]]] += sizes[arc] * (indices[arc] != v)
        most = links[home] - penalty * volumes[v] * totals[home]
        for arc in range(indptr[v], indptr[v + 1]):
            other = part[indices[arc]]
            gain = links[other] - penalty * volumes[v] * totals[other]
            if gain > most + 1e-9:
                best, most = other, gain
            links[other] = 0
        part[v], moves = best, moves + (best != home)
        totals[best] += volumes[v]
    return moves
