"""The Lagrangian dual of the rows between parts, with an update rule of one's own.

    L(λ) = Σ_K λ_K + Σ_i max { Σ_{v ∈ S} (w_v − Σ_{K ∋ v} λ_K) : S independent in part i }

K runs over cliques that hold the edges between parts. Every L(λ) with λ ≥ 0 is a bound, and the
least is that of the Dantzig-Wolfe master. The rule below is a subgradient method with momentum.
"""

import numpy as np

import lagrange_mwis as lm


class Momentum:
    """Step against a fading sum of the subgradients, by lengths that shrink geometrically."""

    def __init__(self) -> None:
        self.direction = 0

    def __call__(self, state) -> np.ndarray:
        """Return the next multipliers. Any below 0 are raised for us."""
        self.direction = 0.7 * self.direction + state.subgradient
        return state.multipliers - 0.5 * 0.99**state.iteration * self.direction


graph = lm.generators.gnp(50, 0.2, max_weight=20, seed=1)
dual = lm.LagrangianDual(graph, parts=3)
master_bound = lm.formulations.dantzig_wolfe(graph, parts=3).relax().bound
print(f"{dual}; the master's bound is {master_bound:.2f}.")

rules = {name: name for name in ("subgradient", "volume", "bundle")} | {"momentum": Momentum()}
results = {name: dual.minimise(rule, max_iterations=500) for name, rule in rules.items()}
for name, result in results.items():
    print(
        f"{name}: the bound {result.bound:.2f} and a set of {result.weight} in "
        f"{len(result.trace)} iterations; {len(result.excluded)} vertices are ruled out"
    )
