import pickle

import joblib
import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from tests.constraints.test_constraints import meets
from tests.judges import brute_force, by_networkx, is_solution


def draw(seed, n=14):
    random = np.random.default_rng(seed)
    graph = lm.generators.gnp(n, 0.2 + 0.5 * random.random(), max_weight=1 + 5 * seed, seed=seed)
    graph = graph.with_weights(graph.weights / [1, 4, 1000][seed % 3])
    budget = lm.Constraint(dict(enumerate(random.integers(-1, 9, n).tolist())), upper=9)
    constraints = [budget, lm.Constraint(dict.fromkeys(range(3), 1), lower=1)][: seed % 4]
    return (
        graph,
        np.array_split(random.permutation(n), 1 + seed % 3 + (not constraints)),
        constraints,
    )


def master_bound(graph, parts, constraints):
    model = lm.formulations.dantzig_wolfe(graph, partition=parts)
    for constraint in constraints:
        model.add_constraint(constraint.coefficients, constraint.lower, constraint.upper)
    return model.relax().bound


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize(
    ("rule", "gap"), [("bundle", 1e-5), ("volume", 2e-2), ("subgradient", 2e-2)]
)
def test_the_minimum_is_the_dantzig_wolfe_bound(rule, gap, seed):
    graph, parts, constraints = draw(seed)
    found = lm.LagrangianDual(graph, partition=parts, constraints=constraints).minimise(rule)
    bound, optimum = (
        master_bound(graph, parts, constraints),
        lm.solve(graph, constraints=constraints),
    )
    assert bound * (1 - 1e-7) <= found.bound <= bound * (1 + gap)
    assert all(event.value >= optimum.weight for event in found.trace)
    if found.vertices is not None:
        assert is_solution(graph.to_networkx(), found.vertices)
        assert all(meets(found.vertices, constraint) for constraint in constraints)
    rest = lm.solve(graph, constraints=constraints, exclude=found.excluded)
    assert rest.weight == optimum.weight


@pytest.mark.parametrize("subsolver", ["auto", "milp", lm.CliqueCover("ab")], ids=str)
@pytest.mark.parametrize("seed", range(6))
def test_the_value_is_the_sum_of_the_parts(seed, subsolver):
    graph, parts, constraints = draw(seed, n=10)
    dual = lm.LagrangianDual(graph, partition=parts, constraints=constraints, subsolver=subsolver)
    multipliers = np.random.default_rng(seed).random(dual.size) * graph.weights.mean() / 2
    relaxed, expected = graph.to_networkx(), 0
    for row, multiplier in zip(dual.rows, multipliers, strict=True):
        expected += multiplier * row.upper
        for v, coefficient in row.coefficients.items():
            relaxed.nodes[v]["weight"] -= multiplier * coefficient
    expected += sum(float(brute_force(relaxed.subgraph(part))) for part in dual.parts)
    value, subgradient, sets = dual(multipliers)
    assert value == pytest.approx(expected, rel=1e-5)
    used = [sum(row.coefficients.get(v, 0) for chosen in sets for v in chosen) for row in dual.rows]
    assert subgradient.tolist() == [row.upper - u for row, u in zip(dual.rows, used, strict=True)]


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_the_parts_are_solved_on_any_back_end(backend):
    dual = lm.LagrangianDual(lm.generators.gnp(60, 0.2, max_weight=50), parts=3)
    with joblib.parallel_config(backend=backend):
        assert dual(1.5, n_jobs=2).value == dual(1.5).value


def test_reduced_costs_rule_out_vertices():
    graph = lm.generators.gnp(40, 0.1, max_weight=100)
    found = lm.LagrangianDual(graph).minimise()
    assert len(found.excluded) > 10
    assert lm.solve(graph, exclude=found.excluded, initial=found).weight == by_networkx(graph)


def test_a_rule_of_ones_own_sees_each_state_and_may_stop():
    dual, seen = lm.LagrangianDual(nx.cycle_graph(7), partition=[range(3), range(3, 7)]), []

    def rule(state):
        seen.append(state)
        return None if state.iteration == 3 else state.multipliers + np.array([0.25, -1])

    found = dual.minimise(rule)
    assert [state.multipliers.tolist() for state in seen] == [[0, 0], [0.25, 0], [0.5, 0]]
    assert [state.value for state in seen] == pytest.approx([event.value for event in found.trace])
    assert found.converged


def test_limits_leave_a_valid_bound():
    graph = lm.generators.gnp(60, 0.2, max_weight=50)
    dual, optimum = lm.LagrangianDual(graph), by_networkx(graph)
    for limit in ({"time_limit": 0}, {"max_iterations": 1}, {"callback": lambda event: True}):
        found = dual.minimise(**limit)
        assert (len(found.trace), found.converged, found.bound >= optimum) == (1, False, True)


def test_infeasible_constraints_are_found_out():
    dual = lm.LagrangianDual(
        nx.cycle_graph(5), partition=None, constraints=lm.Constraint(range(5), 3)
    )
    with pytest.raises(lm.InputError, match="infeasible"):
        dual.minimise()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda dual: dual([1, 2, 3]), "must be 1 numbers"),
        (lambda dual: dual(-1), "at least 0"),
        (lambda dual: dual(float("nan")), "finite"),
        (lambda dual: dual.minimise("bundel"), "Did you mean 'bundle'"),
        (lambda dual: dual.minimise(lambda state: "far"), "The update's multipliers"),
    ],
)
def test_bad_multipliers_are_named(call, cause):
    with pytest.raises(lm.InputError, match=cause):
        call(lm.LagrangianDual(nx.path_graph(4), [1, 5, 5, 1], partition=[{0, 1}, {2, 3}]))


@pytest.mark.parametrize("scale", [1e-6, 10**6])
def test_the_units_of_a_budget_do_not_matter(scale):
    graph = lm.generators.gnp(40, 0.15, max_weight=20)

    def bound(unit):
        budget = lm.Constraint({v: (v % 7 + 1) * unit for v in range(40)}, upper=30 * unit)
        dual = pickle.loads(pickle.dumps(lm.LagrangianDual(graph, parts=2, constraints=budget)))
        return dual.minimise().bound

    assert bound(scale) == pytest.approx(bound(1), rel=1e-4)


@pytest.mark.parametrize("subsolver", ["branch-and-cut", "rows"])
def test_a_second_evaluation_returns_the_best_sets_too(subsolver):
    graph = lm.generators.gnp(16, 0.3, max_weight=20)
    dual = lm.LagrangianDual(graph, parts=2, subsolver=subsolver)
    for found in (dual(0), dual(0)):
        assert sum(graph.weights[v] for chosen in found.sets for v in chosen) == round(found.value)
