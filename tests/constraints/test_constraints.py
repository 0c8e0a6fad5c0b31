"""Side constraints in every method, against brute force."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.contenders import constrained
from lagrange_mwis.search.tuned import tree
from tests.cases import PROBLEMS, hard_graph, side_by_side
from tests.judges import is_solution, nothing_left_behind, total

METHODS = [
    "auto",
    "clique-cover",
    "lagrangian",
    "branch-and-cut",
    "branch-and-price",
    "milp",
    lm.Milp("representatives", "scip"),
    lm.Lagrangian("branch-and-cut"),
    lm.Lagrangian("auto"),
    lm.Lagrangian("milp"),
]


def draw_constraint(random, n):
    group = np.flatnonzero(random.random(n) < random.choice([0.3, 0.7, 1])).tolist()
    kind = random.integers(5)
    values = [
        [1] * len(group),
        random.integers(1, 9, len(group)).tolist(),
        random.integers(-6, 7, len(group)).tolist(),
        [Fraction(int(a), 7) for a in random.integers(-9, 20, len(group))],
        [10**25 * int(a) + int(b) for a, b in random.integers(-1, 3, (len(group), 2))],
    ][kind]
    side = sum(value for value in values if random.random() < 0.3)
    sides = [
        {"upper": side},
        {"lower": side},
        {"lower": side, "upper": side + random.choice([0, 2]).item()},
    ]
    return lm.Constraint(dict(zip(group, values, strict=True)), **sides[random.integers(3)])


def meets(vertices, constraint):
    load = sum(constraint.coefficients.get(v, 0) for v in vertices)
    lower, upper = constraint.lower, constraint.upper
    return (lower is None or load >= lower) and (upper is None or load <= upper)


def draw(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(1, 10))
    graph = nx.gnp_random_graph(n, random.random(), seed)
    low, high, unit = [(1, 2, 1), (1, 30, 1), (-9, 20, 1), (-9, 20, Fraction(1, 4))][seed % 4]
    weights = [unit * int(w) for w in random.integers(low, high, n)]
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    return graph, [draw_constraint(random, n) for _ in range(random.integers(1, 4))]


def optimum_of(graph, constraints, problem="independent-set", include=()):
    subsets = (
        set(subset) for size in range(len(graph) + 1) for subset in combinations(graph, size)
    )
    allowed = (
        subset
        for subset in subsets
        if subset >= set(include)
        and is_solution(graph, subset, problem)
        and all(meets(subset, constraint) for constraint in constraints)
    )
    best = min if problem == "vertex-cover" else max
    return best((total(graph, subset) for subset in allowed), default=None)


def check(seed, method, as_lazy=False):
    graph, constraints = draw(seed)
    problem, include = PROBLEMS[seed % 3], [0] * (seed % 5 == 0)
    options = {"problem": problem, "include": include, "method": method, "constraints": constraints}
    if as_lazy:

        def broken(_, vertices):
            return [constraint for constraint in constraints if not meets(vertices, constraint)][:1]

        options |= {"method": lm.BranchAndCut(lazy=broken), "constraints": ()}
    if (optimum := optimum_of(graph, constraints, problem, include)) is None:
        with pytest.raises(lm.InputError, match="infeasible"):
            lm.solve(graph, **options)
        return False
    result = lm.solve(graph, **options)
    assert (result.weight, result.status) == (optimum, "optimal"), seed
    assert all(meets(result.vertices, constraint) for constraint in constraints)
    sign = -1 if problem == "vertex-cover" else 1
    assert all(sign * event.bound >= sign * optimum for event in result.trace)
    return True


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_every_method_agrees_with_brute_force(method):
    assert 30 < sum(check(seed, method) for seed in range(150)) < 140


def test_lazy_constraints_agree_with_brute_force():
    assert 30 < sum(check(seed, None, as_lazy=True) for seed in range(200)) < 190


def test_each_contender_of_auto_may_close_the_race(monkeypatch):
    monkeypatch.setattr(tuning, "SHALLOW", 0)
    monkeypatch.setattr(constrained, "MAX_ROWS", 0)
    assert sum(check(seed, "auto") for seed in range(150)) > 30


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("method", ["auto", "clique-cover", "lagrangian"])
def test_larger_graphs_agree_with_a_milp_solver(monkeypatch, method, seed):
    monkeypatch.setattr(tree, "SLICE", 20_000 if seed % 2 else tree.SLICE)
    random = np.random.default_rng(seed)
    graph = lm.generators.gnp(70, [0.1, 0.3, 0.6][seed % 3], max_weight=1 + 9 * seed, seed=seed)
    constraints = [
        lm.Constraint(dict(enumerate(random.integers(-2, 30, 70))), upper=40 + 5 * seed),
        lm.Constraint(range(0, 70, 9), lower=1),
        lm.Constraint(range(70), lower=4, upper=4),
    ][: 1 + seed // 4]
    result = lm.solve(graph, constraints=constraints, method=method, n_jobs=1 + seed % 2)
    assert result.status == "optimal"
    assert result.weight == lm.solve(graph, constraints=constraints, method="milp").weight


def test_auto_solves_untouched_components_as_usual():
    small, large = lm.generators.gnp(30, 0.3, max_weight=9), lm.generators.geometric(5000, 0.02)
    size = [lm.Constraint(range(30), upper=3)]
    result = lm.solve(side_by_side([small, large]), constraints=size)
    alone = lm.solve(small, constraints=size, method="milp")
    assert (result.weight, result.status) == (alone.weight + lm.solve(large).weight, "optimal")


@pytest.mark.parametrize("method", METHODS[:6])
def test_a_time_limit_leaves_an_allowed_set_or_says_so(method):
    graph = hard_graph()  # No set has 105 vertices, but a proof of that is out of reach.
    with nothing_left_behind():
        options = {"method": method, "time_limit": 0.2}
        result = lm.solve(graph, constraints=lm.Constraint(range(500), upper=70), **options)
        assert (result.status, len(result.vertices) <= 70) == ("time-limit", True)
        with pytest.raises(TimeoutError):
            lm.solve(graph, constraints=lm.Constraint(range(500), lower=105), **options)


def test_a_gap_is_kept():
    graph, size = lm.generators.gnp(80, 0.1, max_weight=100), lm.Constraint(range(80), upper=15)
    result, optimum = (lm.solve(graph, constraints=size, gap=gap) for gap in (0.1, 0))
    assert result.weight <= optimum.weight <= result.bound <= 1.1 * result.weight


class Mine(lm.Method):
    def run(self, graph, run):
        raise AssertionError


@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("local-search", "local-search"),
        ("chordal", "chordal"),
        (lm.CliqueCover("ab"), "'ab'"),
        (lm.Lagrangian("rows"), "rows"),
        (Mine(), "Mine"),
    ],
)
def test_other_methods_refuse_by_name(method, name):
    with pytest.raises(lm.InputError, match=f"{name}.* cannot take side constraints"):
        lm.solve(nx.path_graph(5), method=method, constraints=[lm.Constraint(range(5), upper=2)])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: lm.Constraint([0]), "needs a lower or an upper"),
        (lambda: lm.Constraint([0], 2, 1), "2 is above 1"),
        (lambda: lm.Constraint([0], upper="much"), "upper side"),
        (lambda: [lm.Constraint([9], upper=1)], "names 9"),
        (lambda: [lm.Constraint({0: float("nan")}, upper=1)], "coefficient of vertex 0"),
        (lambda: [({0: 1}, 1)], "constraints must give Constraint"),
        (lambda: {0: 1}, "constraints must give Constraint"),
    ],
)
def test_bad_constraints_are_named(make, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.solve(nx.path_graph(3), constraints=make())


def test_an_initial_set_is_checked_or_repaired():
    options = {"constraints": lm.Constraint(range(5), upper=2), "initial": [0, 2, 4]}
    with pytest.raises(lm.InputError, match="breaks a side constraint"):
        lm.solve(nx.path_graph(5), **options)
    assert lm.solve(nx.path_graph(5), repair=True, time_limit=0, **options).vertices == {0, 2}


def test_a_large_round_float_is_exact():
    budget = lm.Constraint({0: 1e14, 1: 50}, upper=1e14)
    assert lm.solve(nx.empty_graph(2), constraints=budget).weight == 1
