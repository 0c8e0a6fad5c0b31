"""Variables with weights and bounds, solver options, and what no call may change."""

import math
import pickle
from fractions import Fraction
from itertools import product

import highspy
import networkx as nx
import numpy as np
import pyscipopt
import pytest
from scipy.optimize import LinearConstraint, linprog, milp

import lagrange_mwis as lm
from lagrange_mwis import formulations
from tests.cases import hard_graph
from tests.judges import brute_force, by_networkx, is_solution

solvers = pytest.mark.parametrize("solver", ["highs", "scip"])
BUILDERS = [formulations.edge, formulations.clique, formulations.representatives]


def mixed_model(seed, build=formulations.edge):
    """A model with own variables and rows, and a function that has SciPy solve the same."""
    random, n = np.random.default_rng(seed), 7
    graph = lm.generators.gnp(n, 0.3, max_weight=9, seed=seed)
    model, is_integer = build(graph), seed % 3 > 0
    lower, upper, weight = [-2, 0, 1], [3, 1, 4], random.integers(-9, 5, 3) / [1, 4][seed % 2]
    extras = model.add_variables(3, integer=is_integer, lower=lower, upper=upper, weight=weight)
    matrix = random.integers(-3, 4, (3, n + 3))
    sides = matrix[:, n:] @ [0, 0, 1] + random.integers(0, 3, 3)
    model.add_rows(
        [dict(zip([*range(n), *extras], row.tolist(), strict=True)) for row in matrix], upper=sides
    )
    model.add_constraint(range(n), upper=3)
    edges = np.eye(n + 3)[graph.edges()].sum(axis=1)
    rows = [(matrix, sides), (edges, 1), ([1] * n + [0] * 3, 3)]

    def judge(integer=True):
        return -milp(
            -np.append(graph.weights, weight),
            constraints=[LinearConstraint(a, ub=b) for a, b in rows],
            integrality=np.array([1] * n + [is_integer] * 3) * integer,
            bounds=([0] * n + lower, [1] * n + upper),
            options={"mip_rel_gap": 0},
        ).fun

    return model, graph, extras, weight, judge


