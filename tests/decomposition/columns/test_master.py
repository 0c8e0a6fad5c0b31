"""`Master` and `Pricer.columns`, against SciPy's solver on all columns."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import lagrange_mwis as lm
from lagrange_mwis.decomposition.columns import program
from tests.cases import hard_graph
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
    cost = {
        frozenset(np.flatnonzero(column).tolist()): c
        for column, c in zip(holds, costs, strict=True)
    }
    sign = 1 if kind == "packing" else -1

    def price(duals):
        return [max(cost, key=lambda column: sign * (cost[column] - sum(duals[v] for v in column)))]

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
        (lambda: lm.Master(["a", "b"]).add(["a", "a"]), "names 'a' 2 times"),
        (lambda: lm.Master([0]).add({0: math.nan}), "coefficient of 0 is unusable"),
        (lambda: lm.Master([0]).add({0: 1, 1: 0}), "names 1"),
        (lambda: lm.Master([0]).add([[0]]), "labels of rows"),
        (lambda: lm.Master([0]).add_row(0), "label of its own"),
        (lambda: lm.Master([0]).add_row(1, 1, [[0]]), "not a column"),
        (lambda: lm.Master([0]).add_row(1, kind="less"), "Unknown kind of row"),
        (lambda: lm.Master([0]).remove([[0]]), "not a column"),
        (lambda: lm.Master([0]).remove([0]), "must be a collection"),
        (lambda: lm.Master([0]).generate(None), "function of the duals"),
        (lambda: lm.Master([0]).solve(integer=1), "True or False"),
        (lambda: holding({0: 1}, [{0: 1}, {0: 1e-12}]).solve(), "row 0 differ"),
        (lambda: holding({0: 1e-7, 1: 1e10}, [[0], [1]]).solve(), "demands"),
        (lambda: holding([0], [{0: -1}], "packing").solve(), "unbounded"),
        (lambda: holding([0], [{0: -1}], "packing").solve(integer=True), "unbounded"),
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
        totals = [weights[list(column)].sum() for column in found]
        assert 1 <= len(set(found)) == len(found) <= 4
        assert min(totals) > above
        assert heuristic or totals[0] == optimum
        assert all(is_solution(graph.to_networkx(), column) for column in found)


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


def holding(rows, columns, kind="covering"):
    master = lm.Master(rows, kind)
    for column in columns:
        master.add(column)
    return master


def by_scipy(matrix, costs, demands, kinds, sign):
    """The optimum of the linear program, or None. Row i of the matrix is column i."""
    signs = np.where(np.array(kinds) == "packing", 1, -1)
    is_equal = np.array(kinds) == "partitioning"
    rows = (matrix * signs).T, demands * signs, matrix.T[is_equal], demands[is_equal]
    found = linprog(-sign * costs, *rows)
    return -sign * found.fun if found.success else None


@pytest.mark.parametrize("kind", ["covering", "partitioning", "packing"])
@pytest.mark.parametrize("seed", range(12))
def test_every_bound_holds_whatever_the_scales(seed, kind):
    random, sign = np.random.default_rng(seed), 1 if kind == "packing" else -1
    matrix = random.integers(-1, 5, (30, 6)) * (random.random((30, 6)) < 0.5)
    matrix[:, 0] += 2
    matrix = np.unique(np.vstack((matrix, np.eye(6))), axis=0)
    costs = random.integers(1, 9, len(matrix)) if seed % 2 else np.ones(len(matrix))
    demands, units = random.integers(1, 9, 6), 10.0 ** random.integers(-9, 10, 6)
    amount, price_unit = 10.0 ** random.integers(-9, 12, 2)
    optimum = by_scipy(matrix, costs, demands, [kind] * 6, sign) * amount * price_unit
    matrix, costs, bounds = matrix * units, costs * price_unit, []

    def price(duals):
        return [dict(enumerate(matrix[(sign * (costs - matrix @ list(duals.values()))).argmax()]))]

    def cost(column):
        return costs[(matrix == list(column.values())).all(axis=1).argmax()]

    terms = {"cost": cost, "total": 99 * amount} if seed % 2 else {"cost": price_unit}
    found = lm.Master(dict(enumerate(demands * units * amount)), kind).generate(
        price, exact=True, stop=lambda value, bound: bounds.append(bound), **terms
    )
    assert (found.feasible, found.converged) == (True, True)
    assert found.value == pytest.approx(optimum, rel=1e-6, abs=0)
    assert found.bound == pytest.approx(optimum, rel=1e-5, abs=0)
    assert all(sign * bound >= sign * optimum for bound in [*bounds, found.bound])


def test_an_exact_pricer_bounds_an_unfinished_master():
    pricer = lm.Pricer(graph := nx.kneser_graph(7, 3))
    found = lm.Master(graph).generate(
        lambda duals: pricer.columns(duals, 1 + 1e-6), exact=True, stop=lambda _, bound: bound > 1.5
    )
    assert not found.converged
    assert 1.5 < found.bound <= 7 / 3 < found.value


@pytest.mark.parametrize("above", [0.5, 1, 1 + 1e-6, 1.2])
def test_the_bound_allows_for_the_pricers_threshold(above):
    pricer = lm.Pricer(graph := nx.mycielski_graph(5))
    found = lm.Master(graph).generate(lambda duals: pricer.columns(duals, above, count=1))
    assert found.converged
    assert found.value / max(above, 1) - 1e-5 <= found.bound <= 941 / 290 <= found.value + 1e-9


def test_the_bound_allows_for_every_pricers_threshold():
    graph = nx.mycielski_graph(5)
    sets, singletons = lm.Pricer(graph), lm.Pricer(nx.complete_graph(graph))
    found = lm.Master(graph).generate(lambda y: sets.columns(y, 1.2) + singletons.columns(y, 1))
    assert found.converged
    assert found.bound <= 941 / 290 < found.value


@pytest.mark.parametrize("seed", [0, 7, 10])
def test_one_pricers_proof_does_not_stand_for_anothers_guess(seed):
    graph = lm.generators.gnp(45, 0.3, seed=seed)
    sets, singletons = lm.Pricer(graph), lm.Pricer(nx.complete_graph(graph.n))
    found = lm.Master(graph).generate(
        lambda duals: sets.columns(duals, 1, count=1) + singletons.columns(duals, 1)
    )
    assert found.converged
    assert lm.solve(graph, found.duals).weight <= 1 + 1e-6


def test_a_proof_replaces_a_guess_at_the_same_problem():
    pricer = lm.Pricer(graph := hard_graph())

    def price(_):
        assert pricer.solve(graph.weights, time_limit=0).status == "time-limit"
        assert pricer.solve(graph.weights, above=math.inf).status == "gap"

    assert holding([0], [[0]]).generate(price).converged


@pytest.mark.parametrize("call", ["columns", "solve"])
@pytest.mark.parametrize("whose", ["master", "pricer"])
def test_a_time_limit_reaches_the_pricer_and_proves_nothing(fake_time, call, whose):
    graph, fake_time.tick = hard_graph(), 0.01
    pricer, limits = lm.Pricer(graph), {whose: {"time_limit": 0.3}}

    def price(duals):
        if call == "solve":
            assert pricer.solve(graph.weights, **limits.get("pricer", {})).status == "time-limit"
        else:
            assert pricer.columns(graph.weights, 0, heuristic=False, **limits.get("pricer", {}))

    found = holding([0], [[0]]).generate(price, **limits.get("master", {}))
    assert (found.value, found.converged, found.bound) == (1, False, 0)
    assert found.timed_out == (whose == "master")


@pytest.mark.parametrize("demand", [1e-7, 1e-30, 1e10, 1e30])
def test_demands_of_any_size(demand):
    master, pricer = lm.Master(dict.fromkeys(range(5), demand)), lm.Pricer(nx.cycle_graph(5))
    found = master.generate(lambda duals: pricer.columns(duals, 1 + 1e-6))
    assert (found.feasible, found.converged, len(found.columns)) == (True, True, 5)
    assert found.value / demand == pytest.approx(2.5)


@pytest.mark.parametrize("demands", [(1e-7, 1), (1, 1e10), (3e-7, 1e4)])
def test_a_small_demand_beside_a_large_one_is_met(demands):
    master = holding(dict(enumerate(demands)), [[0], [1]])
    assert list(master.solve().columns.values()) == pytest.approx(demands, abs=0)
    assert list(master.solve(integer=True).columns.values()) == list(map(math.ceil, demands))


@pytest.mark.parametrize("seed", range(12))
def test_any_sequence_of_changes_matches_a_fresh_program(seed, monkeypatch):
    monkeypatch.setattr(program, "_SPARE", -20)  # Removed columns are then soon forgotten.
    random, kinds = np.random.default_rng(seed), ["covering"] * 4
    matrix = np.unique(random.integers(0, 3, (25, 4)), axis=0)
    columns = [dict(enumerate(row)) for row in matrix]
    costs, demands = np.full(len(matrix), np.inf), random.integers(1, 6, 4)
    master = lm.Master(dict(enumerate(demands)))
    for step in range(30):
        for j in random.integers(len(matrix), size=2):
            cost = random.integers(1, 9)
            assert master.add(columns[j], cost) == (cost < costs[j])
            costs[j] = min(cost, costs[j])
        if step % 3 == 2:
            gone = random.permutation(np.flatnonzero(costs < np.inf))[:4]
            master.remove(columns[j] for j in gone)
            costs[gone] = np.inf
        if step % 10 == 9:
            kinds.append(random.choice(["covering", "packing", "partitioning"]))
            signs, demands = random.integers(-1, 2, 4), np.append(demands, random.integers(-1, 4))
            matrix = np.column_stack((matrix, matrix[:, :4] @ signs))

            def coefficient(column, signs=signs):
                return sum(
                    signs[i] * (column[i] if hasattr(column, "items") else 1) for i in column
                )

            master.add_row(len(kinds), demands[-1], coefficient, kind=kinds[-1])
        present, found = costs < np.inf, master.solve()
        optimum = (
            by_scipy(matrix[present], costs[present], demands, kinds, -1) if present.any() else None
        )
        assert len(master.columns) == present.sum()
        assert found.feasible == (optimum is not None)
        if found.feasible:
            assert found.value == pytest.approx(optimum) == demands @ list(found.duals.values())


def test_a_new_row_takes_known_columns_and_later_ones():
    master = holding(["a", "b", "c"], [["a", "b"], ["b", "c"], ["a", "c"]])
    assert master.solve().value == pytest.approx(1.5)
    master.add_row("cut", 2, dict.fromkeys(master.columns, 1))
    assert (master.solve().value, master.solve().duals["cut"]) == pytest.approx((2, 1))
    master.add({"a": 1, "b": 1, "c": 1, "cut": 2}, 1.25)
    assert list(master.solve().columns) == [{"a": 1, "b": 1, "c": 1, "cut": 2}]
    assert pickle.loads(pickle.dumps(master.solve())).columns == master.solve().columns


def test_a_failed_call_changes_nothing():
    master = holding([0, 1], [[0], [1]])
    for call in (lambda: master.remove([[0], [0, 1]]), lambda: master.add_row(2, 1, lambda _: "x")):
        with pytest.raises(lm.InputError):
            call()
    assert (master.solve().value, list(master.solve().duals)) == (2, [0, 1])


@pytest.mark.parametrize("kind", ["covering", "partitioning", "packing"])
@pytest.mark.parametrize("seed", range(10))
def test_whole_amounts_match_brute_force(seed, kind):
    random, sign = np.random.default_rng(seed), 1 if kind == "packing" else -1
    matrix = np.unique(random.integers(0, 3, (6, 3)), axis=0) / (1 + seed % 2)
    matrix, demands = matrix[matrix.any(axis=1)], random.integers(0, 5, 3) / (1 + seed % 2)
    costs, master = random.integers(1, 9, len(matrix)), lm.Master(dict(enumerate(demands)), kind)
    for row, cost in zip(matrix, costs, strict=True):
        master.add(dict(enumerate(row)), cost)
    amounts = np.array(list(product(range(5), repeat=len(matrix))))
    excess = amounts @ matrix - demands
    is_met = (excess == 0 if kind == "partitioning" else sign * excess <= 0).all(axis=1)
    optimum = sign * (sign * amounts[is_met] @ costs * 1.0).max(initial=-np.inf)
    found = master.solve(integer=True)
    assert (found.value, found.feasible, found.timed_out) == (optimum, is_met.any(), False)
    assert not found.feasible or optimum == sum(
        master.columns[c] * x for c, x in found.columns.items()
    )


def test_threads_share_a_master():
    pricer, master = lm.Pricer(graph := nx.mycielski_graph(5)), lm.Master(graph)

    def work(number):
        master.add_row(("spare", number), 0)
        master.add(column := {0: 1, ("spare", number): 2}, 9)
        master.solve()
        master.remove([column])
        return master.generate(lambda duals: pricer.columns([duals[v] for v in graph], 1 + 1e-6))

    with ThreadPoolExecutor(4) as pool:
        for found in pool.map(work, range(8)):
            assert found.converged
            assert found.bound <= 941 / 290 == pytest.approx(found.value)


def test_price_may_use_the_master_from_another_thread():
    master = lm.Master([0])
    with ThreadPoolExecutor(1) as pool:
        found = master.generate(lambda duals: pool.submit(master.add, [0], 3).result() and None)
    assert (found.value, found.converged) == (3, True)
