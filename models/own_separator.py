"""A separator of one's own: odd wheels.

If a hub h is adjacent to every vertex of a cycle C of length 2k + 1, then

    k x_h + Σ_{v ∈ C} x_v ≤ k,

as a set holds either the hub or at most k vertices of the cycle. Neither cliques nor odd cycles
imply this. Among the hub's neighbours, divide the point by 1 − x_h: a wheel is violated just where
the cycle's own inequality then is.
"""

from collections.abc import Iterator

import networkx as nx

import lagrange_mwis as lm


def odd_wheels(graph: lm.Graph, point: dict) -> Iterator[lm.Cut]:
    """Separate odd cycles around each hub, and lift them."""
    whole = graph.to_networkx()
    for hub, share in point.items():
        if 1e-6 < share < 1 - 1e-6:
            scaled = {v: min(point[v] / (1 - share), 1) for v in whole[hub]}
            for cycle in lm.cuts.odd_cycle(whole.subgraph(scaled), scaled):
                yield lm.Cut(cycle.coefficients | {hub: cycle.upper}, cycle.upper)


wheel = nx.wheel_graph(6)  # Vertex 0 is the hub.
weights = {v: 2 if v == 0 else 1 for v in wheel}
model = lm.formulations.clique(wheel, weights)
before = model.relax(cuts=["clique", "odd-cycle"]).bound
after = model.relax(cuts=["clique", "odd-cycle", odd_wheels]).bound
print(f"On a wheel, the bound falls from {before:.1f} to {after:.1f}.")

graph = lm.generators.gnp(40, 0.3, max_weight=20, seed=1)
result = lm.solve(graph, method=lm.BranchAndCut(["clique", odd_wheels]))
print(f"Branch-and-cut finds {result.weight} in {result.nodes} nodes.")
