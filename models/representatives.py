"""The representatives formulation of Campêlo and Corrêa, and its Lagrangian relaxation.

Order the vertices, and let G⁺(u) be the graph on the later vertices not adjacent to u. A set is
chosen through its first vertex u, its representative:

    maximise    Σ_u (w_u x_u + Σ_{v ∈ G⁺(u)} w_v x_uv)
    subject to  Σ_u x_u ≤ 1                                      (multiplier λ)
                Σ_{v ∈ C} x_uv ≤ x_u   for each u, and cliques C that cover G⁺(u)
                x ∈ {0, 1}

Only the first row joins the blocks. Relaxing it leaves the dual function

    λ + Σ_u max(0, w_u + α_w(G⁺(u)) − λ),

whose minimum is the optimum.
"""

import lagrange_mwis as lm

graph = lm.generators.gnp(40, 0.3, max_weight=20, seed=1)

model = lm.formulations.representatives(graph)
bound, optimum = model.relax().bound, model.solve().weight
print(f"{model!r}: relaxation {bound:.1f}, optimum {optimum}")

dual = lm.Lagrangian().dual_function(graph)
for multiplier in (optimum - 20, optimum - 10, optimum, optimum + 10):
    print(f"λ = {multiplier}: the dual function is {dual(multiplier):g}")

result = lm.solve(graph, method=lm.Lagrangian("branch-and-cut"))
print(f"The decomposition finds {result.weight} in {result.stats['rounds']} rounds.")
