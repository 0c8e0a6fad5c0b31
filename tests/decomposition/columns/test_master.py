"""`Master` and `Pricer.columns`, against SciPy's solver on all columns."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import lagrange_mwis as lm
from tests.judges import by_recursion, is_solution


@pytest.mark.parametrize("stabilisation", [0, 0.8])
@pytest.mark.parametrize("kind", ["covering", "partitioning", "packing"])
@pytest.mark.parametrize("seed", range(10))
def test_generating_gives_the_optimum_over_all_columns(seed, kind, stabilisation):
    random = np.random.default_rng(seed)
    holds = np.unique(np.vstack((random.random((40, 8)) < 0.3, np.eye(8))), axis=0)[1:]
    demands, costs = (
        random.integers(0, 4, 8),
        random.integers(1, 20, len(holds)) * 10.0 ** (seed - 4),
    )
    cost = {frozenset(np.flatnonzero(own).tolist()): c for own, c in zip(holds, costs, strict=True)}
    sign = 1 if kind == "packing" else -1

    def price(duals):
        return [max(cost, key=lambda own: sign * (cost[own] - sum(duals[v] for v in own)))]

    master = lm.Master(dict(enumerate(demands)), kind, stabilisation=stabilisation)
    found = master.generate(price, cost=cost.get)
    rows = (
        (None, None, holds.T, demands)
        if kind == "partitioning"
        else (sign * holds.T, sign * demands)
    )
    optimum = -sign * linprog(-sign * costs / costs.max(), *rows).fun * costs.max()
    assert (found.feasible, found.converged) == (True, True)
    assert (
        found.value == pytest.approx(optimum) == sum(cost[c] * x for c, x in found.columns.items())
    )
    assert demands @ list(found.duals.values()) == pytest.approx(optimum)


def test_a_master_says_when_a_row_is_unmet():
    master = lm.Master(["a", "b"])
    assert (master.add(["a"], 2), master.add(["a"], 3)) == (True, False)
    assert not master.solve().feasible
    assert not master.generate(lambda duals: []).feasible
    master.add(["a", "b"], 5)
    master.add(["b", "a"], 4)
    assert (master.solve().value, master.solve().columns) == (4, {frozenset("ab"): 1})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lm.Master([]), "at least one row"),
        (lambda: lm.Master([0], "cover"), "Did you mean 'covering'"),
        (lambda: lm.Master([0]).add([1]), "names 1"),
        (lambda: lm.Master([0]).add([0], -1), "at least 0"),
        (lambda: lm.Master([0]).add([0], "much"), "cost is unusable"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(lm.InputError, match=cause):
        call()


@pytest.mark.parametrize("heuristic", [True, False])
@pytest.mark.parametrize("seed", range(20))
def test_columns_pass_the_threshold_or_prove_that_none_does(seed, heuristic):
    graph = lm.generators.gnp(25, 0.3, seed=seed)
    weights = np.random.default_rng(seed).integers(-3, 9, 25)
    optimum, pricer = by_recursion(graph.with_weights(weights))[0], lm.Pricer(graph)
    assert pricer.columns(weights, optimum, heuristic=heuristic) == []
    for above in (optimum - 1, optimum - 9):
        found = pricer.columns(weights, above, count=4, heuristic=heuristic)
        totals = [weights[list(own)].sum() for own in found]
        assert 1 <= len(set(found)) == len(found) <= 4
        assert min(totals) > above
        assert heuristic or totals[0] == optimum
        assert all(is_solution(graph.to_networkx(), own) for own in found)


def test_the_fractional_chromatic_number_of_a_kneser_graph():
    pricer = lm.Pricer(graph := nx.kneser_graph(7, 3))
    found = lm.Master(graph).generate(lambda duals: pricer.columns(duals, 1 + 1e-7))
    assert found.value == pytest.approx(7 / 3)


def test_costs_of_any_size_converge_to_the_optimum():
    master, pricer = lm.Master(range(5)), lm.Pricer(nx.cycle_graph(5))
    master.add(range(5), 1e7)
    assert master.generate(lambda duals: pricer.columns(duals, 1 + 1e-6)).value == pytest.approx(
        2.5
    )
    found = lm.Master([0]).generate(lambda duals: [[0]] * (duals[0] > 1e7), cost=1e7)
    assert (found.feasible, found.value) == (True, pytest.approx(1e7))
