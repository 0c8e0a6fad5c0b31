import gzip
import signal
from fractions import Fraction
from itertools import combinations

import highspy
import networkx as nx
import numpy as np
import pyscipopt
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis import formulations
from lagrange_mwis.linear import integer
from tests.cases import hard_graph, small_graphs
from tests.judges import brute_force, by_networkx, is_solution, total

BUILDERS = [formulations.edge, formulations.clique, formulations.representatives]
builders = pytest.mark.parametrize("build", BUILDERS)
solvers = pytest.mark.parametrize("solver", ["highs", "scip"])
SMALL_WEIGHTS = [st.just(1), st.integers(-5, 9), st.integers(0, 40).map(lambda k: k / 8)]
graphs = small_graphs(SMALL_WEIGHTS, max_vertices=8).filter(len)


@builders
@solvers
@settings(max_examples=80)
@given(graph=graphs, problem=st.sampled_from(["independent-set", "clique"]), data=st.data())
def test_models_with_side_constraints_match_brute_force(build, solver, graph, problem, data):
    model, sets = build(graph, problem=problem), []
    for size in range(len(graph) + 1):
        sets += [s for s in combinations(graph, size) if is_solution(graph, s, problem)]
    for _ in range(data.draw(st.integers(0, 2))):
        terms = {v: data.draw(st.integers(-2, 3)) for v in graph}
        lower = data.draw(st.integers(-3, 3))
        lower, upper = data.draw(
            st.sampled_from([(lower, None), (None, lower), (lower, lower), (lower, lower + 2)])
        )
        model.add_constraint(terms, lower, upper)
        low, high = -99 if lower is None else lower, 99 if upper is None else upper
        sets = [s for s in sets if low <= sum(terms[v] for v in s) <= high]
    if not sets:
        with pytest.raises(lm.InputError, match="infeasible"):
            model.solve(solver)
        return
    result, optimum = model.solve(solver), max(total(graph, s) for s in sets)
    assert tuple(sorted(result.vertices)) in sets
    assert (result.weight, result.bound, result.status) == (optimum, optimum, "optimal")
    assert model.relax(solver=solver).bound >= optimum - 1e-6


@pytest.mark.parametrize("ordering", ["degeneracy", "degree", "natural", "reversed"])
@pytest.mark.parametrize("inequalities", ["clique", "edge"])
@settings(max_examples=40)
@given(graph=graphs, drop_dominated=st.booleans())
def test_every_kind_of_representatives_model(ordering, inequalities, graph, drop_dominated):
    ordering = list(graph)[::-1] if ordering == "reversed" else ordering
    options = {"ordering": ordering, "inequalities": inequalities, "drop_dominated": drop_dominated}
    assert formulations.representatives(graph, **options).solve().weight == brute_force(graph)


def test_the_representatives_model_has_a_variable_for_each_vertex_and_non_edge():
    graph = lm.generators.gnp(20, 0.6)
    full = formulations.representatives(graph, drop_dominated=False)
    assert full.n_variables == 20 + graph.complement().m
    assert formulations.representatives(graph).variable_names == full.variable_names


@pytest.mark.parametrize(
    "graph", [lm.generators.gnp(60, p) for p in (0.05, 0.5, 0.9)] + [lm.generators.gnp(3000, 0.003)]
)
def test_the_clique_model_covers_every_edge_by_maximal_cliques(graph):
    plain, matrix = graph.to_networkx(), formulations.clique(graph).matrix
    cliques = [set(row.tolist()) for row in np.split(matrix.indices, matrix.indptr[1:-1])]
    assert {pair for c in cliques for pair in combinations(sorted(c), 2)} == set(plain.edges)
    assert not any(set.intersection(*(set(plain[v]) for v in c)) for c in cliques)


@solvers
def test_the_five_cycle(solver):
    model = formulations.edge(nx.cycle_graph("abcde"))
    plain, cut = model.relax(solver=solver), model.relax(cuts="odd-cycle", solver=solver)
    assert plain.bound == pytest.approx(2.5)
    assert plain.point == pytest.approx(dict.fromkeys("abcde", 0.5))
    assert plain.duals == pytest.approx([0.5] * 5)
    assert cut.bounds == pytest.approx((2.5, 2))
    assert cut.cuts == (lm.Cut(dict.fromkeys("abcde", 1), 2),)
    assert (model.n_variables, model.n_constraints, model.n_nonzeros) == (5, 5, 10)


