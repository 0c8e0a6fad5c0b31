"""The heaviest independent set within the union of two."""

import numpy as np

from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.structure.flow import heaviest_across


def recombine(graph: Graph, first: Int64Array, second: Int64Array, run: Run) -> Int64Array:
    """Keep what both sets hold. The rest is bipartite, so a minimum cut finds the best of it.

    If the run stops before that, the first set is returned.
    """
    side = np.zeros(graph.n, np.int8)
    side[first] += 1
    side[second] += 2
    differing = np.flatnonzero((side == 1) | (side == 2))
    rest, is_first = induced(graph, differing), side[differing] == 1
    cut = heaviest_across(rest, rest.weights * is_first, rest.weights * ~is_first, run)
    if cut is None:
        return first
    return np.concatenate((np.flatnonzero(side == 3), differing[np.where(is_first, *cut)]))
