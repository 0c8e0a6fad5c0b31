"""Time side constraints, the Lagrangian dual, set packing and the k best sets.

FOLDER holds the DIMACS graphs of Warren's table I. Those that are missing are left out.
"""

import argparse
import csv
import math
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import instances
import numpy as np
from timing import fastest

import lagrange_mwis as lm

NEAR = 1.005  # times the Dantzig-Wolfe bound


def side_constraints(folder: Path) -> None:
    """Solve under a budget and under a size, beside HiGHS and SCIP on the clique formulation."""
    ratios = {"highs": [], "scip": []}
    for (n, p), seed in zip([(200, 0.3), (150, 0.1)] * 2, (0, 0, 1, 1), strict=True):
        graph = lm.generators.gnp(n, p, max_weight=100, seed=seed)
        free = list(lm.solve(graph).vertices)
        costs = np.random.default_rng(seed + 100).integers(1, 101, n)
        rows = {
            "budget": lm.Constraint(dict(enumerate(costs)), upper=3 * costs[free].sum() // 4),
            "size": lm.Constraint(range(n), upper=len(free) - 2),
        }
        for name, row in rows.items():
            solve = partial(lm.solve, graph, constraints=[row])
            ours, line = fastest(solve), ""
            for solver, by_case in ratios.items():
                peer = solve(method=lm.Milp(solver=solver), time_limit=20)
                assert peer.weight <= solve().weight <= peer.bound
                by_case.append(peer.seconds / ours)
                line += f", {solver} {'over ' * (peer.status != 'optimal')}{peer.seconds:.2f} s"
            print(f"G({n}, {p}), seed {seed}, {name}: solve {ours:.3f} s{line}", flush=True)
    print({solver: round(geometric_mean(by_case), 1) for solver, by_case in ratios.items()})


def updates(folder: Path) -> None:
    """Time each rule, and column generation, until its bound is near the master's."""
    with (Path(__file__).parent / "published" / "warren.csv").open() as file:
        names = dict.fromkeys(row["graph"] for row in csv.DictReader(file) if row["table"] == "I")
    for name in (name for name in names if instances.is_available(name, folder)):
        graph = instances.dimacs_complement(name, folder)
        dual = lm.LagrangianDual(graph)
        master = partial(lm.formulations.dantzig_wolfe, graph, partition=dual.parts)
        target = NEAR * master().relax().bound
        line = f"{name}, {dual.size} rows: column generation {seconds_to(master, target):.3f} s"
        for rule in ("bundle", "volume", "subgradient"):
            found = dual.minimise(rule, callback=lambda event: event.bound <= target)  # noqa: B023
            excess = f" (ends {found.bound / target * NEAR - 1:.1%} above)" * (found.bound > target)
            line += f", {rule} {found.trace[-1].seconds:.3f} s{excess}"
        print(line, flush=True)


def seconds_to(master, target: float) -> float:
    """Find, to a tenth, the least time limit within which the master's bound meets the target."""
    low, high = 1e-4, 2 * fastest(lambda: master().relax()) + 0.01
    while high > 1.1 * low:
        middle = math.sqrt(low * high)
        low, high = (
            (low, middle) if master().relax(time_limit=middle).bound <= target else (middle, high)
        )
    return high


def two_jobs(folder: Path) -> None:
    """Minimise a dual whose parts are slow to solve."""
    for n, parts in ((640, 4), (1200, 8), (2700, 16)):
        dual = lm.LagrangianDual(lm.generators.gnp(n, 0.12, max_weight=100), parts=parts)
        run = partial(dual.minimise, lambda state: state.multipliers + 0.01, max_iterations=30)
        one, two = (fastest(partial(run, n_jobs=jobs)) for jobs in (1, 2))
        print(f"{dual}: {one / 30:.3f} s for an evaluation; two jobs give {one / two:.2f}")


def small_doors(folder: Path) -> None:
    """Build a large set packing problem, and list the best sets of small graphs."""
    sets = dict(enumerate(np.random.default_rng(0).integers(50_000, size=(100_000, 5)).tolist()))
    print(f"from_sets: {fastest(partial(lm.Graph.from_sets, sets)):.2f} s")
    for seed in range(3):
        graph = lm.generators.gnp(100, 0.2, max_weight=100, seed=seed)
        many, one = map(
            fastest, (partial(lm.enumeration.best_sets, graph, 100), partial(lm.solve, graph))
        )
        print(f"The 100 best sets: {many:.4f} s, which is {many / one:.1f} solves")


def main() -> None:
    """Run the chosen measurements."""
    parts = {part.__name__: part for part in (side_constraints, updates, two_jobs, small_doors)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    arguments = parser.parse_args()
    for name in arguments.only:
        parts[name](arguments.folder)


if __name__ == "__main__":
    main()
