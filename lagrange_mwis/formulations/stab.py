"""The formulations with one variable for each vertex."""

from typing import Any

from lagrange_mwis.core.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.core.graph import WeightsLike
from lagrange_mwis.core.problems import packing_problem
from lagrange_mwis.linear.model import Model
from lagrange_mwis.linear.stab import stab_layout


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