@solvers
@pytest.mark.parametrize("seed", range(12))
def test_a_result_has_the_whole_objective_and_the_values(solver, seed):
    model, graph, extras, weight, judge = mixed_model(seed, BUILDERS[seed // 4])
    result, relaxed = model.solve(solver), model.relax(solver=solver)
    assert (result.status, result.weight) == ("optimal", result.bound)
    assert result.weight == pytest.approx(judge())
    for found, by_vertex in (
        (result, [v in result.vertices for v in range(7)]),
        (relaxed, list(relaxed.point.values())),
    ):
        total = graph.weights @ by_vertex + weight @ [found.values[y] for y in extras]
        assert total == pytest.approx(found.bound)
    assert relaxed.bound >= result.weight
    if model.name == "edge":
        assert relaxed.bound == pytest.approx(judge(integer=False))


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
@pytest.mark.parametrize("seed", range(3))
def test_files_and_native_models_hold_the_bounds_and_types(tmp_path, name, seed):
    model, graph, *_, judge = mixed_model(seed)
    [z] = model.add_variables(1, lower=None, upper=None, weight=1, name="z")
    model.add_rows([{z: 2}], upper=-3)
    model.write(tmp_path / name)
    highs, scip, optimum = highspy.Highs(), pyscipopt.Model(), judge() - 2
    highs.silent()
    scip.hideOutput()
    highs.readModel(str(tmp_path / name))
    scip.readProblem(str(tmp_path / name))
    sign = -1 if name == "m.mps" else 1
    for native, factor in ((highs, sign), (model.to_highs(), 1)):
        native.run()
        assert factor * native.getObjectiveValue() == pytest.approx(optimum)
    assert is_solution(graph.to_networkx(), model.vertices_of(native.getSolution().col_value))
    for native, factor in ((scip, sign), (model.to_scip(), 1)):
        native.optimize()
        assert factor * native.getObjVal() == pytest.approx(optimum)


@pytest.mark.parametrize("build", [*BUILDERS, formulations.dantzig_wolfe])
def test_a_native_solution_is_turned_into_labels(build):
    graph = nx.relabel_nodes(lm.generators.gnp(10, 0.3, max_weight=9).to_networkx(), str)
    model = build(graph)
    (scip := model.to_scip()).optimize()
    found = model.vertices_of({x.name: scip.getVal(x) for x in scip.getVars()})
    assert is_solution(graph, found)
    assert sum(graph.nodes[v]["weight"] for v in found) == round(scip.getObjVal())


@solvers
def test_variables_without_a_bound(solver):
    model = formulations.edge(nx.cycle_graph(5))
    [over] = model.add_variables(1, integer=False, upper=None, weight=-0.5)
    [free] = model.add_variables(1, integer=False, lower=None, upper=None, weight=1)
    model.add_rows([dict.fromkeys(range(5), 1) | {over: -1}], upper=1)
    model.add_rows([{free: 3, 0: -1}], 0, 0)
    assert model.solve(solver).weight == pytest.approx(1.5 + 1 / 3)
    assert model.relax(solver=solver).bound == pytest.approx(1.75 + 1 / 6)
    model.add_variables(1, upper=math.inf, weight=1)
    for call in (model.solve, model.relax):
        with pytest.raises(lm.InputError, match="unbounded"):
            call(solver=solver)


@solvers
@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize("is_bounded", [False, True])
@pytest.mark.parametrize(("weight", "reach"), [(1e-7, 1e9), (1e-10, 1e12)])
def test_a_small_weight_adds_up_over_a_wide_range(solver, integer, is_bounded, weight, reach):
    model, upper = formulations.edge(nx.cycle_graph(5)), reach if is_bounded else None
    y, z = model.add_variables(2, integer=integer, upper=upper, weight=[weight, 0])
    model.add_rows([{y: 1, z: 1, 0: 1}, {y: -1, z: 1, 1: -1}], upper=[reach, 0])
    result = model.solve(solver)
    assert result.status == "optimal"
    assert 102 - result.tolerance <= result.weight <= 102 + result.tolerance < 102.5


@solvers
def test_an_unbounded_relaxation_without_rows_or_time_has_no_bound(solver):
    model = formulations.edge(nx.empty_graph(1))
    model.add_variables(1, upper=None, weight=1)
    assert model.relax(solver=solver, time_limit=0).bound == math.inf


@solvers
def test_a_free_variable_leaves_the_relaxation_a_finite_bound(solver):
    profits = np.random.default_rng(0).integers(1, 100, (14, 40))
    model = formulations.clique(graph := lm.generators.gnp(40, 0.15, max_weight=3))
    [worst] = model.add_variables(1, integer=False, lower=None, upper=None, weight=1)
    model.add_rows([dict(enumerate(-row)) | {worst: 1} for row in profits], upper=0)
    sides = np.append(np.ones(model.n_constraints - 14), np.zeros(14))
    box = [(0, 1)] * 40 + [(None, None)]
    judged = linprog(-np.append(graph.weights, 1), model.matrix, sides, bounds=box)
    assert model.relax(solver=solver).bound == pytest.approx(-judged.fun, rel=1e-9)


def breakable(graph, cost):
    model = formulations.blank(graph)
    broken = model.add_variables(len(graph.edges), integer=False, weight=-cost)
    rows = [{u: 1, v: 1, y: -1} for (u, v), y in zip(graph.edges, broken, strict=True)]
    model.add_rows(rows, upper=1)
    return model, broken


@pytest.mark.parametrize("costs", [[0.25, 0.25, 0.25], [0.75, 0, 0]])
def test_an_edge_that_may_be_broken_gives_no_cut(costs):
    model, _ = breakable(nx.complete_graph(3), np.array(costs))
    assert model.relax(cuts="clique").bound == model.solve(cuts="clique").weight == 2.25


def test_a_separator_sees_and_names_own_variables():
    model, broken = breakable(nx.complete_graph(3), 2)

    def triangle(graph, point):
        assert list(point) == [0, 1, 2]
        assert [point[y] for y in broken] == [point.get(y) for y in broken]
        return lm.Cut(dict.fromkeys(point, 1) | dict.fromkeys(broken, -1), 1)

    relaxed = model.relax(cuts=triangle)
    assert relaxed.bounds == (1.5, 1)
    assert relaxed.cuts[0].coefficients[broken[0]] == -1
    assert model.solve(cuts=triangle).weight == 1
    assert model.add_rows(relaxed.cuts) == range(3, 4)
    model.add_rows(lm.Constraint({0: 1, broken[0]: 1}, 2, 2))
    assert model.solve().weight == 0


@solvers
def test_a_solve_with_own_variables_can_be_stopped(solver):
    model = formulations.edge(hard_graph())
    model.add_variables(1, weight=3)
    result = model.solve(solver, callback=lambda event: True)
    assert (result.status, result.bound > result.weight) == ("interrupted", True)
    with pytest.raises(TimeoutError):
        model.solve(solver, time_limit=0)


def test_a_gap_leaves_a_valid_bound_with_own_variables():
    graph = lm.generators.gnp(40, 0.2, max_weight=50)
    model = formulations.edge(graph)
    model.add_variables(1, upper=2, weight=3)
    result = model.solve(gap=0.5, progress=True)
    assert result.weight <= by_networkx(graph) + 6 <= result.bound <= 1.5 * result.weight


def test_a_side_constraint_is_kept_exactly_beside_own_variables():
    model = formulations.edge(nx.empty_graph(2), weights=[2, 1])
    [y] = model.add_variables(1, weight=1)
    model.add_constraint({0: 1, 1: 1 + 1e-8}, upper=2)
    result = pickle.loads(pickle.dumps(model.solve()))
    assert (result.vertices, result.weight, result.values[y]) == ({0}, 3, 1)
    assert result.to_dict()["values"] == {"y2": 1}


def test_the_representatives_model_keeps_its_optima_whatever_is_fixed():
    graph = lm.generators.gnp(12, 0.3, max_weight=50, seed=3)
    for v in range(12):
        model, optimum = formulations.representatives(graph), lm.solve(graph, exclude=[v]).weight
        names, holds = model.variable_names, np.array(model.variable_vertices) == v
        highs = model.to_highs()
        for j in np.flatnonzero(holds).tolist():
            highs.changeColBounds(j, 0, 0)
        highs.run()
        model.add_rows(holds[None], upper=0)
        assert round(highs.getObjectiveValue()) == model.solve().weight == optimum
        assert model.variable_names == names


def test_rows_and_columns_keep_their_numbers():
    model = formulations.edge(nx.empty_graph(2), [3, 5])
    side, [added] = model.add_constraint({0: 2}, upper=1), model.add_rows([{1: 2}], upper=1)
    assert model.constraint_names == ["c_side_0", "c_own_0"]
    assert model.matrix.toarray().tolist() == [[2, 0], [0, 2]]
    assert model.relax().duals[[side, added]].tolist() == [1.5, 2.5]
    master = formulations.dantzig_wolfe(lm.generators.gnp(50, 0.3, max_weight=20), parts=2)
    before = master.variable_vertices
    master.relax()
    assert master.n_variables > len(before)
    assert master.variable_vertices[: len(before)] == before


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda m: m.add_rows(np.ones((1, 99)), upper=1), "a column for each"),
        (lambda m: m.add_rows([lm.Cut({0: 1}, 1)], upper=1), "its own sides"),
        (lambda m: m.add_rows([lm.Cut({0: 1}, 1), [0]]), "need a lower or an upper"),
        (
            lambda m: m.add_rows([formulations.edge(nx.path_graph(3)).add_variables(1)], 0),
            "names y3",
        ),
        (lambda m: m.add_variables(1, lower=0.2, upper=0.8), "no value within"),
        (lambda m: m.add_variables(2, upper=[1, 2, 3]), "each of the 2 variables"),
        (lambda m: m.add_variables(1, upper=1e18), "must be None, or at most"),
        (lambda m: m.add_variables(1, weight=math.nan), "weight must be"),
        (lambda m: m.add_variables(1, wieght=1), "Did you mean 'weight'"),
        (lambda m: m.vertices_of([1]), "a finite value for each"),
        (lambda m: m.vertices_of({"z": 1}), "name 'z'"),
        (lambda m: m.vertices_of({"x_0": 0.5}), "0.5 of vertex 0"),
        (lambda m: m.vertices_of({"x_0": 1, "x_1": 1}), "choose 0 and 1 together"),
        (lambda m: m.solve(options={"presolv": "off"}), "Did you mean 'presolve'"),
        (lambda m: m.solve(options={"presolve": 3.5}), "does not take the value"),
        (lambda m: m.solve(options={"objective_bound": 0}), "cannot be changed"),
        (lambda m: m.solve(options="fast"), "options must map"),
        (lambda m: m.solve("scip", options={"no/such": 1}), "Unknown option of SCIP"),
        (lambda m: m.solve("scip", options={"presolve": "half"}), "does not take the value"),
        (lambda m: m.solve(method="auto", options={"presolve": "off"}), "for a MILP solver"),
    ],
)
def test_a_failed_call_names_its_cause_and_changes_nothing(misuse, cause):
    model = formulations.representatives(nx.path_graph(3))
    before = pickle.dumps((model._layout.dominated, str(model), model.variable_names))
    with pytest.raises(lm.InputError, match=cause):
        misuse(model)
    assert pickle.dumps((model._layout.dominated, str(model), model.variable_names)) == before


