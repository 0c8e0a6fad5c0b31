"""Time the methods of Warren's dissertation (2007) against its tables and against peers.

FOLDER holds the gzipped DIMACS graphs in dimacs/. They are from
github.com/jamestrimble/max-weight-clique-instances. The exit status is 1 if any answer is wrong.
"""

import argparse
import random
import resource
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, mean

import cliquer
import numpy as np

import lagrange_mwis as lm

# Tables VI and X: the independence number, and the seconds and nodes of the rules a, b and ab.
# A time printed as "<0.1" is None here, and is left out of the means.
SEARCHES = {
    "MANN_a9": (16, (None, 119), (None, 184), (0.1, 507)),
    "brock200_1": (21, (454.0, 409_818), (359.1, 201_707), (480.4, 345_422)),
    "brock200_2": (12, (3.8, 3094), (3.3, 2689), (3.0, 1731)),
    "brock200_3": (15, (23.3, 21_753), (19.6, 16_049), (26.5, 18_563)),
    "brock200_4": (17, (50.2, 41_518), (40.6, 29_150), (40.5, 24_165)),
    "c-fat200-1": (12, (None, 5), (None, 1), (None, 1)),
    "c-fat200-2": (24, (None, 1), (None, 1), (None, 1)),
    "c-fat200-5": (58, (0.1, 28), (0.1, 1), (0.1, 1)),
    "c-fat500-1": (14, (0.1, 1), (0.1, 1), (0.2, 1)),
    "c-fat500-2": (26, (0.1, 1), (0.3, 1), (0.4, 1)),
    "c-fat500-5": (64, (0.2, 1), (1.3, 1), (1.4, 1)),
    "c-fat500-10": (126, (0.2, 1), (3.5, 1), (3.6, 1)),
    "hamming8-2": (128, (None, 1), (0.1, 1), (0.1, 1)),
    "hamming8-4": (16, (1.4, 771), (12.0, 1311), (11.6, 1682)),
    "johnson8-2-4": (4, (None, 22), (None, 8), (None, 8)),
    "johnson8-4-4": (14, (None, 1), (None, 9), (None, 9)),
    "johnson16-2-4": (8, (84.5, 249_278), (49.7, 153_168), (79.4, 183_305)),
    "keller4": (11, (6.1, 7657), (5.1, 5060), (6.7, 6217)),
    "p_hat300-1": (8, (2.8, 1522), (1.6, 883), (1.7, 885)),
    "p_hat300-2": (25, (57.3, 21_871), (45.9, 3684), (43.6, 7488)),
}
TABLE_I = [
    *("c-fat200-1", "c-fat200-2", "c-fat200-5", "hamming8-2", "hamming8-4", "johnson8-2-4"),
    *("johnson8-4-4", "johnson16-2-4", "keller4", "p_hat300-1", "brock200_3"),
]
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


def complement_of(folder: Path, name: str) -> lm.Graph:
    """Read a DIMACS clique graph as an independent set problem."""
    return lm.read(folder / f"dimacs/{name}.clq.gz", weights="unit").complement()


def solved(graph: lm.Graph, method: lm.Method, optimum: float, limit: float = 300) -> lm.Result:
    """Solve, and end the script if the answer contradicts the optimum."""
    result = lm.solve(graph, method=method, time_limit=limit)
    if not result.weight <= optimum <= result.bound:
        sys.exit(f"{method} is wrong on {graph}: the optimum is {optimum}.")
    return result


def node_rates(folder: Path) -> None:
    """Compare nodes per second with tables VI and X."""
    ratios: dict[str, list[float]] = {"a": [], "b": [], "ab": []}
    for name, (alpha, *listed) in SEARCHES.items():
        graph, line = complement_of(folder, name), f"{name:<15}"
        for rule, (seconds, nodes) in zip(ratios, listed, strict=True):
            runs = [solved(graph, lm.CliqueCover(rule), alpha) for _ in range(3)]
            ours = min(runs, key=lambda result: result.seconds)
            line += f"{rule:>4}{ours.seconds:8.4f} s{ours.nodes:8} nodes"
            if seconds:
                ratios[rule].append(ours.nodes / ours.seconds / (nodes / seconds))
            line += f"{ratios[rule][-1]:6.0f}x" if seconds else " " * 7
        print(line, flush=True)
    for rule, own in ratios.items():
        print(f"{rule}: {geometric_mean(own):.0f}x the nodes per second, of {len(own)} graphs")


