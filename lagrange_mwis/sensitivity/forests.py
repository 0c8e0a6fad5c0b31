"""The losses in a forest, in linear time, by one pass up each tree and one down."""

import numpy as np

from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.kernels.jit import kernel


def forest_losses(forest: Graph) -> Int64Array:
    """Return the loss of each vertex."""
    rooted, margins = two_colour(forest), forest.weights.copy()
    _find_margins(rooted.order, rooted.parent, margins)
    return np.maximum(-margins, 0)


@kernel
def _find_margins(order: Int32Array, parent: Int32Array, margins: Int64Array) -> None:
    """Turn each weight into the best set with the vertex less the best without it."""
    for place in range(len(order) - 1, -1, -1):
        v = order[place]
        if parent[v] != v:
            margins[parent[v]] -= max(margins[v], 0)
    for v in order:
        if parent[v] != v:
            margins[v] -= max(margins[parent[v]] + max(margins[v], 0), 0)