def test_weighted_variables_are_no_formulation_for_a_method():
    def weighted(graph):
        (model := formulations.edge(graph)).add_variables(1, weight=1)
        return model

    with pytest.raises(lm.InputError, match="must weigh nothing"):
        lm.solve(nx.path_graph(3), method=lm.Milp(weighted))
    with pytest.raises(lm.InputError, match="weights or rows on other variables"):
        weighted(nx.path_graph(3)).solve(method="auto")


def test_options_reach_the_solver():
    graph = lm.generators.gnp(30, 0.3, max_weight=20)
    bare = dict.fromkeys(("presolve", "separating", "heuristics"), "off")
    plain, off = (
        lm.solve(graph, method=lm.Milp("edge", "scip", options=chosen)) for chosen in (None, bare)
    )
    assert plain.weight == off.weight == by_networkx(graph)
    assert off.nodes > plain.nodes
    assert len({lm.Milp(options={"presolve": "off"}), lm.Milp()}) == 2


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("highs", {"mip_rel_gap": 0.9}),
        ("highs", {"mip_max_improving_sols": 1}),
        ("scip", {"limits/gap": 2.0}),
        ("scip", {"limits/nodes": 1, "separating": "off", "presolve": "off"}),
    ],
)
@pytest.mark.parametrize("extra", [0, 1])
def test_a_limit_among_the_options_proves_nothing(solver, options, extra):
    graph = lm.generators.gnp(70, 0.3, max_weight=5)
    model = formulations.edge(graph)
    model.add_variables(extra, weight=1)
    result = model.solve(solver, options=options)
    assert result.status == "feasible"
    assert result.weight <= lm.solve(graph).weight + extra <= result.bound