def regular_graphs(_: Path) -> None:
    """Race the rule ab and Cliquer on the graphs of table XII. Cliquer stops after 10 s."""
    for degree in (3, 4, 5, 6):
        graphs = [lm.generators.regular(120, degree, max_weight=10, seed=s) for s in range(3)]
        ours = [solved(g, lm.CliqueCover("ab"), lm.solve(g).weight).seconds for g in graphs]
        theirs = [cliquer.run(g, "independent-set", 10).seconds for g in graphs]
        print(f"degree {degree}: ab {mean(ours):.3f} s, Cliquer", *(f"{t:.2f}" for t in theirs))


def table_one(folder: Path, partition: str, limit: float) -> None:
    """Run branch-and-price on the graphs of table I."""
    for name in TABLE_I:
        method = lm.BranchAndPrice(partition)
        result = solved(complement_of(folder, name), method, SEARCHES[name][0], limit)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        print(
            f"{name:<15}{result.status:<11}{result.seconds:7.2f} s{result.nodes:7} nodes"
            f"{result.stats['parts']:4} parts, bound {result.bound}, peak {peak:.0f} MB",
            flush=True,
        )


def random_graphs() -> list[tuple[lm.Graph, float]]:
    """Draw graphs like those of table XV, each with its optimum."""
    kinds = [(p, weight) for p in (0.1, 0.15, 0.2, 0.3, 0.4, 0.5) for weight in (1, 20, 100)]
    graphs = [lm.generators.gnp(100, p, max_weight=w, seed=w) for p, w in kinds]
    return [(graph, lm.solve(graph).weight) for graph in graphs]


def against_solvers(_: Path) -> None:
    """Race branch-and-price, HiGHS and SCIP on random graphs."""
    for method in (lm.BranchAndPrice(), lm.Milp(solver="highs"), lm.Milp(solver="scip")):
        seconds = [solved(graph, method, optimum).seconds for graph, optimum in random_graphs()]
        name = getattr(method, "solver", method.name)
        print(f"{name}: {geometric_mean(seconds):.2f} s, at most {max(seconds):.1f} s", flush=True)


def each_option(_: Path) -> None:
    """Change one option of branch-and-price at a time, on the random graphs."""
    for options in OPTIONS:
        method = lm.BranchAndPrice(**options)
        results = [solved(graph, method, optimum) for graph, optimum in random_graphs()]
        seconds = geometric_mean(result.seconds for result in results)
        nodes = geometric_mean(result.nodes for result in results)
        print(f"{options or 'defaults'}: {seconds:.2f} s, {nodes:.0f} nodes", flush=True)


def large_chordal(_: Path) -> None:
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


def pricer_calls(_: Path) -> None:
    """Price random duals on graphs of 30 vertices."""
    duals = np.random.default_rng(0).random((1000, 30))
    for p in (0.1, 0.3, 0.5):
        pricer = lm.Pricer(lm.generators.gnp(30, p))
        calls = [lambda own=pricer: [own.solve(weights, above=1.0) for weights in duals]]
        print(f"density {p}: {min(timeit.repeat(*calls, number=1)) * 1000:.0f} µs a call")


PARTS: dict[str, Callable[[Path], None]] = {
    "rates": node_rates,
    "regular": regular_graphs,
    "metis": lambda folder: table_one(folder, "metis", 60),
    "chordal-parts": lambda folder: table_one(folder, "chordal", 300),
    "solvers": against_solvers,
    "options": each_option,
    "chordal": large_chordal,
    "pricer": pricer_calls,
}


def main() -> None:
    """Run the measurements that the command line names, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    arguments = parser.parse_args()
    for method in (lm.CliqueCover("ab"), lm.BranchAndPrice(), lm.BranchAndPrice("chordal"), "auto"):
        lm.solve(lm.generators.gnp(60, 0.2), method=method)  # Compile and load.
    for name in arguments.only:
        started = time.perf_counter()
        print(f"== {name}", flush=True)
        PARTS[name](arguments.folder)
        print(f"({time.perf_counter() - started:.0f} s in all)")


if __name__ == "__main__":
    main()
