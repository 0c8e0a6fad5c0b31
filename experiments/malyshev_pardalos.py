"""Malyshev and Pardalos, Efficient Computation of Tolerances: how the time for all of them grows.

The paper has no measurements, so its figure is the exponent of its bound. Ours is that of the time
against the number of vertices, from the row above. The mean degree is fixed, and the time includes
solving and recognising the class. Trees are not in the paper; our method for them is linear.
"""

import math
from dataclasses import dataclass

from report import Figure
from runner import Paper, Runs, main

import lagrange_mwis as lm


@dataclass(frozen=True)
class AllTolerances(lm.Method):
    """Solve by way of every tolerance, so that `lm.compare` can time them."""

    def run(self, graph: lm.Graph, run: lm.Run) -> None:
        """Offer the set that the tolerances are about."""
        found = lm.tolerances(graph)  # These graphs' labels are their vertices' numbers.
        run.offer(found.result.vertices)
        run.conclude(found.result.bound)


def exponent(runs: Runs, graph: str, method: str) -> Figure | None:
    """Compare with the next smaller graph of the same kind."""
    family = [name for name, _ in runs.rows if name.split()[0] == graph.split()[0]]
    if graph == family[0]:
        return None
    pair = family[family.index(graph) - 1], graph
    times = [min(row["seconds"] for row in runs.rows[name, method]) for name in pair]
    sizes = [runs.rows[name, method][0]["n"] for name in pair]
    return Figure(math.log(times[1] / times[0]) / math.log(sizes[1] / sizes[0]))


PAPER = Paper(
    "malyshev_pardalos",
    {"tolerances": AllTolerances()},
    time_limit=600,
    samples=3,
    derived={"exponent": exponent},
    quick_rows=2,
)

if __name__ == "__main__":
    for warm in (lm.generators.interval(99, 0.2), lm.generators.bipartite(99, 99, 0.05)):
        lm.tolerances(warm)  # Load the kernels, or the first graph would be charged for them.
    main(PAPER, __doc__)
