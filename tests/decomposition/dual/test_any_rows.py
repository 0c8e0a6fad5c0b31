"""Duals of any rows, overlapping parts, cuts on the way, and the rules on any oracle."""

import pickle
import runpy
from itertools import product
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import linprog

import lagrange_mwis as lm
from lagrange_mwis.decomposition.dual import programs
from tests.judges import by_networkx, is_solution

RULES = ["bundle", "volume", "subgradient"]


def draw(seed):
    """A small model, with all its integer points and their weights, and its rows' sides."""
    random, n = np.random.default_rng(seed), 7
    graph = lm.generators.gnp(n, 0.35, max_weight=9, seed=seed)
    graph = graph.with_weights(graph.weights * [1, 6, 0.25][seed % 3])
    model = lm.formulations.edge(graph)
    weight = random.integers(-4, 4, 2)
    extras = model.add_variables(2, lower=[0, -1], upper=[1, 2], weight=weight)
    sides, terms = [(-np.inf, 1)] * graph.m, [*range(n), *extras]
    for side in [(-np.inf, 2), (0, 0), (-1, np.inf), (-1, 1)]:
        held = [terms[j] for j in random.choice(n + 2, 3, replace=False)]
        row = dict(zip(held, random.choice([-2, -1, 1, 2], 3).tolist(), strict=True))
        if set(held).isdisjoint(extras):
            model.add_constraint(row, *side)
        else:
            model.add_rows([row], *side)
        sides.append(side)
    points = np.array(list(product(*[(0, 1)] * (n + 1), range(-1, 3))))
    return model, points, points @ np.append(graph.weights, weight), np.array(sides).T


@pytest.mark.parametrize("seed", range(18))
def test_the_minimum_is_the_best_mixture_of_the_listed_solutions(seed):
    model, points, weights, (lower, upper) = draw(seed)
    random, loads = np.random.default_rng(seed), points @ model.matrix.toarray().T
    is_dualised = random.random(len(lower)) < 0.4
    is_dualised[-4:] |= seed % 3 > 0
    meets = (lower <= loads) & (loads <= upper)
    listed, optimum = meets[:, ~is_dualised].all(axis=1), weights[meets.all(axis=1)].max()
    rows = loads[listed][:, is_dualised].T
    sides = np.append(upper[is_dualised], -lower[is_dualised]).clip(max=1e3)
    master = linprog(-weights[listed], np.vstack((rows, -rows)), sides, [[1] * listed.sum()], [1])

    dual = model.dualise(np.flatnonzero(is_dualised), solver=["highs", "scip"][seed % 2])
    found = pickle.loads(pickle.dumps(dual)).minimise()
    assert found.bound == pytest.approx(-master.fun, rel=1e-4, abs=1e-4)
    assert min(event.value for event in found.trace) >= optimum
    assert found.weight is None or found.weight in weights[meets.all(axis=1)]
    better = points[meets.all(axis=1) & (weights > (found.weight or 0))]
    assert not better[:, list(found.excluded)].any()
    mean = model.matrix @ [*found.point.values(), *found.values.values()]
    assert ((lower - 1e-2 <= mean) & (mean <= upper + 1e-2)).all()
    multipliers = random.random(dual.size) * 3 - 2 * dual.free
    assert dual(multipliers).value >= optimum


@pytest.mark.parametrize("seed", range(4))
def test_the_first_row_of_the_representatives_gives_their_dual_function(seed, monkeypatch):
    monkeypatch.setattr(programs, "backend", None)  # Each block is an independent set problem.
    graph = lm.generators.gnp(14, 0.3, max_weight=30, seed=seed)
    dual, function = (
        lm.formulations.representatives(graph).dualise(0),
        lm.Lagrangian().dual_function(graph),
    )
    for level in (0, 20, 70, 500):
        assert dual(level).value == pytest.approx(function(level))
    found = dual.minimise()
    assert found.bound == pytest.approx(by_networkx(graph))
    assert is_solution(graph.to_networkx(), found.vertices)


def test_rows_are_chosen_by_number_name_or_kind():
    model = lm.formulations.edge(nx.path_graph("abcd"))
    model.add_constraint({"a": 1, "d": 2}, 1, 1)
    model.add_rows([{"b": 1}], lower=0.5)
    dual = model.dualise(["c_edge_1", 3, "own"])
    assert dual.rows == [
        lm.Cut({"b": 1, "c": 1}, 1),
        lm.Constraint({"a": 1, "d": 2}, 1, 1),
        lm.Cut({"b": -1}, -0.5),
    ]
    assert (dual.free.tolist(), dual.parts) == ([False, True, False], [{"a", "b"}, {"c", "d"}])
    model.add_constraint({"c": 1}, lower=1)
    for rows in ([], ["own", "side"]):
        with pytest.raises(lm.InputError, match="infeasible"):
            model.dualise(rows).minimise()


