"""NetworkX's functions for cliques, independent sets and vertex covers, answered exactly.

Each has the name, the parameters, the return type and the errors of the function that it stands
for. NetworkX has already refused any kind of graph that the function does not take.
"""

import traceback
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import networkx as nx

import lagrange_mwis as lm  # Its names load on first use, so other NetworkX calls never pay.
from lagrange_mwis.interop import NAME

NxGraph: TypeAlias = "nx.Graph[Any]"


def max_weight_clique(G: NxGraph, weight: Any = "weight") -> tuple[list[Any], int]:
    """Return a heaviest clique and its weight."""
    weights = None if weight is None else [_integer_weight(G, v, weight) for v in G]
    result = _optimum(_converted(G, weights), "clique")
    if result.tolerance:  # NetworkX is exact on integers of any size, and takes over if allowed to.
        raise NotImplementedError('The weights need over 62 bits together. Use backend="networkx".')
    return [v for v in G if v in result.vertices], int(result.weight)


def find_cliques(G: NxGraph, nodes: Sequence[Any] | None = None) -> Iterator[list[Any]]:
    """Yield every maximal clique, or each one that holds all of `nodes`."""
    _drop_from_cache(G)  # The caller may not iterate before their next call.
    return _maximal_cliques(G, [] if nodes is None else list(nodes))


def max_clique(G: NxGraph) -> set[Any]:
    """Return a largest clique."""
    return set(_optimum(_converted(G), "clique").vertices)


def large_clique_size(G: NxGraph) -> int:
    """Return the size of a largest clique."""
    return len(max_clique(G))


def maximum_independent_set(G: NxGraph) -> set[Any]:
    """Return a largest independent set."""
    return set(_optimum(_converted(G), "independent-set").vertices)


def ramsey_R2(G: NxGraph) -> tuple[set[Any], set[Any]]:
    """Return a largest clique and a largest independent set."""
    return max_clique(G), maximum_independent_set(G)


def clique_removal(G: NxGraph) -> tuple[set[Any], list[set[Any]]]:
    """Return a largest independent set, and cliques that are each largest in what is left."""
    left, cliques = _converted(G), list[set[Any]]()
    while left.n or not cliques:  # NetworkX gives the null graph one empty clique.
        cliques.append(set(_optimum(left, "clique").vertices))
        left = left.subgraph(set(left.labels) - cliques[-1])
    return maximum_independent_set(G), cliques


def min_weighted_vertex_cover(G: NxGraph, weight: Any = None) -> set[Any]:
    """Return a lightest vertex cover. It covers self-loops too, and a missing weight is 1."""
    graph = _converted(G, [data.get(weight, 1) for data in G.nodes.values()])
    return set(_optimum(graph, "vertex-cover", set(nx.nodes_with_selfloops(G))).vertices)


def should_run(name: str, args: object, kwargs: object) -> bool:
    """Decline the inner calls of an approximation, which the caller has asked NetworkX for."""
    callers = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
    return not any(caller.startswith("networkx.algorithms.approximation") for caller in callers)


def convert_from_nx(G: NxGraph, *_: object, **__: object) -> NxGraph:
    """Leave the graph as it is, so that each call reads it afresh.

    NetworkX would cache a converted graph, and does not notice `G.nodes[v]["weight"] = 3`. The
    next answer would then be the optimum for the old weights.
    """
    return G


def convert_to_nx(result: object, **_: object) -> object:
    """Leave a result as it is, since it already has NetworkX's type."""
    return result


def _drop_from_cache(G: NxGraph) -> None:
    """Spare the caller NetworkX's warning of a stale conversion, as there is none."""
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop(NAME, None)


def _converted(G: NxGraph, weights: list[Any] | None = None) -> "lm.Graph":
    """Convert without self-loops and directions, which NetworkX ignores in silence."""
    from lagrange_mwis.graphs.convert import networkx_edges
    from lagrange_mwis.graphs.graph import labelled_graph

    _drop_from_cache(G)
    return labelled_graph(networkx_edges(G), tuple(G), warn=lambda _: None).with_weights(weights)


def _optimum(graph: "lm.Graph", problem: str, include: Iterable[Any] = ()) -> "lm.Result":
    """Solve to the end. NetworkX's return types cannot say that a set is unproved."""
    result = lm.solve(graph, problem=problem, include=include)
    if result.status != "optimal":  # Without limits, only Ctrl-C ends a run early.
        raise KeyboardInterrupt
    return result


def _integer_weight(G: NxGraph, vertex: Any, attribute: Any) -> int:
    if attribute not in G.nodes[vertex]:
        raise KeyError(f"Node {vertex!r} has no {attribute!r}. Pass weight=None for all ones.")
    if not isinstance(weight := G.nodes[vertex][attribute], int):
        raise ValueError(
            f"The {attribute!r} of node {vertex!r} is {weight!r}, and max_weight_clique takes only "
            'an int. For any number, use lagrange_mwis.solve(G, problem="clique").'
        )
    return int(weight)


def _maximal_cliques(G: NxGraph, nodes: list[Any]) -> Iterator[list[Any]]:
    if not G:
        return
    for vertex in nodes:
        if vertex not in G:
            raise ValueError(f"The given `nodes` {nodes} do not form a clique.")
        G = G.subgraph(G.adj[vertex].keys() - {vertex})
    for clique in lm.enumeration.maximal_sets(_converted(G), problem="clique"):
        yield [*nodes, *clique]
