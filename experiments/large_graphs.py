"""Time `solve` on large sparse graphs, beside KaMIS with struction and the heuristic CHILS.

ENRON is the SNAP network email-Enron, from snap.stanford.edu/data.
"""

import argparse
import math
import resource
from pathlib import Path

from peers import Posed

import lagrange_mwis as lm


def geometric(n: int) -> lm.Graph:
    """Draw a random geometric graph of mean degree 8."""
    return lm.generators.geometric(n, math.sqrt(8 / math.pi / n), max_weight=200)


def report(title: str, graph: lm.Graph, repeats: int = 3, **options: object) -> None:
    """Print the fastest of some runs."""
    found = min((lm.solve(graph, **options) for _ in range(repeats)), key=lambda r: r.seconds)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(
        f"{title}, {graph}: {found.status} in {found.seconds:.3f} s, weight {found.weight}, "
        f"bound {found.bound}, peak {peak:.0f} MB",
        flush=True,
    )


def main() -> None:
    """Run all the measurements."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("enron", type=Path)
    enron = lm.read(parser.parse_args().enron)
    lm.solve(lm.generators.gnp(60_000, 1e-4, max_weight=9), time_limit=3)  # Compile and load.

    for n in (100_000, 1_000_000):
        report("Geometric", graph := geometric(n))
    report("The same on two jobs", graph, n_jobs=2)
    print("  KaMIS with struction:", Posed(graph).run("struction", 300))
    for n in (100_000, 1_000_000):
        graph = lm.generators.gnp(n, 10 / n, max_weight=200)
        report("Random", graph, repeats=1, time_limit=10)
        print("  CHILS:", Posed(graph).run("chils", 10))
    report("Random, unit weights", lm.generators.gnp(15_000, 2.8 / 15_000))
    report("Clique of email-Enron", enron, problem="clique")


if __name__ == "__main__":
    main()
