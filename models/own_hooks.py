"""Lazy constraints and a branching rule: the heaviest independent set that dominates the graph.

    maximise    Σ w_v x_v
    subject to  x is an independent set
                x_v + Σ_{u ∈ N(v)} x_u ≥ 1   for each vertex v

With weights of both signs, the best independent set leaves some vertices without a neighbour in it.
The rows for those are added only when a solution breaks them.
"""

import lagrange_mwis as lm

graph = lm.generators.gnp(18, 0.2, max_weight=20, seed=1)
graph = graph.with_weights(graph.weights - 12)
neighbours = graph.to_networkx()


def undominated(graph: lm.Graph, chosen: frozenset) -> list[lm.Constraint]:
    """Return the rows that this solution breaks."""
    stars = ({v, *neighbours[v]} for v in graph.labels)
    return [lm.Constraint(star, lower=1) for star in stars if not star & chosen]


def fractional_hub(graph: lm.Graph, point: dict):
    """Branch on the fractional vertex of the highest degree, or else leave it to the method."""
    return max((v for v in point if 0.01 < point[v] < 0.99), key=neighbours.degree, default=None)


result = lm.solve(graph, method=lm.BranchAndCut(lazy=undominated, branching=fractional_hub))
print(f"{sorted(result.vertices)} weighs {result.weight}, with the cuts {result.stats['cuts']}.")
print(f"Without those rows the optimum is {lm.solve(graph).weight}.")
