"""Orbital branching (Ostrowski and others, 2011), which gives the search its first nodes.

If a set meets an orbit, an equally heavy one holds any given vertex of it. So one child holds that
vertex, and all later ones do without the whole orbit.
"""

from collections import deque

import numpy as np

from lagrange_mwis.graphs.graph import Graph, induced, neighbour_sums, neighbours_of
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.search.symmetry import Symmetry

Branch = tuple[Int64Array, Int64Array]  # the chosen vertices, and the candidates

# A node is left to the search unless orbits of this size hold this share of its candidates.
_LEAST_ORBIT, _LEAST_SHARE = 3, 0.25


def orbital_branches(graph: Graph, budget: int) -> tuple[list[Branch], int]:
    """Split a graph into branches, of which one has an optimum. Returns the work too."""
    waiting, work = deque([(np.empty(0, np.int64), np.arange(graph.n))]), 0
    branches: list[Branch] = []
    while waiting and work < budget:
        chosen, candidates = waiting.popleft()
        subgraph = induced(graph, candidates)
        symmetry = Symmetry(subgraph, budget - work)
        orbit = symmetry.orbits()
        work += symmetry.work + 10 * subgraph.m + 200_000
        sizes = np.bincount(orbit, minlength=subgraph.n)
        leaders = np.flatnonzero(sizes >= _LEAST_ORBIT)
        left = np.ones(subgraph.n, np.bool_)
        if sizes[leaders].sum() >= _LEAST_SHARE * subgraph.n:
            # The first orbit has the largest subproblem, so it should be large, of high degree.
            degrees = subgraph.weights + neighbour_sums(subgraph, subgraph.weights)
            for v in leaders[np.argsort(-1.0 * degrees[leaders] * sizes[leaders], kind="stable")]:
                apart = left.copy()
                apart[neighbours_of(subgraph, v)] = apart[v] = False
                into = waiting if apart.any() else branches
                into.append((np.append(chosen, candidates[v]), candidates[apart]))
                left[orbit == v] = False
        branches.append((chosen, candidates[left]))
    return branches + list(waiting), work
