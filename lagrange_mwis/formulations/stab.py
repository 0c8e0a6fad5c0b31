"""The formulations with one variable for each vertex."""

from typing import Any

import numpy as np

from lagrange_mwis.errors import unknown
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import WeightsLike
from lagrange_mwis.graphs.problems import packing_problem
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.model import Model
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.stab import maximal_layout, stab_layout

_CLIQUES = ("greedy", "maximal")


def blank(
    graph: Any, weights: str | WeightsLike = OWN_WEIGHTS, *, problem: str = "independent-set"
) -> Model:
    """Build the model with a binary for each vertex and no rows, to write a formulation in.

    >>> import networkx as nx
    >>> model = blank(nx.complete_graph("abc"))
    >>> model.add_rows([("a", "b"), ("b", "c"), ("a", "c")], upper=1)
    range(0, 3)
    >>> model.relax().bound, model.solve().weight
    (1.5, 1)
    """
    posed = packing_problem(as_graph(graph, weights), problem, keep_all=True)
    n = posed.graph.n
    return Model("own", posed, Layout(n, Rows.none(n), {}, np.arange(n), is_own=True))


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
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    cliques: str = "greedy",
) -> Model:
    """Build the model with x(C) <= 1 for maximal cliques C that together hold every edge.

    `cliques` is "greedy" for a small cover, or "maximal" for all of them. Those give a tighter
    relaxation, and are few in a mesh or a geometric graph. A dense graph can have too many to fit.

    >>> import networkx as nx
    >>> clique(nx.complete_graph(4)).relax().bound
    1.0
    >>> clique(nx.octahedral_graph(), cliques="maximal").n_constraints
    8
    """
    if cliques not in _CLIQUES:
        raise unknown("choice of cliques", cliques, _CLIQUES)
    posed = packing_problem(as_graph(graph, weights), problem, keep_all=True)
    if cliques == "maximal":
        return Model("clique", posed, maximal_layout(posed.graph))
    return Model("clique", posed, stab_layout(posed.graph, "clique"))
