"""The stable set polytope by edges, and by cliques.

    maximise    Σ w_v x_v
    subject to  x_u + x_v ≤ 1      for each edge uv                   (edge)
        or      Σ_{v ∈ C} x_v ≤ 1  for cliques C that hold every edge  (clique)
                x_v ∈ {0, 1}

Both have the same integer points. But x = 1/2 meets every edge row, so that relaxation is never
below half the total weight. A clique's row implies those of its edges, and is much stronger.
"""

import lagrange_mwis as lm

graph = lm.generators.gnp(40, 0.3, max_weight=20, seed=1)
models = {"edge": lm.formulations.edge(graph), "clique": lm.formulations.clique(graph)}
bounds = {name: model.relax().bound for name, model in models.items()}
optima = {name: model.solve().weight for name, model in models.items()}

for name, model in models.items():
    print(f"{model!r}: relaxation {bounds[name]:.1f}, optimum {optima[name]}")
