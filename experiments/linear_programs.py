"""Time the building of models, branch-and-cut, and the paper's algorithm beside HiGHS and SCIP.

FOLDER holds the public instances, gzipped, in auction/, dimacs/ and uai/. They are from
github.com/jamestrimble/max-weight-clique-instances. The exit status is 1 if two methods disagree.
"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import lagrange_mwis as lm

SOLVERS = {"HiGHS": lm.Milp(solver="highs"), "SCIP": lm.Milp(solver="scip")}
SPARSE = ["uai/Grids_26.mwvc.gz", "uai/ProteinFolding_11.mwvc.gz"]
DENSE = ["dimacs/keller4.clq.gz", "dimacs/brock200_2.clq.gz", "dimacs/p_hat300-1.clq.gz"]


def time_building(title: str, build: Callable[[], object]) -> None:
    """Print the seconds of one call."""
    started = time.perf_counter()
    build()
    print(f"{title}: {time.perf_counter() - started:.2f} s", flush=True)


def race(graph: lm.Graph, problem: str, ours: lm.Method, time_limit: float) -> bool:
    """Run our method and both solvers on the clique formulation, and say whether all agree."""
    results = []
    for name, method in {ours.name: ours, **SOLVERS}.items():
        results.append(
            found := lm.solve(graph, problem=problem, method=method, time_limit=time_limit)
        )
        print(
            f"  {name:<16}{found.seconds:7.2f} s  {found.status:<11}weight {found.weight:<14.12g}"
            f"bound {found.bound:<14.12g}{found.nodes:,} nodes",
            flush=True,
        )
    return max(r.weight for r in results) <= min(r.bound + r.tolerance for r in results)


def main() -> None:
    """Run all the measurements."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=20)
    arguments = parser.parse_args()
    paper = lm.Lagrangian("branch-and-cut")
    for method in (paper, lm.BranchAndCut(), *SOLVERS.values()):  # Compile and load.
        lm.solve(lm.generators.gnp(60, 0.2), method=method)

    large = lm.generators.gnp(200_000, 5e-5)
    time_building(
        f"Edge model of {large}, in HiGHS", lambda: lm.formulations.edge(large).to_highs()
    )
    bids = lm.read(arguments.folder / "auction/in101.grf.gz")
    time_building("Clique model of in101", lambda: lm.formulations.clique(bids, problem="clique"))

    agreed = True
    for name in SPARSE + DENSE:
        print(name)
        if name in SPARSE:
            entrants = lm.read(arguments.folder / name), "independent-set", lm.BranchAndCut()
        else:
            entrants = lm.read(arguments.folder / name, weights="unit"), "clique", paper
        agreed &= race(*entrants, arguments.time_limit)
    sys.exit(0 if agreed else "Two methods disagree.")


if __name__ == "__main__":
    main()
