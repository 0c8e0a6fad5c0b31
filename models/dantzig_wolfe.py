"""The Dantzig-Wolfe master over a partition V_1, ..., V_k of the vertices.

With a variable λ_S for each independent set S of each part:

    maximise    Σ_S w(S) λ_S
    subject to  Σ_S |S ∩ K| λ_S ≤ 1   for cliques K that hold the edges between parts  (dual π)
                Σ_{S ⊆ V_i} λ_S ≤ 1   for each part i                                   (dual μ)
                λ ≥ 0

A set of part i improves the master if it weighs more than μ_i under the weights w − Aᵀπ. Fewer
parts give a stronger bound and a harder pricing problem, and one part gives the optimum itself.
"""

import lagrange_mwis as lm

graph = lm.generators.gnp(40, 0.3, max_weight=20, seed=1)

bounds = {}
for parts in (4, 2, 1):
    model = lm.formulations.dantzig_wolfe(graph, parts=parts)
    relaxation = model.relax()
    bounds[parts] = relaxation.bound
    print(f"parts={parts}: bound {relaxation.bound:.1f} after {len(relaxation.iterations)} rounds")

result = lm.formulations.dantzig_wolfe(graph, parts=4).solve()
print(f"Branch-and-price finds {result.weight} in {result.nodes} nodes.")