@pytest.mark.parametrize("build", [*BUILDERS, formulations.dantzig_wolfe])
def test_a_relaxation_without_time_is_within_the_total_weight(build):
    graph = lm.generators.gnp(60, 0.2, max_weight=50)
    assert lm.solve(graph).weight <= build(graph).relax(time_limit=0).bound <= graph.weights.sum()


@pytest.mark.parametrize("build", [*BUILDERS, formulations.dantzig_wolfe])
def test_no_bound_is_below_the_optimum(build):
    for seed, size in product(range(8), (2**36, 2**55, Fraction(1, 10), 1 / 3)):
        graph = lm.generators.gnp(8, 0.4, max_weight=9, seed=seed)
        weights = [int(w) * size + (v if size > 1 else 0) for v, w in enumerate(graph.weights)]
        plain = graph.to_networkx()
        nx.set_node_attributes(plain, dict(enumerate(weights)), "weight")
        assert min(build(plain).relax(cuts="odd-cycle").bounds) >= brute_force(plain)


@solvers
def test_a_round_bound_stays_round(solver):
    assert formulations.edge(nx.cycle_graph(5)).relax(solver=solver).bound == 2.5
    model = formulations.blank(nx.empty_graph(7))
    model.add_rows([{v, (v + 1) % 7, (v + 2) % 7} for v in range(7)], upper=1.5)
    assert model.relax(solver=solver).bound == 3.5  # Each dual is a third.
    model.add_variables(1, integer=False, weight=0.25)
    assert model.relax(solver=solver).bound == 3.75
