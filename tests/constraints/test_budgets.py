"""`auto` on sparse graphs under a budget, against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import lagrange_mwis as lm
from lagrange_mwis.auto import tuning
from lagrange_mwis.search.constrained import near_optima


def by_highs(graph, rows):
    limits = [LinearConstraint(lm.formulations.clique(graph).matrix, ub=1)]
    limits += [LinearConstraint(*row) for row in rows]
    terms = {"integrality": 1, "bounds": Bounds(0, 1), "options": {"mip_rel_gap": 0}}
    return round(-milp(-graph.weights, constraints=limits, **terms).fun)


def case(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(40, 120))
    graph = lm.generators.geometric(n, random.uniform(1, 1.8) / n**0.5, seed=seed)
    graph = graph.with_weights(random.integers(1, [2, 5, 200][seed % 3], n))
    size, costs, ones = len(lm.solve(graph).vertices), random.integers(1, 50, n), np.ones(n, int)
    rows = [
        [(costs, -np.inf, 12 * size)],
        [(ones, -np.inf, size // 2)],
        [(ones, size // 2, size // 2)],
        [(costs - 15, -np.inf, 2 * size)],
        [(costs, 27 * size, np.inf)],
        [(costs, -np.inf, 12 * size), (costs[::-1], -np.inf, 14 * size)],
        [(costs, -np.inf, 100 * size), (ones, -np.inf, size - 1)],
    ][seed % 7]
    return graph, rows


@pytest.mark.parametrize("most_frontiers", [100_000, 0], ids=["programming", "race"])
@pytest.mark.parametrize("seed", range(21))
def test_a_dualised_budget_gives_the_optimum(seed, most_frontiers, monkeypatch):
    monkeypatch.setattr(tuning, "BUDGET_LEAST", 0)
    monkeypatch.setattr(near_optima, "_FEW", 0)
    monkeypatch.setattr(near_optima, "_MOST_FRONTIERS", most_frontiers)
    graph, rows = case(seed)
    constraints = [lm.Constraint(dict(enumerate(row.tolist())), *sides) for row, *sides in rows]
    result, optimum = lm.solve(graph, constraints=constraints), by_highs(graph, rows)
    assert (result.weight, result.status) == (optimum, "optimal")
    assert all(event.bound >= optimum for event in result.trace)


def test_a_large_map_needs_no_tree():
    graph = lm.generators.geometric(1000, 0.05, max_weight=200)
    costs = np.random.default_rng(0).integers(1, 50, graph.n)
    result = lm.solve(graph, constraints=lm.Constraint(dict(enumerate(costs)), upper=2500))
    assert result.weight == by_highs(graph, [(costs, -np.inf, 2500)])
    assert result.stats["parts"][-1]["method"] == "budget"


def test_a_run_without_time_still_gives_a_greedy_set():
    graph = lm.generators.gnp(2000, 0.003, max_weight=200)
    result = lm.solve(graph, constraints=lm.Constraint(graph, upper=100), time_limit=0)
    assert len(result.vertices) == 100
