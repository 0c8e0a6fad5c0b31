"""The losses in any connected graph, by solving again with each vertex chosen."""

from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_mwis.auto.method import Auto
from lagrange_mwis.graphs.graph import Graph, neighbour_sums, neighbours_of
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.parallel.losses import WorkersLost
from lagrange_mwis.parallel.threads import workers
from lagrange_mwis.runs.prepared import Terms, price
from lagrange_mwis.runs.run import Run

_FIRST_BATCH, _BATCH = 0.03, 0.5  # seconds; the first is worked here, and is often the only one


class ForcedBounds(NamedTuple):
    """For each vertex, bounds on the weight of the heaviest set that is forced to hold it."""

    least: Int64Array
    most: Int64Array

    @classmethod
    def around(cls, graph: Graph, best: Int64Array) -> "ForcedBounds":
        """Start from an optimal set."""
        return cls(swap_weights(graph, best), np.full(graph.n, graph.weights[best].sum()))

    def open_vertices(self) -> Int64Array:
        """List the vertices that need solving. The best come first: their sets teach most."""
        vertices = np.flatnonzero(self.least < self.most)
        return vertices[np.argsort(-self.least[vertices], kind="stable")]


def swap_weights(graph: Graph, vertices: Int64Array) -> Int64Array:
    """Weigh, for each vertex, this set with that vertex in place of its neighbours."""
    held = np.zeros(graph.n, np.int64)
    held[vertices] = graph.weights[vertices]
    return np.asarray(held.sum() - held - neighbour_sums(graph, held) + graph.weights)


def tighten(graph: Graph, known: ForcedBounds, run: Run) -> None:
    """Tighten what is known in batches, until it is exact or the run stops."""
    terms = Terms(run.limits, run.seed)
    _work(graph, known, known.open_vertices(), _FIRST_BATCH if run.n_jobs > 1 else np.inf, terms)
    while len(waiting := known.open_vertices()) and not run.stopped:
        calls = [
            partial(_work, graph, known, waiting[k :: run.n_jobs], _BATCH, terms, copy=True)
            for k in range(min(run.n_jobs, len(waiting)))
        ]
        try:
            with workers(run) as dispatch:
                outcomes = dispatch(calls)
        except WorkersLost:
            run.limits.cancel()
            return
        for least, most in filter(None, outcomes):
            np.maximum(known.least, least, out=known.least)
            np.minimum(known.most, most, out=known.most)


def _work(
    graph: Graph,
    known: ForcedBounds,
    vertices: Int64Array,
    seconds: float,
    terms: Terms,
    copy: bool = False,
) -> ForcedBounds:
    """Solve for one vertex after another, each from the best set known to hold it."""
    least, most = known = ForcedBounds(known.least.copy(), known.most.copy()) if copy else known
    prepared, started = Auto().prepare(graph), clock.now()
    for v in vertices.tolist():
        if least[v] >= most[v]:
            continue
        weights, weight = graph.weights.copy(), int(graph.weights[v])
        weights[v] = weights[neighbours_of(graph, v)] = 0
        found = price(prepared, graph, weights, int(least[v]) - weight, terms)
        most[v] = min(most[v], found.bound + weight)
        if len(found.vertices):
            np.maximum(least, swap_weights(graph, np.append(found.vertices, v)), out=least)
        if terms.limits.are_over or clock.now() - started >= seconds:
            break
    return known
