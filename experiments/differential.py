"""Solve many random graphs, and check each answer against another algorithm's.

python experiments/differential.py [small | structured | contenders | regions] [--graphs N]

small       every exact method on up to 16 vertices, against a plain recursion
structured  `auto` on 60 to 300 vertices, against the plain search or a MILP solver
contenders  each contender of `auto` alone, against the recursion
regions     `Regions` alone on 300 to 600 vertices, against `auto` without them

Graph k depends on k alone, so `--first k --graphs 1` repeats a failure.
"""

import argparse
import sys
import warnings
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
from contenders import CONTENDERS, trial
from structured import regions_faults, structured_faults

import lagrange_mwis as lm

RULES = "a b ab a-star babel balas-xue greedy chordal modified-chordal carraghan-pardalos".split()  # noqa: SIM905
UNAIDED = lm.CliqueCover(local_search=False)
EVERY_TIME = [
    *("auto", "clique-cover", "lagrangian", "rows", "branch-and-cut", "branch-and-price", "milp"),
    "regions",
    *("chordal", "interval", "bipartite"),  # These may refuse a graph.
]
IN_TURN = [  # Each graph gets three of these variants.
    *(lm.CliqueCover(rule, local_search=False) for rule in RULES),
    UNAIDED,
    lm.Lagrangian(UNAIDED),
    lm.Lagrangian("branch-and-cut"),
    lm.Lagrangian("auto"),
    lm.Milp("edge", "scip"),
    lm.Milp("representatives"),
    lm.BranchAndCut(cuts=["rank", "odd-cycle"]),
    lm.BranchAndPrice("chordal"),
    lm.BranchAndPrice("auto"),
    lm.BranchAndPrice(parts=3, pricer=lm.CliqueCover("ab"), linking="edge"),
    lm.Bipartite("tree"),
]
WEIGHTS = [
    lambda random, n: [1] * n,
    lambda random, n: random.integers(1, 4, n).tolist(),
    lambda random, n: random.integers(1, 201, n).tolist(),
    lambda random, n: random.integers(-3, 9, n).tolist(),
    lambda random, n: (2**50 + random.integers(0, 5, n)).tolist(),
    lambda random, n: [Fraction(int(k), 12) for k in random.integers(0, 40, n)],
    lambda random, n: (10 ** random.integers(0, 12, n)).tolist(),
]


def draw(random: np.random.Generator) -> lm.Graph:
    """Make a graph of up to 16 vertices. One in fifty has over 64, so that `auto` presolves it."""
    n, seed, p = int(random.integers(1, 17)), int(random.integers(2**31)), random.random()
    if random.random() < 0.02:
        n = int(random.integers(65, 90))
        pairs = [(u, v) for u, v in combinations(range(n), 2) if v - u < 7 and random.random() < p]
        return lm.Graph.from_edges(pairs, n=n)
    return [
        lambda: lm.generators.gnp(n, p, seed=seed),
        lambda: lm.generators.gnp(n, p / 2, seed=seed),
        lambda: lm.generators.geometric(n, p, seed=seed),
        lambda: lm.generators.interval(n, p, seed=seed),
        lambda: lm.generators.bipartite(n // 2, n - n // 2, p, seed=seed),
        lambda: lm.generators.regular(n + n % 2, int(p * n), seed=seed),
    ][random.integers(6)]()


def optimum(graph: lm.Graph, weights: list, problem: str) -> Fraction:
    """Take the last free vertex, or leave it."""
    apart = [(1 << graph.n) - 1 if problem != "clique" else 0 for _ in weights]
    for u, v in graph.edges().tolist():
        apart[u] ^= 1 << v
        apart[v] ^= 1 << u

    @cache
    def best(free: int) -> Fraction:
        if not free:
            return Fraction(0)
        v = free.bit_length() - 1
        return max(best(free ^ 1 << v), weights[v] + best((free ^ 1 << v) & apart[v]))

    heaviest = best((1 << graph.n) - 1)
    return sum(weights) - heaviest if problem == "vertex-cover" else heaviest


def small_faults(number: int, solved: Counter) -> list[str]:
    """Run the methods on one graph, and describe all that is wrong."""
    random = np.random.default_rng(number)
    graph = draw(random)
    weights = WEIGHTS[random.integers(len(WEIGHTS))](random, graph.n)
    problem = ["independent-set", "clique", "vertex-cover"][random.integers(3)]
    methods = EVERY_TIME + [IN_TURN[k] for k in random.choice(len(IN_TURN), 3, replace=False)]
    if graph.n > 64:  # Some methods would take minutes.
        methods = ["auto", "branch-and-cut", "milp", "chordal", "interval", "bipartite"]
        weights = [weight % 1000 for weight in weights]
    expected, found = optimum(graph, weights, problem), []
    for method in methods:
        try:
            result = lm.solve(graph, weights, problem=problem, method=method)
        except Exception as error:
            if "The graph is not" not in str(error):
                found.append(f"graph {number}, {method}: {error!r}")
            continue
        solved[result.method] += 1
        weight = sum(weights[v] for v in result.vertices)
        allowed = result.tolerance if result.method == "milp" else 0
        if result.status != "optimal" or abs(weight - expected) > allowed:
            found.append(f"graph {number}, {method}: {result.status} {weight}, not {expected}")
    return found


def contender_faults(number: int, solved: Counter) -> list[str]:
    """Give each contender a graph, and count those that it decided."""
    found = []
    for kind in CONTENDERS:
        try:
            solved[kind.name] += trial(kind, number, lambda g: optimum(g, g.weights.tolist(), ""))
        except AssertionError as error:
            found.append(f"graph {number}, {kind.name}: {error}")
    return found


SUITES = {
    "small": (small_faults, 100_000),
    "structured": (structured_faults, 20_000),
    "contenders": (contender_faults, 3000),
    "regions": (regions_faults, 10_000),
}


def main() -> None:
    """Print each fault, and exit with 1 if there is any."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("suite", nargs="?", choices=SUITES, default="small")
    parser.add_argument("--graphs", type=int)
    parser.add_argument("--first", type=int, default=0)
    arguments = parser.parse_args()
    faults, usual = SUITES[arguments.suite]
    arguments.graphs = arguments.graphs or usual
    warnings.simplefilter("error")
    solved, count = Counter(), 0
    for done, number in enumerate(range(arguments.first, arguments.first + arguments.graphs), 1):
        for fault in faults(number, solved):
            count += 1
            print(fault, flush=True)
        if done % 1000 == 0:
            print(f"{done:,} graphs, {count} faults", file=sys.stderr, flush=True)
    print(f"{arguments.graphs:,} graphs, {solved.total():,} solves, {count} faults: {dict(solved)}")
    sys.exit(count > 0)


if __name__ == "__main__":
    main()
