"""Models, duals and their kin give the same answers when threads share them."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm

GRAPH = lm.generators.gnp(16, 0.3, max_weight=50)


def on_threads(task, count):
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as threads:
            return list(threads.map(task, range(count)))
    finally:
        sys.setswitchinterval(before)


def copied(shared):
    return pickle.loads(pickle.dumps(shared))


@pytest.mark.parametrize(
    "build",
    [
        lambda: lm.LagrangianDual(lm.generators.gnp(120, 0.15, max_weight=100), parts=2),
        lambda: lm.formulations.representatives(GRAPH).dualise(0),
    ],
)
def test_a_dual(build):
    dual = build()
    multipliers = np.random.default_rng(0).random((60, dual.size)) * 3

    def task(i):
        if i % 20:
            return dual(multipliers[i]).value
        return (copied(dual) if i else dual).minimise(max_iterations=5).bound

    assert on_threads(task, 60) == pytest.approx(list(map(task, range(60))), rel=1e-9)


def test_a_model_that_grows_while_it_is_solved():
    model, optimum = lm.formulations.clique(GRAPH), lm.solve(GRAPH).weight

    def task(i):
        [y] = model.add_variables(1, upper=99, weight=1)
        [row], side = model.add_rows([{y: 1}], upper=i), model.add_constraint({i: 1}, upper=2)
        result = copied(model).solve() if i % 2 else model.solve("scip")
        assert result.weight - sum(result.values.values()) == optimum
        assert result.values[y] == model.relax().values[y] == i
        return row, side, y.column

    first, (rows, sides, columns) = model.n_constraints, zip(*on_threads(task, 12), strict=True)
    assert sorted(rows + sides) == list(range(first, first + 24))
    assert model.matrix.toarray()[rows, columns].tolist() == [1] * 12


def test_a_master_model():
    graph = lm.generators.gnp(30, 0.2, max_weight=50)
    model, alone = (lm.formulations.dantzig_wolfe(graph, parts=2) for _ in range(2))
    found = on_threads(lambda i: (model.relax().bound, copied(model).solve().weight), 4)
    assert found == [pytest.approx((alone.relax().bound, lm.solve(graph).weight))] * 4


@pytest.mark.parametrize("method", [lm.Lagrangian(), lm.Milp(options={"presolve": "off"})], ids=str)
def test_a_method(method):
    found = on_threads(lambda i: lm.solve(GRAPH, method=copied(method) if i % 2 else method), 8)
    assert {result.weight for result in found} == {lm.solve(GRAPH).weight}


def test_results_and_functions():
    cycle, function = nx.cycle_graph(5), lm.Lagrangian().dual_function(GRAPH)
    theta, model = lm.theta(cycle), lm.formulations.edge(cycle)
    results = model.relax(), model.dualise(0).minimise(), theta

    def task(i):
        return [
            function(i % 2),
            theta.matrix.trace(),
            lm.theta(cycle, cuts="odd-cycle", gap=1e-3).bound,
            lm.minimise_dual(lambda m: (abs(m[0] - 1) + 1, np.sign(m - 1)), 1).bound,
            lm.bounds(cycle, formulations="edge")[0]["bound"],
            *(copied(result).point[0] for result in results),
        ]

    assert on_threads(task, 4) == [pytest.approx(task(i)) for i in range(4)]
