"""How far each method runs past a time limit, which should be at most 0.5 s plus 5% of it.

python experiments/time_limits.py [--graphs NAME ...] [--methods NAME ...] [--jobs N]

The caller's clock counts compiling too, which a limit does not. So run it again if that happens.
"""

import argparse
import time

import lagrange_mwis as lm

gnp = lm.generators.gnp
GRAPHS = {
    "sparse-500": lambda: (gnp(500, 0.05, max_weight=100), "independent-set"),
    "dense-4000": lambda: (gnp(4000, 0.5, max_weight=100), "independent-set"),
    "sparse-5000": lambda: (gnp(5000, 0.004, max_weight=100), "independent-set"),
    "clique-15000": lambda: (gnp(15_000, 0.03, max_weight=100), "clique"),
    "sparse-30000": lambda: (gnp(30_000, 0.0005, max_weight=100), "independent-set"),
    "sparse-200000": lambda: (gnp(200_000, 5e-5, max_weight=100), "independent-set"),
    "sparse-1000000": lambda: (gnp(10**6, 1e-5, max_weight=100), "independent-set"),
    "bipartite": lambda: (
        lm.generators.bipartite(300_000, 300_000, 3e-5, max_weight=100),
        "independent-set",
    ),
    "interval": lambda: (lm.generators.interval(500_000, 2e-5, max_weight=100), "independent-set"),
}
METHODS = {
    **{name: name for name in ("auto", "clique-cover", "lagrangian", "milp", "branch-and-cut")},
    **{name: name for name in ("branch-and-price", "rows", "local-search")},
    **{name: name for name in ("bipartite", "chordal", "interval")},
    **{rule: lm.CliqueCover(rule) for rule in ("ab", "a-star", "babel", "balas-xue", "chordal")},
    "frank": "chordal",
    "scip": lm.Milp("edge", "scip"),
    "representatives": lm.Milp("representatives"),
    "chordal-parts": lm.BranchAndPrice("chordal"),
    "lagrangian-cuts": lm.Lagrangian("branch-and-cut"),
    "tree": lm.Bipartite("tree"),
}


def overrun(graph: lm.Graph, limit: float, **options: object) -> float:
    """Return the seconds past the limit, by the caller's clock."""
    started = time.perf_counter()
    lm.solve(graph, time_limit=limit, **options)
    return time.perf_counter() - started - limit


def main() -> None:
    """Print each overrun, and mark those that are too long."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", nargs="+", default=list(GRAPHS), choices=GRAPHS)
    parser.add_argument("--methods", nargs="+", default=list(METHODS), choices=METHODS)
    parser.add_argument("--limits", nargs="+", type=float, default=[0.1, 1, 3])
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    for name in arguments.graphs:
        graph, problem = GRAPHS[name]()
        for label in arguments.methods:
            options = {"method": METHODS[label], "problem": problem, "n_jobs": arguments.jobs}
            try:
                late = [overrun(graph, limit, **options) for limit in arguments.limits]
            except lm.InputError:  # The method does not take this graph.
                continue
            pairs = zip(late, arguments.limits, strict=True)
            cells = (f"{max(by, 0):6.2f}{' !'[by > 0.5 + 0.05 * limit]}" for by, limit in pairs)
            print(f"{name:16}{label:18}{' '.join(cells)}", flush=True)


if __name__ == "__main__":
    main()
