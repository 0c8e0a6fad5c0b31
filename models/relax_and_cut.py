"""Relax-and-cut: cutting planes without a linear program.

    L(λ, μ) = Σ_K λ_K + Σ_C μ_C (|C| − 1) / 2 + Σ_v max(w_v − Σ_{K ∋ v} λ_K − Σ_{C ∋ v} μ_C, 0)

K runs over the cliques of the model, and C over the odd cycles found so far. The volume algorithm
averages the subproblem's solutions into a fractional point. Each odd cycle that this point violates
gets a multiplier, and the descent goes on. See A. Lucena, Non delayed relax-and-cut algorithms
(2005). The same works where the parts keep their edges, and are solved exactly.
"""

import lagrange_mwis as lm

graph = lm.generators.gnp(50, 0.12, max_weight=3, seed=1)
model = lm.formulations.clique(graph)
duals = {"all rows": model.dualise("clique"), "two parts": lm.LagrangianDual(graph, parts=2)}

results = {}
for name, dual in duals.items():
    plain = dual.minimise("volume", max_iterations=500)
    results[name] = found = dual.minimise("volume", cuts="odd-cycle", max_iterations=500)
    priced = (found.multipliers[dual.size :] > 0).sum()
    print(
        f"{name}: from {plain.bound:.2f} to {found.bound:.2f} by {len(found.cuts)} cuts, of which "
        f"{priced} have a price; the best set weighs {found.weight}"
    )

relaxed = model.relax(cuts="odd-cycle")
print(f"The simplex method goes from {relaxed.bounds[0]:.2f} to {relaxed.bound:.2f}.")

# The cuts are valid for good, so a solver can start from them.
model.add_rows(results["all rows"].cuts)
result = model.solve()
print(f"With the cuts in the model, HiGHS finds the optimum {result.weight}.")