@solvers
@pytest.mark.parametrize("size", [1, 1e20, 1e-9])
def test_extreme_weights_and_coefficients_are_scaled(solver, size):
    model = formulations.edge(nx.empty_graph(3), weights=[3 * size, 2 * size, size])
    row = model.add_constraint({0: 2 / size, 1: 2 / size, 2: 2 / size}, upper=3 / size)
    relaxed = model.relax(solver=solver)
    assert relaxed.bound == pytest.approx(4 * size, rel=1e-9, abs=0)
    assert relaxed.duals[row] == pytest.approx(size * size, rel=1e-9, abs=0)
    assert model.solve(solver).vertices == {0}


@solvers
def test_badly_scaled_side_constraints_match_brute_force(solver):
    random, pool = (
        np.random.default_rng(0),
        [1, 2, 3, 10**7, 10**7 + 1, 10**9, 10**9 + 2, 10**13, -(10**9)],
    )
    for seed in range(120):
        graph = lm.generators.gnp(9, 0.15, max_weight=20, seed=seed).to_networkx()
        model = BUILDERS[seed % 3](graph)
        sets = [s for k in range(10) for s in combinations(graph, k) if is_solution(graph, s)]
        for _ in range(2):
            terms = dict(enumerate(random.choice(pool, 9).tolist()))
            side = sum(terms[v] for v in sets[random.integers(len(sets))])
            lower, upper = [(side, np.inf), (-np.inf, side), (side, side)][random.integers(3)]
            model.add_constraint(terms, lower, upper)
            sets = [s for s in sets if lower <= sum(terms[v] for v in s) <= upper]
        assert model.solve(solver).weight == max(total(graph, s) for s in sets)


@solvers
def test_the_relaxation_bounds_a_badly_scaled_model(solver):
    graph = lm.Graph.from_edges([(0, 4), (0, 7), (3, 4), (3, 6)], [4, -8, -3, 9, 0, -8, -6, -4, 5])
    model = formulations.clique(graph)
    model.add_constraint(dict(enumerate([3, 10**10, 2, 2, 2, 1, 1, 1, 2])), upper=5)
    model.add_constraint({v: 10**7 + v % 3 for v in range(9)}, upper=40_000_006)
    assert model.relax(solver=solver).bound >= model.solve(solver).weight == 14


def test_rounded_coefficients_are_forgiven():
    model = formulations.edge(nx.empty_graph(4))
    model.add_constraint(dict.fromkeys(range(4), 1 / 3), lower=1, upper=1)
    assert model.solve().weight == 3


def test_a_gap_does_not_hide_the_solvers_proof():
    result = formulations.edge(nx.cycle_graph(5), [100, 101, 102, 103, 104]).solve(gap=0.01)
    assert (result.weight, result.bound, result.status) == (206, 206, "optimal")


@solvers
def test_a_set_that_only_the_solvers_tolerance_allows_is_refused(solver):
    model = formulations.edge(nx.empty_graph(2), weights=[2, 1])
    model.add_constraint({0: 1, 1: 1 + 1e-8}, upper=2)
    assert model.solve(solver).vertices == {0}


@builders
@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
@pytest.mark.parametrize("size", [1, 10**20, Fraction(1, 10**9)])
def test_written_files_give_the_same_optimum_on_both_solvers(tmp_path, build, name, size):
    graph = lm.generators.gnp(14, 0.3, max_weight=20)
    awkward = nx.relabel_nodes(graph.to_networkx(), lambda v: [f"e{v} <= 1", (v, "é"), -v][v % 3])
    model = build(awkward, weights=[int(w) * size for w in graph.weights])
    model.add_constraint(list(awkward), lower=1, upper=3)
    model.add_constraint({}, upper=1)
    model.write(tmp_path / name)
    optimum = model.solve().weight / model.objective_scale
    in_file = -optimum if name == "m.mps" else optimum

    highs, scip = highspy.Highs(), pyscipopt.Model()
    highs.silent()
    scip.hideOutput()
    highs.readModel(str(tmp_path / name))
    scip.readProblem(str(tmp_path / name))
    for native, expected in ((highs, in_file), (model.to_highs(), optimum)):
        native.run()
        assert native.getObjectiveValue() == pytest.approx(expected)
    for native, expected in ((scip, in_file), (model.to_scip(), optimum)):
        native.optimize()
        assert native.getObjVal() == pytest.approx(expected)


