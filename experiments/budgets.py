"""Time `solve` under a budget or a limit on the size, beside HiGHS on all maximal cliques.

python experiments/budgets.py [--time-limit 20]
"""

import argparse
import math
import time
from statistics import geometric_mean

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import lagrange_mwis as lm


def labels(n: int, seed: int) -> lm.Graph:
    """Give each of n / 4 places four positions for a label, of which one may be chosen."""
    random = np.random.default_rng(seed)
    places = random.random((n // 4, 2)) * (n / 4) ** 0.5 * 1.6
    corners = (places[:, None] - [[0, 0], [1, 0], [0, 0.5], [1, 0.5]]).reshape(-1, 2)
    weights = random.integers(20, 200, n // 4).repeat(4) - random.integers(0, 15, n)
    boxes = np.hstack([corners, corners + np.array([1, 0.5])])
    return lm.Graph.from_boxes(boxes, weights, groups=np.arange(n) // 4)


def by_highs(graph: lm.Graph, costs: np.ndarray, most: int, limit: float) -> tuple[float, float]:
    """Return the seconds of its solve alone, and the optimum if it proved one."""
    matrix = lm.formulations.clique(graph, cliques="maximal").matrix
    rows = LinearConstraint(matrix, ub=1), LinearConstraint(costs, ub=most)
    options, started = {"mip_rel_gap": 0, "time_limit": limit}, time.perf_counter()
    terms = {"integrality": 1, "bounds": Bounds(0, 1), "constraints": rows, "options": options}
    outcome = milp(-graph.weights, **terms)
    return time.perf_counter() - started, math.nan if outcome.status else round(-outcome.fun)


def main() -> None:
    """Print a line for each case. A run that reaches the limit counts with that time."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=20)
    limit, ratios = parser.parse_args().time_limit, []
    for n in (500, 2000, 6000, 20_000):  # The first only loads the kernels.
        geometric = lm.generators.geometric(n, 1.6 / n**0.5, max_weight=200)
        for family, graph in {"geometric": geometric, "labels": labels(n, 0)}.items():
            free, prices = (
                list(lm.solve(graph).vertices),
                np.random.default_rng(0).integers(1, 50, n),
            )
            for kind, costs in {"budget": prices, "size": np.ones(n, int)}.items():
                most = int(costs[free].sum()) // 2
                constraint = lm.Constraint(dict(enumerate(costs.tolist())), upper=most)
                result = lm.solve(graph, constraints=constraint, time_limit=limit)
                if n > 500:
                    seconds, optimum = by_highs(graph, costs, most, limit)
                    assert math.isnan(optimum) or result.weight <= optimum <= result.bound
                    ratios.append(seconds / result.seconds)
                    print(f"{family} {n} {kind}: {result.seconds:.2f} s, HiGHS {seconds:.2f} s")
    print(f"HiGHS / ours: {geometric_mean(ratios):.1f}, at least {min(ratios):.1f}")

    graph = lm.generators.gnp(n := 500_000, 6 / n, max_weight=200)
    for seconds in (1, 5):
        result = lm.solve(
            graph, constraints=lm.Constraint(graph, upper=n // 10), time_limit=seconds
        )
        print(f"{n:,} vertices in {seconds} s: took {result.seconds:.2f} s, gap {result.gap:.3%}")


if __name__ == "__main__":
    main()
