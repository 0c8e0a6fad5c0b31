"""An independent set within a budget.

    maximise    Σ w_v x_v
    subject to  x is an independent set
                Σ c_v x_v ≤ B   (dual β)

`solve` takes the row as a `Constraint`. It is on the vertices, so it fits any formulation too.
β is what one more unit of budget adds to the relaxation.
"""

import lagrange_mwis as lm

graph = lm.generators.gnp(16, 0.2, max_weight=20, seed=1)
costs, budget = {v: 2 + v % 5 for v in graph.labels}, 12

results = [lm.solve(graph, constraints=[lm.Constraint(costs, upper=budget)])]
print(f"solve: {sorted(results[0].vertices)} weighs {results[0].weight}")

for build in (
    lm.formulations.clique,
    lm.formulations.representatives,
    lm.formulations.dantzig_wolfe,
):
    model = build(graph)
    model.add_constraint(costs, upper=budget)
    results.append(result := model.solve())
    spent = sum(costs[v] for v in result.vertices)
    print(f"{model.name}: {sorted(result.vertices)} weighs {result.weight} and costs {spent}")

model = lm.formulations.clique(graph)
row = model.add_constraint(costs, upper=budget)
print(
    f"β = {model.relax().duals[row]:.2f}; without a budget the optimum is {lm.solve(graph).weight}."
)
