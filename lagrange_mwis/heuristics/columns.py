"""Several heavy sets for one weighting, as column generation wants them."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph, induced, reweighted
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.incumbents import graph_size
from lagrange_mwis.heuristics.iterated_search import local_search_slice, new_search
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.run import SLICE

_WORK_PER_VERTEX = 600


def heavy_sets(
    graph: Graph, weights: Int64Array, count: int, seed: int, limits: Limits
) -> list[Int64Array]:
    """Return the best set of each of so many short local searches, from different vertices."""
    if not len(kept := np.flatnonzero(weights > 0)):
        return []
    subgraph, found = induced(reweighted(graph, weights.copy()), kept), list[Int64Array]()
    work = graph_size(subgraph) + _WORK_PER_VERTEX * subgraph.n
    for worker, v in enumerate(np.random.default_rng(seed).integers(subgraph.n, size=count)):
        search = new_search(subgraph, np.array([v]), seed, worker)
        for done in range(0, work, SLICE):
            local_search_slice(search, min(work - done, SLICE))
            if limits.stopped:
                return [*found, kept[search.best]]
        found.append(kept[search.best])
    return found


def completed(graph: Graph, vertices: Int64Array, is_usable: BoolArray) -> Int64Array:
    """Extend a set until none of the usable vertices fits."""
    preference = is_usable.astype(np.int64)
    preference[vertices] = 2
    found = greedy_set(graph, preference)
    return found[preference[found] > 0]