def two_knapsacks():
    model = lm.formulations.edge(
        nx.Graph([(0, 3), (1, 4), (2, 5)]), dict(enumerate([5, 4, 3, 6, 2, 7]))
    )
    model.add_rows([{0: 2, 1: 3, 2: 4}, {3: 3, 4: 2, 5: 4}], upper=6)
    return model.dualise("edge")


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_other_blocks_are_solved_on_any_back_end(backend):
    with joblib.parallel_config(backend=backend):
        found = two_knapsacks()(1, n_jobs=2)
    assert (found.value, found.sets) == (pytest.approx(3 + 7 + 7, rel=1e-5), [{0, 1}, {4, 5}])


def test_a_block_without_time_still_has_a_bound():
    assert two_knapsacks().minimise(time_limit=0).bound >= 18


def test_a_block_without_integers():
    model = lm.formulations.edge(nx.path_graph(2))
    a, b = model.add_variables(2, integer=False, upper=5, weight=[1, 2])
    model.add_rows([{a: 1, b: 3}, {a: 2, b: 1}], upper=4)
    for solver in ("highs", "scip"):
        assert model.dualise([], solver=solver)(0).value == pytest.approx(4.2, rel=1e-5)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(5))
def test_overlapping_parts_agree_on_their_shared_vertices(seed, rule):
    graph, n = lm.generators.gnp(12, 0.35, max_weight=1 + seed, seed=seed), 12
    plain, parts = graph.to_networkx(), [range(6), range(3, 9), [0, 4, 8, 9, 10, 11]]
    dual = lm.LagrangianDual(graph, partition=parts, linking="edge")
    assert (dual.parts, dual.free.sum()) == (list(map(set, parts)), 6)
    sets = [[[], *nx.enumerate_all_cliques(nx.complement(plain.subgraph(p)))] for p in parts]
    held = [
        np.array([[v in s for s in of_part] for v in p])
        for p, of_part in zip(parts, sets, strict=True)
    ]
    ties = np.hstack((np.vstack([-np.eye(n)[list(p)] for p in parts]), block_diag(*held)))
    convexity = block_diag(np.zeros((0, n)), *(np.ones(len(of_part)) for of_part in sets))
    unit = np.eye(ties.shape[1])
    edges, sums = unit[graph.edges()].sum(axis=1), [0] * len(ties) + [1] * 3
    costs = -graph.weights @ unit[:n]
    bound = -linprog(costs, edges, np.ones(graph.m), np.vstack((ties, convexity)), sums).fun

    found = dual.minimise(rule, max_iterations=400)
    assert bound - 1e-7 <= found.bound <= bound * (1 + (1e-5 if rule == "bundle" else 2e-2))
    assert graph.weights @ list(found.point.values()) == pytest.approx(bound, rel=0.05)
    assert lm.solve(graph, exclude=found.excluded).weight == by_networkx(graph)


@pytest.mark.parametrize("rule", RULES)
def test_cuts_that_are_dualised_on_the_way_reach_the_bound_of_the_cutting_planes(rule):
    graph = lm.generators.gnp(20, 0.4, max_weight=3, seed=1)
    model = lm.formulations.edge(graph)
    dual, target = model.dualise("edge"), model.relax(cuts="odd-cycle").bound
    found = dual.minimise(rule, cuts="odd-cycle", max_iterations=600)
    assert target - 1e-7 <= found.bound <= 1.05 * target < model.relax().bound
    assert len(found.multipliers) - len(found.cuts) == dual.size == graph.m
    model.add_rows(found.cuts)
    assert model.dualise(["edge", "own"])(found.multipliers).value == pytest.approx(found.bound)


