"""Time branch-and-price beside HiGHS and SCIP and with each option changed, and its pricers.

The exit status is 1 if any answer is wrong.
"""

import argparse
import random
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean

import numpy as np

import lagrange_mwis as lm

OPTIONS = [
    {},
    {"warm_start": False},
    {"stabilisation": 0},
    {"heuristic_pricing": True},
    {"columns_per_round": 1},
    {"early_stopping": False},
    {"separate_cliques": False},
    {"column_pool": False},
    {"probing": False},
]


def solved(graph: lm.Graph, method: lm.Method, optimum: float, limit: float = 300) -> lm.Result:
    """Solve, and end the script if the answer contradicts the optimum."""
    result = lm.solve(graph, method=method, time_limit=limit)
    if not result.weight <= optimum <= result.bound:
        sys.exit(f"{method} is wrong on {graph}: the optimum is {optimum}.")
    return result


def random_graphs() -> list[tuple[lm.Graph, float]]:
    """Draw graphs like those of Warren's table XV, each with its optimum."""
    kinds = [(p, weight) for p in (0.1, 0.15, 0.2, 0.3, 0.4, 0.5) for weight in (1, 20, 100)]
    graphs = [lm.generators.gnp(100, p, max_weight=w, seed=w) for p, w in kinds]
    return [(graph, lm.solve(graph).weight) for graph in graphs]


def against_solvers() -> None:
    """Race branch-and-price, HiGHS and SCIP on random graphs."""
    for method in (lm.BranchAndPrice(), lm.Milp(solver="highs"), lm.Milp(solver="scip")):
        seconds = [solved(graph, method, optimum).seconds for graph, optimum in random_graphs()]
        name = getattr(method, "solver", method.name)
        print(f"{name}: {geometric_mean(seconds):.2f} s, at most {max(seconds):.1f} s", flush=True)


def each_option() -> None:
    """Change one option of branch-and-price at a time, on the random graphs."""
    for options in OPTIONS:
        method = lm.BranchAndPrice(**options)
        results = [solved(graph, method, optimum) for graph, optimum in random_graphs()]
        seconds = geometric_mean(result.seconds for result in results)
        nodes = geometric_mean(result.nodes for result in results)
        print(f"{options or 'defaults'}: {seconds:.2f} s, {nodes:.0f} nodes", flush=True)


def large_chordal() -> None:
    """Solve random 3-trees, whose vertices are shuffled."""
    for n in (100_000, 1_000_000):
        draw, triangles, edges = random.Random(0), [(0, 1, 2)], [(0, 1), (0, 2), (1, 2)]
        for v in range(3, n):
            a, b, c = draw.choice(triangles)
            edges += [(v, a), (v, b), (v, c)]
            triangles += [(v, a, b), (v, a, c), (v, b, c)]
        numbers = np.random.default_rng(0)
        graph = lm.Graph.from_edges(numbers.permutation(n)[edges], numbers.integers(1, 201, n))
        seconds = min(lm.solve(graph, method="chordal").seconds for _ in range(3))
        print(f"{graph}: {seconds:.3f} s")


def pricer_calls() -> None:
    """Price random duals on graphs of 30 vertices."""
    duals = np.random.default_rng(0).random((1000, 30))
    for p in (0.1, 0.3, 0.5):
        pricer = lm.Pricer(lm.generators.gnp(30, p))
        calls = [lambda pricer=pricer: [pricer.solve(weights, above=1.0) for weights in duals]]
        print(f"density {p}: {min(timeit.repeat(*calls, number=1)) * 1000:.0f} µs a call")


def constrained_solves() -> None:
    """Solve graphs of 10 vertices under a budget."""
    for p in (0.1, 0.3, 0.5):
        graph = lm.generators.gnp(10, p, max_weight=100)
        costs = dict(enumerate(np.random.default_rng(0).integers(20, 101, 10).tolist()))
        call = partial(lm.solve, graph, constraints=lm.Constraint(costs, upper=150))
        print(f"density {p}: {min(timeit.repeat(call, number=100)) * 10:.2f} ms a solve")


PARTS: dict[str, Callable[[], None]] = {
    "solvers": against_solvers,
    "options": each_option,
    "chordal": large_chordal,
    "pricer": pricer_calls,
    "constrained": constrained_solves,
}


def main() -> None:
    """Run the measurements that the command line names, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    arguments = parser.parse_args()
    for method in (lm.CliqueCover("ab"), lm.BranchAndPrice(), lm.BranchAndPrice("chordal"), "auto"):
        lm.solve(lm.generators.gnp(60, 0.2), method=method)  # Compile and load.
    for name in arguments.only:
        started = time.perf_counter()
        print(f"== {name}", flush=True)
        PARTS[name]()
        print(f"({time.perf_counter() - started:.0f} s in all)")


if __name__ == "__main__":
    main()
