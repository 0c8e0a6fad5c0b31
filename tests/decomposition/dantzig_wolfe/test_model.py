import random
from itertools import combinations

import highspy
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import lagrange_mwis as lm
from tests.judges import by_networkx, is_solution, total


def weighted(n, p, seed, low=1):
    graph, draw = nx.gnp_random_graph(n, p, seed=seed), random.Random(seed)
    nx.set_node_attributes(graph, {v: draw.randint(low, 9) for v in graph}, "weight")
    return graph


def independent_sets(graph, vertices):
    subsets = (s for k in range(len(vertices) + 1) for s in combinations(vertices, k))
    return [set(s) for s in subsets if is_solution(graph, s)]


def full_master(graph, parts, sides=()):
    """The optimum with every column written out, and a row for each edge between parts."""
    columns = [(i, s) for i, part in enumerate(parts) for s in independent_sets(graph, part)]
    linking = [e for e in graph.edges if not any(set(e) <= part for part in parts)]
    rows = [(dict.fromkeys(edge, 1), 1) for edge in linking] + list(sides) + [({}, 0)]
    found = linprog(
        [-total(graph, s) for _, s in columns],
        [[sum(row.get(v, 0) for v in s) for _, s in columns] for row, _ in rows],
        [upper for _, upper in rows],
        [[i == k for i, _ in columns] for k in range(len(parts))],
        [1] * len(parts),
    )
    return -found.fun if found.success else None


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize(
    "options",
    [
        {"parts": 1},
        {"parts": 2},
        {"parts": 3, "stabilisation": 0, "columns_per_round": 1, "warm_start": False},
        {"parts": 20},
        {"partition": "chordal"},
        {"parts": 2, "pricer": lm.CliqueCover("b")},
        {"parts": 2, "pricer": "milp", "heuristic_pricing": False},
    ],
    ids=str,
)
def test_the_bound_is_that_of_the_full_master(options, solver):
    for seed in range(8):
        graph = weighted(12, seed / 12, seed, low=-2)
        model = lm.formulations.dantzig_wolfe(graph, linking="edge", **options)
        relaxation = model.relax(solver=solver)
        assert relaxation.bound == pytest.approx(full_master(graph, model.parts), abs=1e-6)
        assert relaxation.duals.sum() == pytest.approx(relaxation.bound, abs=1e-6)


def test_iterations_close_in_on_the_bound_and_the_export_attains_it(tmp_path):
    model = lm.formulations.dantzig_wolfe(lm.generators.gnp(70, 0.2, max_weight=100), parts=2)
    before, relaxation = model.n_variables, model.relax()
    values, bounds, added = map(np.array, zip(*relaxation.iterations, strict=True))
    assert values[0] < relaxation.bound == values[-1] == pytest.approx(bounds[-1])
    assert (np.diff(values) > -1e-6).all()
    assert (np.diff(bounds) <= 0).all()
    assert model.n_variables == before + added.sum() > before

    model.write(tmp_path / "master.lp")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solve_relaxation", True)
    highs.readModel(str(tmp_path / "master.lp"))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(relaxation.bound)
    assert model.to_scip().getNVars() == model.to_highs().getNumCol() == model.n_variables
    assert "c_convexity_1" in str(model)


def test_the_first_columns_hold_every_vertex_and_the_rows_every_linking_edge():
    graph = weighted(30, 0.4, 1)
    model = lm.formulations.dantzig_wolfe(graph, parts=3)
    sets, rows = model.variable_vertices, model.matrix.toarray()
    assert set().union(*sets) == set(graph)
    assert all(is_solution(graph, s) and any(s <= part for part in model.parts) for s in sets)
    for i, j in combinations(range(len(sets)), 2):
        allowed = (rows[:, i] + rows[:, j] <= 1).all()
        apart = not any(sets[i] | sets[j] <= part for part in model.parts)
        assert allowed == (apart and is_solution(graph, sets[i] | sets[j]))


def test_the_bounds_rank_as_the_theory_says():
    graph = lm.generators.gnp(40, 0.4, max_weight=9)
    edges, cliques = (
        lm.formulations.dantzig_wolfe(graph, linking=kind) for kind in ("edge", "clique")
    )
    cut = cliques.relax(cuts=["clique", "odd-cycle"])
    assert by_networkx(graph) <= cut.bound + 1e-6
    assert cut.bounds[0] <= edges.relax().bound < lm.formulations.edge(graph).relax().bound
    assert len(cut.duals) == cliques.n_constraints + len(cut.cuts) > cliques.n_constraints


def test_chordal_parts_are_chordal():
    graph = weighted(40, 0.3, 2)
    for options in ({"partition": "chordal"}, {"pricer": "chordal"}):
        parts = lm.formulations.dantzig_wolfe(graph, **options).parts
        assert all(nx.is_chordal(graph.subgraph(part)) for part in parts)


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("seed", range(25))
def test_side_constraints_go_into_the_master(seed, solver):
    graph, draw = weighted(10, 0.3, seed, low=-4), random.Random(seed)
    model = lm.formulations.dantzig_wolfe(graph, parts=2, linking="edge")
    terms, lower = {v: draw.randint(-3, 5) for v in graph}, draw.randint(-4, 12)
    upper = lower + draw.randint(0, 2)
    model.add_constraint(terms, lower, upper)

    halves = [(terms, upper), ({v: -a for v, a in terms.items()}, -lower)]
    if (bound := full_master(graph, model.parts, halves)) is None:
        with pytest.raises(lm.InputError, match="infeasible"):
            model.relax(solver=solver)
    else:
        assert model.relax(solver=solver).bound == pytest.approx(bound, abs=1e-6)

    sets = independent_sets(graph, graph)
    allowed = [total(graph, s) for s in sets if lower <= sum(terms[v] for v in s) <= upper]
    if allowed:
        result = model.solve(solver)
        assert (result.weight, result.status) == (max(allowed), "optimal")
    else:
        with pytest.raises(lm.InputError, match="infeasible"):
            model.solve(solver)


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_solve_is_not_limited_to_the_known_columns(solver):
    graph = lm.generators.gnp(70, 0.7, max_weight=100)
    result = lm.formulations.dantzig_wolfe(graph, problem="clique", parts=4).solve(solver)
    assert (result.weight, result.method) == (by_networkx(graph.complement()), "branch-and-price")


def test_bad_arguments_are_refused():
    with pytest.raises(lm.InputError, match="misses vertex 2"):
        lm.formulations.dantzig_wolfe(nx.path_graph(3), partition=[[0, 1]])
    with pytest.raises(lm.InputError, match="Did you mean 'pricer'"):
        lm.formulations.dantzig_wolfe(nx.path_graph(3), prizer="milp")
    with pytest.raises(lm.InputError, match="at least one vertex"):
        lm.formulations.dantzig_wolfe(nx.Graph())


@pytest.mark.parametrize("big", [1e3, 1e6, 1e7])
def test_a_big_coefficient_does_not_make_a_constraint_cheap_to_break(big):
    model = lm.formulations.dantzig_wolfe(nx.path_graph(4), [1, 5, 1, 1])
    model.add_constraint({0: 1, 3: -big}, lower=1)
    assert model.relax().bound == pytest.approx(2)


def test_a_model_that_is_infeasible_by_little_says_so():
    model = lm.formulations.dantzig_wolfe(nx.cycle_graph(5), parts=5)
    model.add_constraint(range(5), lower=2.50001)
    with pytest.raises(lm.InputError, match="infeasible"):
        model.relax()
