"""An order that crosses a graph with a short frontier: the later vertices next to earlier ones."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.steps import Steps

_MOST_FOR_SPECTRAL = 5000  # vertices; the eigenvectors of more take too long for one step
_SPECTRAL_GAIN = 3  # the most by which they are expected to shorten a breadth-first frontier
_DIRECTIONS = 48
_GROWTH = 1.2  # about the factor by which one more frontier vertex multiplies the states


def sweep_order(graph: Graph, longest: int, seed: int) -> Steps[Int64Array | None]:
    """Return the best order found, or None if its frontier would be longer than allowed.

    The Laplacian's two lowest nonconstant eigenvectors draw the graph in the plane. A straight line
    is swept across that drawing from many directions, beside a breadth-first order.
    """
    matrix = sparse.csr_array((np.ones(2 * graph.m), graph.indices, graph.indptr), (graph.n,) * 2)
    orders = [csgraph.reverse_cuthill_mckee(matrix, True)[::-1].astype(np.int64)]
    breadth = int(frontier_sizes(graph, orders[0]).max())
    yield 300_000 + 100 * graph.m
    if 4 < graph.n <= _MOST_FOR_SPECTRAL and breadth <= _SPECTRAL_GAIN * longest:
        laplacian = sparse.csc_array(sparse.diags_array(1.0 * graph.degrees()) - matrix)
        start = np.random.default_rng(seed).random(graph.n)
        try:
            values, vectors = linalg.eigsh(
                laplacian, 3, sigma=-1e-3, v0=start, tol=1e-4, maxiter=20
            )
        except linalg.ArpackError:
            values, vectors = np.zeros(3), np.zeros((graph.n, 3))
        points = vectors[:, values.argsort()[1:]]
        angles = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
        orders += [np.argsort(points @ (np.cos(a), np.sin(a)), kind="stable") for a in angles]
        yield 3_000_000 + graph.n * breadth**2 + 1000 * graph.m
    sizes = [frontier_sizes(graph, order) for order in orders]
    costs = {i: (_GROWTH**size).sum() for i, size in enumerate(sizes) if size.max() <= longest}
    return orders[min(costs, key=costs.__getitem__)] if costs else None


def frontier_sizes(graph: Graph, order: Int64Array) -> Int64Array:
    """Count, at each vertex's turn, itself and the later vertices next to it or an earlier one."""
    place = np.argsort(order)
    first = place.copy()
    np.minimum.at(first, graph.indices, place.repeat(graph.degrees()))
    return np.cumsum(np.bincount(first, minlength=graph.n) - 1) + 1
