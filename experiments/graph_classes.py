"""Time the bipartite and interval methods and the tolerances, beside SciPy and OR-Tools.

The flow peers are timed without building their networks. The exit status is 1 if answers differ.
"""

import resource
import sys
import time
from typing import Any

import numpy as np
from peers import Posed
from timing import timed

import lagrange_mwis as lm

# The largest graphs of Frahling and Faigle's four families: a side's vertices, and the density.
FAMILIES = [(10_000, 10 / 10_000), (10_000, 50 / 10_000), (5000, 0.1), (5000, 0.5)]


def flows() -> None:
    """Race both algorithms and both peers."""
    for side, p in FAMILIES:
        graph = lm.generators.bipartite(side, side, p, max_weight=100)
        line, weights = f"{graph}:", set()
        for algorithm in ("flow", "tree"):
            seconds, result = timed(
                lambda g, m: lm.solve(g, method=m), graph, lm.Bipartite(algorithm)
            )
            line += f" {algorithm} {seconds:.3f} s,"
            weights.add(result.weight)
        line += f" peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB;"
        for name in ("scipy-flow", "ortools-flow"):
            if outcome := Posed(graph).run(name, 120):
                line += f" {name} {outcome.seconds:.3f} s"
                weights.add(outcome.weight)
        print(line, flush=True)
        if len(weights) > 1:
            sys.exit(f"The answers differ: {weights}.")


def all_tolerances(source: Any) -> dict[Any, Any]:
    """Return every tolerance by its vertex."""
    found = lm.tolerances(source)
    return found.lower | found.upper


def intervals() -> None:
    """Time a list of intervals from its arrays to all tolerances."""
    for n in (100_000, 1_000_000):
        draw = np.random.default_rng(0)
        pairs = draw.random(n)[:, None] * n + draw.random(n)[:, None] * [0, 20]
        seconds, _ = timed(
            lambda *given: all_tolerances(lm.Intervals(*given)), pairs, draw.integers(1, 101, n)
        )
        print(f"{n:,} intervals: {seconds:.3f} s", flush=True)


def against_solving_again(graph: lm.Graph, method: str) -> None:
    """Compare with one more solve for each vertex, by the fastest method for the graph."""
    seconds, ours = timed(all_tolerances, graph)
    started, best = time.perf_counter(), lm.solve(graph, method=method)
    for v in range(graph.n):
        fixed = {"exclude" if v in best.vertices else "include": [v]}
        other = lm.solve(graph, method=method, **fixed).weight
        if ours[v] != best.weight - other:
            sys.exit(f"The tolerance of vertex {v} is wrong.")
    again = time.perf_counter() - started
    print(f"{graph}: {seconds:.4f} s, {again / seconds:.1f} times as fast as {method} again")


def main() -> None:
    """Run all the measurements."""
    flows()
    intervals()
    for seed in range(3):
        graph = lm.generators.bipartite(1000, 1000, 0.01, max_weight=100, seed=seed)
        against_solving_again(graph, "bipartite")
    for seed in range(3):
        against_solving_again(
            lm.generators.gnp(100, 0.2, max_weight=100, seed=seed), "clique-cover"
        )


if __name__ == "__main__":
    main()
