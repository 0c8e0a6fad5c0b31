"""A vertex order from a partition into few cliques, as in MoMC (Li, Jiang and Manyà, 2017).

A graph that encodes a constraint problem has a clique for each variable, and a set that meets them
all. The degeneracy order scatters those cliques, and greedy covers then miss them.
"""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array, offsets
from lagrange_mwis.relaxations.cliques import Cliques
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.tuned.attempts import Attempts
from lagrange_mwis.search.tuned.cover import NARROW

_LEAST_DEGREE = 10
_EXCESS = 1.15  # A partition with this many cliques for each vertex of a large set is of no use.


def has_large_cliques(graph: Graph, size: int) -> bool:
    """Say whether the graph is dense enough for about this many cliques to cover it."""
    degree = 2 * graph.m / graph.n
    return graph.n <= NARROW and degree >= max(graph.n / max(size, 1), _LEAST_DEGREE)


def largest_cliques_first(graph: Graph, size: int) -> Steps[Cliques | None]:
    """Take out a largest clique again and again. Returns None if that takes many more than size."""
    search, most = Attempts(graph.complement()), _EXCESS * size + 1
    left, cliques = np.ones(graph.n, np.int64), []
    yield 20 * graph.n**2
    while left.any():
        found = search.attempt(left).best
        left[found] = 0
        cliques.append(found)
        yield search.work + 150_000
        if len(cliques) + left.sum() / len(found) > most:
            return None
    sizes = np.array(list(map(len, cliques)))
    return Cliques(offsets(sizes), np.concatenate(cliques).astype(np.int32))


def partition_order(graph: Graph, partition: Cliques) -> Int64Array:
    """List the vertices clique by clique, so that the last cliques constrain each other most."""
    sizes = np.diff(partition.starts)
    clique, count = np.empty(graph.n, np.int64), len(sizes)
    clique[partition.members] = np.arange(count).repeat(sizes)
    arcs = np.bincount(
        clique.repeat(graph.degrees()) * count + clique[graph.indices], minlength=count**2
    )
    # The logarithm of the share of the pairs from two cliques that can be chosen together.
    tightness = -np.log(1.001 - arcs.reshape(count, count) / np.outer(sizes, sizes))
    np.fill_diagonal(tightness, 0)
    pull, place = 0.1 * tightness.sum(axis=1) - np.log(sizes), np.empty(count, np.int64)
    for turn in range(count - 1, -1, -1):
        place[c := pull.argmax()] = turn
        pull += tightness[c]
        pull[c] = -np.inf
    return np.lexsort((graph.degrees(), place[clique]))
