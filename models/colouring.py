"""Graph colouring by column generation, after Mehrotra and Trick.

A colour class is an independent set S:

    minimise    Σ_S λ_S
    subject to  Σ_{S ∋ v} λ_S ≥ 1   for each vertex v   (dual π)
                λ_S ∈ {0, 1}

The relaxation's optimum is the fractional chromatic number. A set improves it if π(S) > 1, which
`lm.Pricer` decides. The chromatic number needs branching: two non-adjacent vertices have either
the same colour, which merges them, or different ones, which joins them by an edge. Each branch is
a colouring problem again, so the pricer never changes.
"""

import math
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
from scipy.optimize import linprog

import lagrange_mwis as lm

EPSILON = 1e-6


def fractional_colouring(graph: nx.Graph) -> dict[frozenset, float]:
    """Return the sets of an optimal fractional colouring, with their values."""
    pricer, sets = lm.Pricer(graph), [frozenset([v]) for v in graph]
    while True:
        holds = np.array([[v in own for own in sets] for v in graph], float)
        master = linprog(np.ones(len(sets)), -holds, -np.ones(len(graph)))
        best = pricer.solve(-master.ineqlin.marginals, above=1 + EPSILON)
        if best.weight <= 1 + EPSILON:
            return {own: x for own, x in zip(sets, master.x, strict=True) if x > EPSILON}
        sets.append(best.vertices)


def chromatic_number(graph: nx.Graph, known: float = math.inf) -> float:
    """Return the chromatic number, or `known` if that is no larger."""
    known = min(known, 1 + max(nx.greedy_color(graph, "DSATUR").values()))
    mixture = fractional_colouring(graph)
    # No set weighs over 1 + EPSILON, so the duals scaled by that are feasible.
    bound = math.ceil(sum(mixture.values()) / (1 + EPSILON) - EPSILON)
    if bound >= known:
        return known

    together = Counter()
    for own, x in mixture.items():
        together.update(dict.fromkeys(combinations(sorted(own), 2), x))
    u, v = max(together, key=together.get)
    known = chromatic_number(nx.contracted_nodes(graph, u, v), known)
    return (
        known if bound >= known else chromatic_number(nx.compose(graph, nx.Graph([(u, v)])), known)
    )


graphs = {
    "Petersen": nx.petersen_graph(),
    "Grötzsch": nx.mycielski_graph(4),
    "C7": nx.cycle_graph(7),
}
fractional = {name: sum(fractional_colouring(graph).values()) for name, graph in graphs.items()}
exact = {name: chromatic_number(graph) for name, graph in graphs.items()}
for name in graphs:
    print(f"{name}: fractional {fractional[name]:.4g}, chromatic number {exact[name]}")
