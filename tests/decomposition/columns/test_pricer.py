from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from tests.cases import ROUNDED_WEIGHTS, hard_graph, small_graphs
from tests.judges import brute_force, by_networkx, is_solution, total

METHODS = ["auto", "clique-cover", "lagrangian", "branch-and-price", lm.CliqueCover("babel")]


@pytest.mark.parametrize("method", METHODS, ids=str)
@given(graph=small_graphs(), problem=st.sampled_from(["independent-set", "clique"]))
def test_it_matches_brute_force(method, graph, problem):
    result = lm.Pricer(graph, method, problem=problem).solve(dict(graph.nodes(data="weight")))
    assert is_solution(graph, result.vertices, problem)
    assert total(graph, result.vertices) == brute_force(graph, problem)
    assert (result.status, result.bound, result.tolerance) == ("optimal", result.weight, 0)


@pytest.mark.parametrize("method", ["auto", "milp"])
@given(graph=small_graphs(ROUNDED_WEIGHTS[1:]), share=st.sampled_from([0, 0.5, 0.999, 1.001, 2]))
def test_the_bound_says_when_nothing_is_above(method, graph, share):
    optimum = brute_force(graph)
    above = float(optimum) * share
    weights = np.array([weight for _, weight in graph.nodes(data="weight")])
    result = lm.Pricer(graph, method).solve(weights, above=above)
    assert is_solution(graph, result.vertices)
    if share > 1:
        assert float(optimum) - result.tolerance <= result.bound <= above
    else:
        assert optimum - total(graph, result.vertices) <= Fraction(result.tolerance)
        assert result.bound == result.weight == float(total(graph, result.vertices))


def test_one_pricer_serves_many_weightings_and_threads():
    graph = lm.generators.gnp(70, 0.4)
    pricer, weightings = lm.Pricer(graph), np.random.default_rng(0).integers(0, 9, (20, 70))
    with ThreadPoolExecutor(3) as pool:
        found = [result.weight for result in pool.map(pricer.solve, weightings)]
    assert found == [by_networkx(graph.with_weights(weights)) for weights in weightings]


def test_a_weighting_that_outlasts_one_slice_is_finished():
    graph = lm.generators.gnp(170, 0.12, max_weight=100)
    assert lm.Pricer(graph).solve(graph.weights).weight == lm.solve(graph).weight


def test_a_time_limit_leaves_a_set_and_a_bound(fake_time):
    fake_time.tick = 0.001
    graph = hard_graph()
    result = lm.Pricer(graph).solve(graph.weights / 7, time_limit=0.05)
    assert result.status == "time-limit"
    assert 0 < result.weight < result.bound


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1.0, 2.0],), "Expected 3 weights"),
        (([1.0, float("nan"), 2.0],), "vertex 1 is unusable"),
        (({0: 1, 1: 1},), "Vertex 2 has no weight"),
        (([1.0] * 3, float("nan")), "above is unusable"),
        (([1] * 3, "1"), "above is unusable"),
    ],
)
def test_bad_weights_are_refused(arguments, message):
    with pytest.raises(lm.InputError, match=message):
        lm.Pricer(nx.path_graph(3)).solve(*arguments)


def test_a_heuristic_is_refused():
    with pytest.raises(lm.InputError, match="must be an exact method"):
        lm.Pricer(nx.path_graph(3), "local-search")


def test_a_refusal_says_that_it_is_about_the_complement():
    with pytest.raises(lm.InputError, match=r"on the complement\. The graph is not chordal"):
        lm.Pricer(nx.path_graph(6), "chordal", problem="clique")
