"""The LP reduction (Nemhauser and Trotter, 1975), by a minimum cut.

The edge relaxation has an optimum of halves, which a heaviest independent set of the bipartite
double cover gives. Some optimum of the graph agrees with all of its zeros and ones.
"""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.structure.flow import heaviest_across


def critical_set(graph: Graph, run: Run) -> tuple[Int64Array, Int64Array]:
    """Return the vertices at one and those at a half. If the run stops, all are at a half."""
    if (sides := heaviest_across(graph, graph.weights, graph.weights, run)) is None:
        return np.empty(0, np.int64), np.arange(graph.n)
    left, right = sides
    return np.flatnonzero(left & right), np.flatnonzero(left != right)
