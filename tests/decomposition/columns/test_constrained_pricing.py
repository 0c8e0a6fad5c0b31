"""Pricing under side constraints and branching decisions, against a list of all sets."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagrange_mwis as lm
from tests.cases import hard_graph

LABELS = "abcdefghij"


def draw_constraints(random, kind):
    def row(values):
        return dict(zip(LABELS, values.tolist(), strict=True))

    if kind == "signed":
        least = lm.Constraint(row(random.integers(0, 2, 10)), lower=random.integers(0, 3))
        return [least, lm.Constraint(row(random.integers(-3, 9, 10)), upper=random.integers(12))]
    if kind == "wide":  # The sizes differ in digits that an int64 cannot hold.
        sizes = 10**25 * random.integers(1, 4, 10).astype(object) + random.integers(0, 3, 10)
        return [lm.Constraint(row(sizes), upper=5 * 10**25 + 2)]
    most, count = {"none": (9, 0), "small": (9, 1), "several": (10**6, 3)}[kind]
    uppers = random.integers(most // 2, 3 * most, count)
    return [lm.Constraint(row(random.integers(0, most, 10)), upper=upper) for upper in uppers]


def draw_decisions(random):
    def some(most, size):
        return [
            random.choice(list(LABELS), size, False).tolist() for _ in range(random.integers(most))
        ]

    fixed = {
        name: {v for (v,) in some(2 + (name == "include"), 1)} for name in ("include", "exclude")
    }
    return fixed | {"together": some(4, 2), "apart": some(3, 2)}


def allowed(sets, include, exclude, together, apart):
    return [
        s
        for s in sets
        if include <= s
        and not exclude & s
        and all((u in s) == (v in s) for u, v in together)
        and not any(u in s and v in s for u, v in apart)
    ]


def fits(vertices, constraint):
    load = sum(map(constraint.coefficients.get, vertices))
    return load <= constraint.upper if constraint.lower is None else load >= constraint.lower


CASES = [
    *((kind, "auto", 14) for kind in ("none", "small", "several", "wide", "signed")),
    *((kind, method, 3) for kind in ("none", "signed") for method in ("clique-cover", "milp")),
    ("small", "lagrangian", 3),
    ("small", "branch-and-cut", 3),
]


@pytest.mark.parametrize(("kind", "method", "graphs"), CASES)
def test_it_matches_brute_force(kind, method, graphs):
    for seed in range(graphs):
        random = np.random.default_rng(seed)
        graph = nx.relabel_nodes(
            nx.gnp_random_graph(10, 0.6 * random.random(), seed), LABELS.__getitem__
        )
        constraints, problem = (
            draw_constraints(random, kind),
            ("independent-set", "clique")[seed % 2],
        )
        complement = nx.complement(graph)
        sets = map(frozenset, [(), *nx.enumerate_all_cliques(complement)])
        sets = [s for s in sets if all(fits(s, constraint) for constraint in constraints)]
        given = complement if problem == "clique" else graph
        pricer = lm.Pricer(given, method, problem=problem, constraints=constraints)
        for call in range(8):
            values = random.integers(-4, 9, 10)
            weights = dict(zip(LABELS, (values / 4 if call % 2 else values).tolist(), strict=True))
            decisions = draw_decisions(random)
            check(pricer, weights, decisions, allowed(sets, **decisions))


def check(pricer, weights, decisions, sets):
    if not sets:
        assert pricer.columns(weights, -100, **decisions) == []
        with pytest.raises(lm.InputError, match="infeasible"):
            pricer.solve(weights, 100, **decisions)
        return
    weight = {s: sum(map(weights.get, s)) for s in sets}
    optimum, result = max(weight.values()), pricer.solve(weights, **decisions)
    assert result.status == "optimal"
    assert weight[result.vertices] == result.weight == result.bound == optimum
    assert pricer.solve(weights, optimum - 0.1, **decisions).weight == optimum
    nothing = pricer.solve(weights, optimum + 1, **decisions)
    assert weight[nothing.vertices] <= optimum <= nothing.bound <= optimum + 1
    assert pricer.columns(weights, optimum, **decisions) == []
    for heuristic in (True, False):
        found = pricer.columns(weights, optimum - 3, count=3, heuristic=heuristic, **decisions)
        assert 1 <= len(found) <= 3
        assert all(weight[column] > optimum - 3 for column in found)
        assert heuristic or weight[found[0]] == optimum


@pytest.mark.parametrize("seed", range(6))
def test_several_words_of_vertices_match_the_constrained_solve(seed):
    random, graph = np.random.default_rng(seed), lm.generators.gnp(140, 0.15 * seed, seed=seed)
    sizes = random.integers(20, 101, 140) * (1 + random.random(140) * (seed % 2))
    knapsack = lm.Constraint(dict(enumerate(sizes.tolist())), upper=170)
    weights = (sizes + random.integers(-30, 30, 140)).astype(int)
    together, apart = random.permutation(140)[:40].reshape(2, 10, 2).tolist()
    pairs = [lm.Constraint({u: 1, v: -1}, 0, 0) for u, v in together]
    expected = lm.solve(graph.with_edges(apart), weights, constraints=[knapsack, *pairs]).weight
    pricer = lm.Pricer(graph, constraints=knapsack)
    assert pricer.solve(weights, together=together, apart=apart).weight == expected


def test_a_knapsack_that_outlasts_one_slice_is_finished():
    graph = lm.generators.gnp(110, 0.06, max_weight=100)
    budget = lm.Constraint(graph, upper=25)
    pricer = lm.Pricer(graph, constraints=budget)
    assert pricer._search.attempt(graph.weights.copy(), 0, pricer._unrestricted) is None
    assert pricer.solve(graph.weights).weight == lm.solve(graph, constraints=budget).weight


@pytest.mark.parametrize("method", ["auto", "clique-cover"])
def test_columns_are_filled_as_far_as_the_knapsack_allows(method):
    knapsack = lm.Constraint({0: 5, 1: 4, 2: 6, 3: 1}, upper=10)
    pricer = lm.Pricer(nx.empty_graph(4), method, constraints=knapsack)
    assert pricer.columns([2, 0, 0, -1], above=1) == [{0, 1}]


def test_threads_share_a_constrained_pricer():
    graph, random = lm.generators.gnp(90, 0.3), np.random.default_rng(0)
    for constraints in ((), lm.Constraint(dict(enumerate(range(20, 110))), upper=200)):
        pricer = lm.Pricer(graph, constraints=constraints)

        def call(terms, pricer=pricer):
            weights, pairs = terms
            column = pricer.columns(weights, 0, count=1, heuristic=False, together=pairs)[0]
            return pricer.solve(weights, apart=pairs).weight, weights[list(column)].sum()

        calls = [(random.integers(0, 99, 90), random.integers(90, size=(3, 2))) for _ in range(40)]
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(call, calls)) == list(map(call, calls))


@pytest.mark.parametrize("constraints", [(), lm.Constraint(range(200), upper=20)])
def test_columns_keep_a_time_limit_and_claim_no_proof(fake_time, constraints):
    graph, fake_time.tick = hard_graph(), 0.01
    pricer = lm.Pricer(graph, constraints=constraints)
    found = pricer.columns(graph.weights, 0, heuristic=False, time_limit=0.1)
    assert found
    result = pricer.solve(graph.weights, time_limit=0.1)
    assert result.status == "time-limit"
    above = max(result.weight, graph.weights[list(found[0])].sum()) * 1.3
    with pytest.raises(TimeoutError, match="time ran out"):
        pricer.columns(graph.weights, above, time_limit=0)


@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda w: dict(enumerate(w))])
@pytest.mark.parametrize("weights", [[1, 1e-17, 0.7, -1e-17, 0], [1e3, 1e-17, 1 / 3, 3e-18, 0.1]])
def test_noise_in_the_duals_gives_no_warning(form, weights):
    optimum = max(sum(map(Fraction, pair)) for pair in combinations(weights, 2))
    pricer = lm.Pricer(nx.empty_graph(5), constraints=lm.Constraint(set(range(5)), upper=2))
    with warnings.catch_warnings(action="error"):
        assert pricer.solve(form(weights)).weight == float(optimum)
        assert lm.Pricer(nx.cycle_graph(5)).columns(form(weights), 1)[0] == {0, 2}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"include": [7]}, "include names 7"),
        ({"exclude": "ab"}, "collection of vertices"),
        ({"together": [(0, 9)]}, "together names 9"),
        ({"apart": (0, 1)}, "pairs of vertices"),
        ({"include": [0, 1]}, "infeasible"),
        ({"togther": []}, "Did you mean 'together'"),
    ],
)
def test_bad_decisions_are_named(options, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.Pricer(nx.path_graph(3)).solve([1, 1, 1], **options)


def test_a_method_that_takes_no_constraints_is_refused():
    with pytest.raises(lm.InputError, match="cannot take side constraints"):
        lm.Pricer(nx.path_graph(3), "chordal", constraints=lm.Constraint({0, 2}, upper=1))
