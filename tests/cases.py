"""The methods and the graphs that the shared tests run on."""

from decimal import Decimal
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.runs.registry import METHODS, method_class
from lagrange_mwis.search.published.rules import RULES

PROBLEMS = ["independent-set", "clique", "vertex-cover"]

# Without local search, the tree has to find each optimum as well as prove it.
UNAIDED = lm.CliqueCover(local_search=False)
SEARCHES = [UNAIDED, lm.Lagrangian(UNAIDED), lm.Lagrangian(UNAIDED, step=0.05)]
PUBLISHED = [lm.CliqueCover(rule) for rule in RULES]
COMBINATORIAL = ["auto", "clique-cover", "lagrangian", *SEARCHES]
EXACT_METHODS = [
    *(name for name in METHODS if method_class(name).exact and method_class(name).general),
    *PUBLISHED,
    lm.BranchAndPrice("chordal"),
    lm.BranchAndPrice("auto"),
    lm.BranchAndPrice(parts=3, pricer=lm.CliqueCover("ab")),
    *SEARCHES,
    lm.Milp("edge", "scip"),
    lm.Milp("representatives"),
    lm.BranchAndCut(cuts=()),
    lm.BranchAndCut(cuts=["rank", "odd-cycle"]),
    lm.Lagrangian("branch-and-cut"),
    lm.Lagrangian("milp"),
    lm.Lagrangian(lm.Milp(solver="scip")),
    lm.Lagrangian("auto"),
]


def uses_a_milp_solver(method):
    return "milp" in str(method).lower()


EXACT_WEIGHTS = [
    st.just(1),
    st.integers(1, 3),
    st.integers(1, 200),
    st.integers(-3, 5),
    st.integers(2**57, 2**57 + 9),
    st.integers(1, 9).map(lambda k: k * 10**30),
    st.fractions(-1, 4, max_denominator=12),
    st.integers(-50, 999).map(lambda k: Decimal(k) / 100),
    st.integers(0, 40).map(lambda k: k / 8),
]
ROUNDED_WEIGHTS = [st.integers(1, 10**25), st.floats(-1, 1e21), st.floats(1e-12, 1)]


@st.composite
def small_graphs(draw, kinds=EXACT_WEIGHTS, max_vertices=9):
    n = draw(st.integers(0, max_vertices))
    weights = draw(st.sampled_from(kinds))
    graph = nx.Graph()
    graph.add_nodes_from((v, {"weight": draw(weights)}) for v in range(n))
    graph.add_edges_from(pair for pair in combinations(range(n), 2) if draw(st.booleans()))
    return graph


def hard_graph():
    """Far too hard to finish within any test."""
    return lm.generators.gnp(500, 0.05, max_weight=100, seed=1)


@st.composite
def chordal_graphs(draw):
    """Eliminating the vertices of any graph fills it to a chordal one."""
    graph = draw(small_graphs())
    order = draw(st.permutations(list(graph)))
    for i, v in enumerate(order):
        graph.add_edges_from(combinations(set(graph[v]) & set(order[i:]), 2))
    return graph


@st.composite
def interval_lists(draw):
    """Few distinct ends, so that many intervals nest, coincide, touch or are points."""
    ends = st.tuples(st.integers(0, 7), st.integers(0, 7)).map(sorted)
    pairs, weights = draw(st.lists(ends, max_size=9)), draw(st.sampled_from(EXACT_WEIGHTS))
    return pairs, [draw(weights) for _ in pairs]


def conflict_graph(pairs, weights, touching):
    graph = nx.Graph()
    graph.add_nodes_from((v, {"weight": weight}) for v, weight in enumerate(weights))
    for (u, (a, b)), (v, (c, d)) in combinations(enumerate(pairs), 2):
        if (a <= d and c <= b) if touching == "conflict" else (a < d and c < b):
            graph.add_edge(u, v)
    return graph


def side_by_side(graphs):
    firsts = np.cumsum([0, *(graph.n for graph in graphs)])
    edges = np.concatenate([graph.edges() + firsts[k] for k, graph in enumerate(graphs)])
    return lm.Graph.from_edges(edges, np.concatenate([graph.weights for graph in graphs]))
