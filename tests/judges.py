"""Answers found without the package's own algorithms."""

import threading
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import psutil
from scipy.optimize import Bounds, LinearConstraint, milp


def is_solution(graph, vertices, problem="independent-set"):
    if problem == "vertex-cover":
        return all(u in vertices or v in vertices for u, v in graph.edges)
    wanted = problem == "clique"
    return all(graph.has_edge(u, v) == wanted for u, v in combinations(vertices, 2))


def total(graph, vertices):
    return sum(Fraction(graph.nodes[v].get("weight", 1)) for v in vertices)


def brute_force(graph, problem="independent-set", include=(), exclude=()):
    """The optimum of a small NetworkX graph, or None if nothing is feasible."""
    free = [v for v in graph if v not in include and v not in exclude]
    subsets = ({*include, *c} for size in range(len(free) + 1) for c in combinations(free, size))
    weights = [total(graph, s) for s in subsets if is_solution(graph, s, problem)]
    return (min if problem == "vertex-cover" else max)(weights, default=None)


def by_networkx(graph):
    """The optimum of a `Graph` with integer weights, by NetworkX's clique search."""
    original = graph.to_networkx()
    complement = nx.complement(original)
    complement.add_nodes_from(original.nodes(data=True))
    return nx.max_weight_clique(complement)[1]


def by_milp(graph):
    """The optimum of a sparse `Graph` with small integer weights, by SciPy's HiGHS."""
    rows = nx.incidence_matrix(graph.to_networkx()).T
    found = milp(
        -graph.weights,
        constraints=LinearConstraint(rows, ub=1),
        integrality=np.ones(graph.n),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    assert found.success
    return round(-found.fun)


def by_recursion(graph):
    """The optimum of a small `Graph` and a set that has it: take the first vertex, or do not."""
    weights, closed = graph.weights.tolist(), [1 << v for v in range(graph.n)]
    for u, v in graph.edges().tolist():
        closed[u] |= 1 << v
        closed[v] |= 1 << u

    @cache
    def best(free):
        if not free:
            return 0, ()
        v = free.bit_length() - 1
        weight, vertices = best(free & ~closed[v])
        return max(best(free ^ 1 << v), (weight + weights[v], (*vertices, v)))

    return best(2**graph.n - 1)


@contextmanager
def nothing_left_behind():
    def workers():
        return {*threading.enumerate(), *psutil.Process().children(recursive=True)}

    before = workers()
    yield
    assert not workers() - before
