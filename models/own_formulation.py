"""A formulation of one's own: one row for each vertex's star.

    maximise    Σ w_v x_v
    subject to  d_v x_v + Σ_{u ∈ N(v)} x_u ≤ d_v   for each vertex v, of degree d_v
                x_v ∈ {0, 1}

It has n rows instead of m. Each is the sum of the edge rows at a vertex, so its bound is no better.
"""

from scipy import sparse

import lagrange_mwis as lm


def by_stars(graph: lm.Graph) -> lm.Model:
    """Build the model from the adjacency matrix."""
    adjacency = sparse.csr_array(([1] * 2 * graph.m, graph.indices, graph.indptr), (graph.n,) * 2)
    model, degrees = lm.formulations.blank(graph), graph.degrees()
    model.add_rows(adjacency + sparse.diags_array(1.0 * degrees), upper=degrees)
    return model


graph = lm.generators.gnp(30, 0.3, max_weight=20, seed=1)
print(table := lm.bounds(graph, formulations=["edge", by_stars, "clique"]))
print(lm.compare(graph, [by_stars, "milp"]))
result = lm.solve(graph, method=lm.Milp(by_stars, solver="scip"))
print(f"On SCIP it finds {result.weight} in {result.nodes} nodes.")
