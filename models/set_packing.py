"""Set packing: choose crews so that nobody is in two.

    maximise    Σ w_S x_S
    subject to  Σ_{S ∋ i} x_S ≤ 1   for each item i
                x_S ∈ {0, 1}

Sets that share an item conflict. Each row is a clique of that graph, which the clique formulation
starts from and may enlarge. The same problem is also written as an LP file, and read back.
"""

import tempfile
from pathlib import Path

import lagrange_mwis as lm

crews = {
    "roof": {1, 2},
    "walls": {2, 3},
    "floor": {1, 3},
    "garden": {4},
    "fence": {3, 4, 5},
    "paint": {5, 6},
}
graph = lm.Graph.from_sets(crews, weights=[6, 5, 5, 2, 7, 3])
result = lm.solve(graph)
print(f"{sorted(result.vertices)} earn {result.weight}.")
print("The next best plans:", *map(sorted, lm.enumeration.best_sets(graph, 3, maximal=True)[1:]))

with tempfile.TemporaryDirectory() as folder:
    lm.formulations.clique(graph).write(path := Path(folder, "crews.lp"))
    again = lm.solve(lm.read(path))
