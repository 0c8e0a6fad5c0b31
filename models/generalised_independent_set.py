"""The generalised independent set problem: some edges may be broken, at a cost.

    maximise    Σ w_v x_v − Σ c_uv y_uv
    subject to  x_u + x_v ≤ 1            for each permanent edge uv
                x_u + x_v − y_uv ≤ 1     for each removable edge uv
                x binary, 0 ≤ y ≤ 1

D. S. Hochbaum and A. Pathria (1997) chose forest stands this way: harvesting two neighbours in one
year is sometimes forbidden, and sometimes only does damage.
"""

from itertools import combinations

import numpy as np

import lagrange_mwis as lm

graph, random = lm.generators.gnp(16, 0.4, max_weight=30, seed=2), np.random.default_rng(2)
costs = {(u, v): int(random.integers(4, 20)) for u, v in graph.edges() if random.random() < 0.7}

model = lm.formulations.clique(graph.without_edges(costs))
variables = model.add_variables(len(costs), integer=False, weight=[-c for c in costs.values()])
broken = dict(zip(costs, variables, strict=True))
removable = model.add_rows([{u: 1, v: 1, y: -1} for (u, v), y in broken.items()], upper=1)


def triangles(_: lm.Graph, point: dict) -> list[lm.Cut]:
    """Each vertex of a triangle after the first breaks an edge. Cuts that hold are dropped."""
    edges, cuts = set(map(tuple, graph.edges())), []
    for corners in combinations(point, 3):
        if edges.issuperset(sides := list(combinations(corners, 2))):
            paid = {broken[side]: -1 for side in sides if side in broken}
            cuts.append(lm.Cut(dict.fromkeys(corners, 1) | paid, upper=1))
    return cuts


relaxed, dual = model.relax(cuts=triangles), model.dualise(removable).minimise()
print(f"The relaxation gives {relaxed.bounds[0]:.1f}, and {relaxed.bound:.1f} with triangles.")
print(f"Dualising the removable edges gives {dual.bound:.1f}.")

result = model.solve(cuts=triangles)
paid_for = [edge for edge, y in broken.items() if result.values[y] > 0.5]
print(f"The optimum {result.weight:g} takes {sorted(result.vertices)}.")
print(f"It breaks {len(paid_for)} edges. Without breaking any, it is {lm.solve(graph).weight}.")
