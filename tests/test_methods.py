"""What every method must get right."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lagrange_mwis as lm
from tests.cases import (
    COMBINATORIAL,
    EXACT_METHODS,
    PROBLEMS,
    ROUNDED_WEIGHTS,
    small_graphs,
    uses_a_milp_solver,
)
from tests.judges import brute_force, by_milp, by_networkx, is_solution, total

exact_methods = pytest.mark.parametrize("method", EXACT_METHODS, ids=str)
problems = st.sampled_from(PROBLEMS)


def assert_optimal(graph, method, result, optimum):
    """Only a MILP solver may claim a tolerance, and only of a millionth of the total weight."""
    allowed = 1e-6 * sum(abs(Fraction(w)) for _, w in graph.nodes(data="weight"))
    assert result.tolerance <= 1.001 * allowed * uses_a_milp_solver(method)
    assert abs(total(graph, result.vertices) - optimum) <= result.tolerance
    assert result.weight == result.bound == type(result.weight)(total(graph, result.vertices))
    assert (result.status, result.gap) == ("optimal", 0)


@exact_methods
@given(graph=small_graphs(), problem=problems)
def test_exact_methods_match_brute_force(method, graph, problem):
    result = lm.solve(graph, method=method, problem=problem)
    optimum = brute_force(graph, problem)
    assert is_solution(graph, result.vertices, problem)
    assert_optimal(graph, method, result, optimum)


@pytest.mark.filterwarnings("ignore:The weights span")
@exact_methods
@given(graph=small_graphs(ROUNDED_WEIGHTS), problem=problems)
def test_rounded_weights_stay_within_the_tolerance(method, graph, problem):
    result = lm.solve(graph, method=method, problem=problem)
    error = abs(brute_force(graph, problem) - total(graph, result.vertices))
    largest = max((abs(w) for _, w in graph.nodes(data="weight")), default=0)
    assert is_solution(graph, result.vertices, problem)
    assert error <= Fraction(result.tolerance) * Fraction(1000001, 1000000)
    assert result.tolerance <= largest * (1e-5 if uses_a_milp_solver(method) else 1e-15)


@pytest.mark.parametrize("method", [m for m in EXACT_METHODS if isinstance(m, str)])
@given(seed=st.integers(0, 10**6), factor=st.sampled_from([3, 10**25, Fraction(2, 7)]))
@settings(max_examples=8)
def test_relabelling_and_scaling_leave_the_optimum(method, seed, factor):
    graph = lm.generators.gnp(70, 0.6, max_weight=20, seed=seed)
    order = np.random.default_rng(seed).permutation(graph.n).tolist()
    weights = {f"v{v}": factor * int(graph.weights[v]) for v in order}
    other = nx.empty_graph(weights)
    other.add_edges_from((f"v{u}", f"v{v}") for u, v in graph.edges())
    found = lm.solve(other, weights, method=method).vertices
    assert sum(map(weights.get, found)) == factor * lm.solve(graph, method=method).weight


@given(graph=small_graphs(), problem=problems)
def test_local_search_and_its_bound_enclose_the_optimum(graph, problem):
    result = lm.solve(graph, method="local-search", problem=problem)
    optimum = type(result.weight)(brute_force(graph, problem))
    assert is_solution(graph, result.vertices, problem)
    assert min(result.weight, result.bound) <= optimum <= max(result.weight, result.bound)
    assert result.status in ("optimal", "feasible")
    assert result.status == "feasible" or total(graph, result.vertices) == brute_force(
        graph, problem
    )


@exact_methods
@given(graph=small_graphs(), problem=problems, data=st.data())
def test_included_and_excluded_vertices_match_brute_force(method, graph, problem, data):
    roles = {v: data.draw(st.sampled_from(["free"] * 4 + ["include", "exclude"])) for v in graph}
    fixed = {role: {v for v in graph if roles[v] == role} for role in ("include", "exclude")}
    optimum = brute_force(graph, problem, **fixed)
    if optimum is None:
        with pytest.raises(lm.InputError, match="No solution can honour"):
            lm.solve(graph, method=method, problem=problem, **fixed)
        return
    result = lm.solve(graph, method=method, problem=problem, **fixed)
    assert fixed["include"] <= result.vertices <= set(graph) - fixed["exclude"]
    assert_optimal(graph, method, result, optimum)


@exact_methods
@given(graph=small_graphs(), problem=problems, gap=st.sampled_from([0.05, 0.3, 1]))
def test_a_gap_is_kept_and_its_bound_is_valid(method, graph, problem, gap):
    result = lm.solve(graph, method=method, problem=problem, gap=gap)
    optimum = type(result.weight)(brute_force(graph, problem))
    assert result.status in ("optimal", "gap")
    assert result.gap <= gap + 1e-12
    low, high = sorted((result.weight, result.bound))
    assert low - result.tolerance <= optimum <= high + result.tolerance


@pytest.mark.parametrize("method", [*EXACT_METHODS, "local-search"], ids=str)
@pytest.mark.parametrize(
    ("graph", "optimum"),
    [
        (nx.empty_graph(0), 0),
        (nx.empty_graph(1), 1),
        (nx.empty_graph(70), 70),
        (nx.path_graph(2), 1),
        (nx.complete_graph(65), 1),
        (nx.star_graph(64), 64),
    ],
)
def test_extreme_graphs(method, graph, optimum):
    result = lm.solve(graph, method=method)
    assert (result.weight, result.status) == (optimum, "optimal")


@pytest.mark.parametrize("max_weight", [1, 4, 1000])
@pytest.mark.parametrize(("n", "p"), [(40, 0.15), (64, 0.3), (65, 0.5), (129, 0.7), (330, 0.92)])
def test_the_searches_match_networkx_across_word_boundaries(n, p, max_weight):
    graph = lm.generators.gnp(n, p, max_weight=max_weight, seed=n)
    optimum = by_networkx(graph)
    for method in COMBINATORIAL:
        for n_jobs in (1, 3):
            result = lm.solve(graph, method=method, n_jobs=n_jobs)
            assert (result.weight, result.status) == (optimum, "optimal")
            assert all(event.weight <= optimum <= event.bound for event in result.trace)


@pytest.mark.parametrize("max_weight", [1, 50])
@pytest.mark.parametrize("seed", range(3))
def test_the_searches_match_a_milp_on_sparse_graphs(seed, max_weight):
    for graph in (
        lm.generators.regular(100, 3, max_weight=max_weight, seed=seed),
        lm.generators.geometric(140, 0.11, max_weight=max_weight, seed=seed),
    ):
        assert {lm.solve(graph, method=m).weight for m in COMBINATORIAL} == {by_milp(graph)}


@exact_methods
@pytest.mark.parametrize("max_weight", [1, 100])
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_exact_methods_match_networkx_and_keep_their_bounds_valid(method, max_weight, n_jobs):
    graph = lm.generators.gnp(45, 0.3, max_weight=max_weight, seed=n_jobs)
    result, optimum = lm.solve(graph, method=method, n_jobs=n_jobs), by_networkx(graph)
    assert (result.weight, result.status) == (optimum, "optimal")
    assert all(event.weight <= optimum <= event.bound for event in result.trace)


@pytest.mark.parametrize("method", COMBINATORIAL, ids=str)
@pytest.mark.parametrize(
    ("graph", "clique_number"),
    [
        (lm.generators.hamming(6, 2), 32),
        (lm.generators.hamming(8, 4), 16),
        (lm.generators.johnson(8, 4, 4), 14),
        (lm.generators.johnson(16, 2, 4), 8),
    ],
)
def test_published_clique_numbers(method, graph, clique_number):
    assert lm.solve(graph, problem="clique", method=method).weight == clique_number


@pytest.mark.parametrize("method", [*EXACT_METHODS, "local-search"], ids=str)
def test_one_job_repeats_itself(method):
    graph = lm.generators.gnp(150 if method in COMBINATORIAL else 45, 0.12, max_weight=100, seed=2)
    first, second = (lm.solve(graph, method=method, seed=5) for _ in range(2))
    assert (first.vertices, first.nodes) == (second.vertices, second.nodes)


@exact_methods
def test_weights_close_to_the_integer_limit(method):
    graph = lm.generators.gnp(40, 0.2, max_weight=100, seed=3)
    factor = (2**62 - 100) // int(graph.weights.sum())
    graph = graph.with_weights([int(w) * factor + v % 2 for v, w in enumerate(graph.weights)])
    assert math.gcd(*graph.weights.tolist()) == 1
    result = lm.solve(graph, method=method)
    assert 0 <= by_networkx(graph) - result.weight <= result.tolerance
    assert uses_a_milp_solver(method) or result.tolerance == 0