def test_a_rule_sees_the_sets_and_the_growing_multipliers():
    graph, seen = nx.cycle_graph("abcde"), []

    def rule(state):
        seen.append(state)
        return state.multipliers - state.subgradient / (1 + state.iteration)

    dual = lm.LagrangianDual(graph, partition=list(map(set, "abcde")))
    found = dual.minimise(rule, cuts="odd-cycle", max_iterations=100)
    assert found.bound < 2.4
    assert (len(seen[0].multipliers), len(seen[-1].multipliers)) == (5, 6)
    for state in seen:
        chosen = set().union(*state.sets)
        assert state.point.tolist() == [v in chosen for v in graph]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_the_rules_solve_a_linear_program_through_an_oracle(rule, seed):
    random = np.random.default_rng(seed)
    matrix, costs = random.normal(size=(4, 12)), random.normal(size=12)
    sides, free = matrix @ random.random(12), np.array([True, True, False, False])
    optimum = -linprog(-costs, matrix[2:], sides[2:], matrix[:2], sides[:2], (0, 1)).fun
    shift = 2 * optimum * (seed == 0)  # The values pass through 0.

    def oracle(multipliers):
        point = 1.0 * (costs > multipliers @ matrix)
        slack = sides - matrix @ point
        return costs @ point + multipliers @ slack - shift, slack, point

    found, gap = lm.minimise_dual(oracle, 4, rule, free=free), 1e-4 if rule == "bundle" else 0.1
    assert optimum - 1e-9 <= found.bound + shift <= optimum + gap
    assert costs @ found.point == pytest.approx(optimum, abs=5 * gap)


def test_a_dual_is_an_oracle_too():
    dual = lm.LagrangianDual(nx.cycle_graph(7), partition=[range(5), [4, 5, 6, 0]])
    found = lm.minimise_dual(dual, dual.size, incumbent=3)
    assert found.bound == pytest.approx(dual.minimise().bound, rel=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_rows_give_bounds_to_variables_that_have_none(seed):
    """Maximise the worst of three profits, less a penalty on each vertex after the second."""
    random, graph = np.random.default_rng(seed), lm.generators.gnp(7, 0.3, seed=seed)
    profits, model = random.integers(-20, 90, (3, 7)) / 10, lm.formulations.edge(graph)
    [worst] = model.add_variables(1, integer=False, lower=None, upper=None, weight=1)
    [excess] = model.add_variables(1, upper=None, weight=-2)
    model.add_rows([dict(enumerate(-row)) | {worst: 1} for row in profits], upper=0)
    model.add_rows([dict.fromkeys(range(7), 1) | {excess: -1}], upper=2)
    points = np.array(list(product((0, 1), repeat=7)))
    points = points[(points[:, graph.edges()].sum(axis=2) <= 1).all(axis=1)]
    sizes = points.sum(axis=1)
    optimum = (sizes + (points @ profits.T).min(axis=1) - 2 * (sizes - 2).clip(min=0)).max()

    assert optimum <= model.dualise([])([]).value == pytest.approx(optimum, abs=1e-3)
    found = model.dualise(["edge", "own"]).minimise()
    assert optimum <= found.bound == pytest.approx(model.relax().bound, abs=1e-3)


def unbounded():
    model = lm.formulations.edge(nx.path_graph(2))
    model.add_variables(1, upper=None, weight=1)
    return model


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda m: m.dualise(2), "no row 2. Give numbers below 2"),
        (lambda m: m.dualise("own"), r"kinds \(edge\)"),
        (lambda m: m.dualise([True]), "no row True"),
        (lambda m: m.dualise(0, subsolver="local-search"), "must be an exact method"),
        (lambda m: m.dualise(0, solver="cbc"), "Unknown solver"),
        (lambda m: m.dualise(0).minimise(cuts="odd"), "Unknown family"),
        (lambda m: unbounded().dualise(0), "y2 needs finite bounds"),
        (lambda m: lm.formulations.dantzig_wolfe(nx.path_graph(4)).dualise(0), "lacks columns"),
        (lambda m: lm.LagrangianDual(nx.path_graph(3), partition=[{0, 1}, {1}]), "misses vertex 2"),
        (lambda m: lm.minimise_dual(3, 1), "must be a function"),
        (lambda m: lm.minimise_dual(lambda _: 3, 1), r"\(value, subgradient\)"),
        (lambda m: lm.minimise_dual(lambda _: (3, [1]), 2), "must be 2 numbers"),
        (lambda m: lm.minimise_dual(lambda _: (np.nan, [1]), 1), "value is unusable"),
        (lambda m: lm.minimise_dual(lambda _: (3, [1]), 1, free=[0]), "free must be"),
    ],
)
def test_misuse_names_its_cause(misuse, cause):
    with pytest.raises(lm.InputError, match=cause):
        misuse(lm.formulations.edge(nx.path_graph(3)))


def test_the_benchmark_runs(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["duals", "--quick"])
    runpy.run_path(str(Path(__file__).parents[3] / "experiments" / "duals.py"), run_name="__main__")
    assert capsys.readouterr().out.count("two jobs give") == 4
