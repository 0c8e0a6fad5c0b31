"""The formulations with one variable for each vertex."""

from typing import Any

import numpy as np

from lagrange_mwis.core.capacity import require_memory
from lagrange_mwis.core.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.core.graph import Graph, WeightsLike
from lagrange_mwis.core.problems import packing_problem
from lagrange_mwis.core.run import Run
from lagrange_mwis.linear.cliques import edge_cover
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.model import Model
from lagrange_mwis.linear.program import Rows

_BYTES_PER_NONZERO = 150  # in our arrays and a solver's together


def edge(
    graph: Any, weights: str | WeightsLike = OWN_WEIGHTS, *, problem: str = "independent-set"
) -> Model:
    """Build the model with x[u] + x[v] <= 1 for each edge uv.

    >>> import networkx as nx
    >>> edge(nx.complete_graph(4)).relax().bound
    2.0
    """
    posed = packing_problem(as_graph(graph, weights), problem, keep_all=True)
    return Model("edge", posed, stab_layout(posed.graph, "edge"))


def clique(
    graph: Any, weights: str | WeightsLike = OWN_WEIGHTS, *, problem: str = "independent-set"
) -> Model:
    """Build the model with x(C) <= 1 for maximal cliques C that together hold every edge.

    >>> import networkx as nx
    >>> clique(nx.complete_graph(4)).relax().bound
    1.0
    """
    posed = packing_problem(as_graph(graph, weights), problem, keep_all=True)
    return Model("clique", posed, stab_layout(posed.graph, "clique"))


def stab_layout(graph: Graph, kind: str, run: Run | None = None) -> Layout:
    """Lay out the "edge" or the "clique" model. It is incomplete if the run stops."""
    if kind == "clique":
        rows = edge_cover(graph, run)
        require_model_fits(rows.matrix.nnz)
    else:
        require_model_fits(2 * graph.m)
        rows = Rows.of_sets(2 * np.arange(graph.m + 1), graph.edges().ravel(), graph.n, 1)
    return Layout(graph.n, rows, {kind: rows.size}, np.arange(graph.n))


def require_model_fits(nonzeros: int) -> None:
    """Refuse a model that a solver could not hold."""
    require_memory(_BYTES_PER_NONZERO * nonzeros, f"A model with {nonzeros:,} nonzeros")
