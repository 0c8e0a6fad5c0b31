"""Measure the parts of `Regions` on graphs that are made here.

relaxation  four ways to the duals of the relaxation on all maximal cliques
scaling     the gap of `solve` on sites, and on ten times as many in ten times the time
"""

import argparse
import math
import resource
import time
from collections.abc import Callable
from functools import partial

import highspy
import numpy as np
import structured

import lagrange_mwis as lm
from lagrange_mwis.linear.first_order import FirstOrder
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.stab import clique_rows
from lagrange_mwis.relaxations.clique_dual import THOROUGH, CliqueDual
from lagrange_mwis.relaxations.cliques import Cliques
from lagrange_mwis.runs.steps import finish

LIMIT = 20.0  # seconds for each of HiGHS's methods


def sites(n: int) -> lm.Graph:
    """Draw points with 30 others too near, whose weights vary smoothly."""
    random = np.random.default_rng(0)
    x, y = (points := random.random((n, 2)) * math.sqrt(n * math.pi / 30)).T
    weights = 1000 + 300 * np.sin(x / 2) * np.cos(y / 2.5) + random.integers(0, 60, n)
    return lm.Graph.from_points(points, 1, weights.astype(int))


def mesh(n: int) -> lm.Graph:
    """Draw a triangulation with weights from 100 to 199."""
    random = np.random.default_rng(0)
    return structured.mesh(n, random).with_weights(random.integers(100, 200, n))


def bound_by(duals: np.ndarray, graph: lm.Graph, rows: Rows) -> float:
    """Return the Lagrangian bound of some duals."""
    return duals.sum() + (graph.weights - duals @ rows.matrix).clip(min=0).sum()


def by_highs(solver: str, graph: lm.Graph, rows: Rows) -> float:
    """Solve without crossover, to a relative gap of 1e-4."""
    highs, matrix = highspy.Highs(), rows.matrix
    options = {"output_flag": False, "threads": 1, "solver": solver, "run_crossover": "off"}
    for option in (options | {"time_limit": LIMIT, "kkt_tolerance": 1e-4}).items():
        highs.setOptionValue(*option)
    highs.addVars(graph.n, np.zeros(graph.n), np.ones(graph.n))
    highs.changeColsCost(graph.n, np.arange(graph.n), -1.0 * graph.weights)
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    highs.addRows(rows.size, np.full(rows.size, -np.inf), rows.upper, *entries)
    highs.run()
    return bound_by((-np.array(highs.getSolution().row_dual)).clip(min=0), graph, rows)


def by_clique_dual(graph: lm.Graph, rows: Rows) -> float:
    """Lower the dual as thoroughly as `auto` does."""
    matrix = rows.matrix
    dual = CliqueDual(graph, Cliques(matrix.indptr.astype(int), matrix.indices.astype(np.int32)))
    finish(dual.steps(THOROUGH))
    return dual.bound


def by_first_order(graph: lm.Graph, rows: Rows) -> float:
    """Make about as many iterations as `Regions` does before its first cuts."""
    unit = graph.weights.mean()
    program = FirstOrder(rows.matrix, rows.upper, np.zeros(graph.n), np.zeros(rows.size), 3)
    for iterations in (32, 64, 128, 100, 100):
        finish(program.improve(graph.weights / unit, iterations))
    return bound_by(unit * program.duals, graph, rows)


WAYS: dict[str, Callable[[lm.Graph, Rows], float]] = {
    "interior point": partial(by_highs, "ipm"),
    "PDLP": partial(by_highs, "pdlp"),
    "CliqueDual": by_clique_dual,
    "FirstOrder": by_first_order,
}


def relaxation() -> None:
    """Print each way's seconds, and how far its bound lies above the lowest."""
    for make, n in ((mesh, 300), (mesh, 3000), (mesh, 30_000), (sites, 1000), (sites, 5000)):
        rows, outcomes = clique_rows(graph := make(n)), {}
        for name, way in WAYS.items():
            started = time.perf_counter()
            outcomes[name] = way(graph, rows), time.perf_counter() - started
        lowest = min(bound for bound, _ in outcomes.values())
        if n > 300:  # The first only loads the kernels.
            print(f"{make.__name__} {n}:")
            for name, (bound, seconds) in outcomes.items():
                print(f"  {name}: {seconds:.3f} s, {bound / lowest - 1:.3%} above", flush=True)


def scaling() -> None:
    """Print the gap and the peak of memory."""
    lm.solve(sites(2500), time_limit=1)
    for n, seconds in ((5000, 10), (50_000, 100)):
        gap = lm.solve(sites(n), time_limit=seconds).gap
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        print(f"{n:,} sites in {seconds} s: gap {gap:.2%}, peak {peak:.0f} MB", flush=True)


def main() -> None:
    """Run the chosen measurements."""
    parts = {part.__name__: part for part in (relaxation, scaling)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    for name in parser.parse_args().only:
        parts[name]()


if __name__ == "__main__":
    main()