def test_names_and_views(tmp_path):
    model = formulations.edge(nx.path_graph(["ann", "bo"]), weights=[2, 3])
    model.add_constraint({"ann": -1}, lower=-1)
    assert str(model).splitlines() == [
        "edge model: 2 binary variables, 2 constraints, 3 nonzeros",
        "  maximise  2 x_ann + 3 x_bo",
        "  c_edge_0  x_ann + x_bo <= 1",
        "  c_side_0  -1 <= - x_ann",
    ]
    assert "x_ann + x_bo &lt;= 1" in model._repr_html_()
    assert model.variable_vertices == ["ann", "bo"]
    scip = model.to_scip()
    assert [v.name for v in scip.getVars()] == model.to_highs().getLp().col_names_
    model.write(tmp_path / "m.lp.gz")
    assert b"c_side_0" in gzip.decompress((tmp_path / "m.lp.gz").read_bytes())


@builders
@solvers
def test_a_warm_start_is_kept(build, solver):
    graph = lm.generators.gnp(30, 0.3, max_weight=50)
    best = lm.solve(graph)
    result = build(graph).solve(solver, initial=best.vertices)
    assert result.trace[0].weight == result.weight == by_networkx(graph)


@pytest.fixture(params=["here", "in a child process"])
def place(request, monkeypatch):
    if request.param != "here":
        monkeypatch.setattr(integer, "SMALL_MODEL", 0)


@solvers
def test_the_answer_is_the_same_wherever_the_solver_runs(solver, place):
    graph = lm.generators.gnp(50, 0.3, max_weight=50)
    result = formulations.clique(graph).solve(solver, initial=[0])
    assert (result.weight, result.status) == (by_networkx(graph), "optimal")


@solvers
def test_a_solver_can_be_stopped_in_every_way(solver, place):
    def press(event):
        if event.weight and not pressed:
            pressed.append(event)
            signal.raise_signal(signal.SIGINT)

    def fail(event):
        if event.weight:
            raise KeyError("mine")

    model, pressed = formulations.edge(hard_graph()), []
    assert model.solve(solver, time_limit=0.2).status == "time-limit"
    assert model.solve(solver, callback=press).status == "interrupted"
    with pytest.raises(KeyError, match="mine"):
        model.solve(solver, callback=fail)
    model.add_constraint(range(500), lower=105)  # too many, but a proof of that is out of reach
    with pytest.raises(TimeoutError):
        model.solve(solver, time_limit=0.1)


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda m: m.add_constraint({9: 1}, upper=1), "names 9"),
        (lambda m: m.add_constraint({0: "a"}, upper=1), "coefficient of vertex 0"),
        (lambda m: m.add_constraint([1, 1], upper=1), "names 1 twice"),
        (lambda m: m.add_constraint({0: 1}), "lower or an upper"),
        (lambda m: m.add_constraint({0: 1}, upper=float("nan")), "upper side"),
        (lambda m: m.add_constraint({0: 1}, 2, 1), "infeasible"),
        (lambda m: m.add_constraint([0, 1], lower=2) and m.relax(), "infeasible"),
        (lambda m: m.add_constraint([0, 1], lower=2) and m.relax(solver="scip"), "infeasible"),
        (lambda m: m.add_constraint([0], upper=0) and m.solve(initial=[0]), "side constraint"),
        (lambda m: m.solve("gurobi"), "Unknown solver"),
        (lambda m: m.relax(cuts="odd cycles"), "Did you mean 'odd-cycle'"),
        (lambda m: m.relax(cuts=lambda graph, point: [3]), "must return Cut"),
        (lambda m: m.write("m.txt"), r"\.lp or \.mps"),
        (lambda m: formulations.edge(nx.Graph()), "at least one vertex"),
        (lambda m: formulations.representatives(nx.Graph()), "at least one vertex"),
        (lambda m: formulations.edge(nx.path_graph(2), problem="vertex-cover"), "leaves out"),
        (lambda m: formulations.representatives(nx.path_graph(2), ordering=[0]), "misses vertex 1"),
        (lambda m: formulations.representatives(nx.empty_graph(9000)), "nonzeros"),
    ],
)
def test_misuse_names_its_cause(misuse, cause):
    with pytest.raises(lm.InputError, match=cause):
        misuse(formulations.edge(nx.path_graph(3)))
