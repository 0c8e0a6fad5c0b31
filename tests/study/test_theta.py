import math
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from threadpoolctl import threadpool_info

import lagrange_mwis as lm
from lagrange_mwis.relaxations.lifted_theta import LiftedProgram
from lagrange_mwis.relaxations.theta import ThetaProgram
from tests.cases import small_graphs
from tests.judges import brute_force, by_milp, by_recursion


def odd_cycle(n):
    return n * math.cos(math.pi / n) / (1 + math.cos(math.pi / n))


@pytest.mark.parametrize(
    ("graph", "published"),
    [
        (nx.cycle_graph(5), math.sqrt(5)),
        (nx.cycle_graph(11), odd_cycle(11)),
        (nx.petersen_graph(), 4),
        (nx.kneser_graph(7, 3), 15),
        (nx.Graph(nx.paley_graph(29)), math.sqrt(29)),
        (nx.complete_graph(6), 1),
        (nx.empty_graph(6), 6),
        (nx.empty_graph(1), 1),
        (nx.empty_graph(0), 0),
    ],
)
def test_lovasz_s_own_values(graph, published):
    found = lm.theta(graph)
    assert found.converged
    assert published <= found.bound <= published * (1 + 1e-4)


def test_schrijver_s_example_separates_the_two_bounds():
    words = nx.Graph((u, v) for u in range(64) for v in range(u) if (u ^ v).bit_count() < 4)
    bounds = [lm.theta(words, schrijver=flag).bound for flag in (False, True)]
    assert bounds == pytest.approx([16 / 3, 4], rel=1e-4)


def test_it_meets_the_optimum_of_a_weighted_perfect_graph():
    graph = lm.generators.interval(50, 0.2, max_weight=100)
    assert lm.theta(graph).bound == pytest.approx(by_milp(graph), rel=1e-4)


@given(
    graph=small_graphs(),
    problem=st.sampled_from(["independent-set", "clique", "vertex-cover"]),
    schrijver=st.booleans(),
    gap=st.sampled_from([1e-3, 0.5]),
)
@settings(max_examples=60)
def test_it_bounds_each_problem(graph, problem, schrijver, gap):
    bound = lm.theta(graph, problem=problem, schrijver=schrijver, gap=gap).bound
    optimum = brute_force(graph, problem)
    assert bound <= optimum if problem == "vertex-cover" else bound >= optimum


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_holds_after_every_iteration(seed):
    random = np.random.default_rng(seed)
    graph = lm.generators.gnp(20, random.random(), max_weight=2 ** (1 + 2 * seed), seed=seed)
    program, optimum = ThetaProgram(graph, schrijver=bool(seed % 2)), by_recursion(graph)[0]
    assert min(program.bound for _ in program.steps(1e-4)) >= optimum


def test_a_time_limit_leaves_a_bound_and_the_threads_as_they_were(fake_time):
    fake_time.tick = 0.005
    graph, before = lm.generators.gnp(300, 0.5), threadpool_info()
    found = lm.theta(graph, time_limit=0.02)
    assert not found.converged
    assert found.bound >= lm.solve(graph).weight
    assert threadpool_info() == before


@pytest.mark.parametrize(
    "options", [{"gap": -1}, {"time_limit": "soon"}, {"schrijver": "yes"}, {"n_jobs": 0}]
)
def test_bad_options_are_named(options):
    with pytest.raises(lm.InputError, match=next(iter(options))):
        lm.theta(nx.path_graph(3), **options)


def test_a_graph_that_is_too_large_is_refused():
    with pytest.raises(lm.InputError, match="1,000,000 vertices would take"):
        lm.theta(lm.Graph.from_edges([], n=10**6))


def test_it_is_a_row_of_the_root_bounds():
    rows = {row["formulation"]: row["bound"] for row in lm.bounds(nx.cycle_graph(5))}
    assert rows["theta"] == pytest.approx(math.sqrt(5), rel=1e-3)


@pytest.mark.parametrize("cuts", [None, "odd-cycle"])
@pytest.mark.parametrize("seed", range(3))
def test_the_point_and_the_matrix_attain_the_bound(seed, cuts):
    graph = nx.disjoint_union(nx.cycle_graph(5 + 2 * seed), nx.gnp_random_graph(6, 0.5, seed))
    weights = np.append(np.random.default_rng(seed).integers(8, 10, len(graph) - 1), -2)
    found = lm.theta(graph, weights, cuts=cuts)
    point, matrix = np.array(list(found.point.values())), found.matrix
    assert found.converged
    assert weights @ point == pytest.approx(found.bound, rel=1e-4)
    assert matrix.diagonal() == pytest.approx(point, abs=1e-3)
    assert max(abs(matrix[edge]) for edge in graph.edges) < 1e-3
    assert np.linalg.eigvalsh(matrix - np.outer(point, point))[0] > -1e-3
    if cuts:
        optimum = lm.solve(graph, weights).weight
        assert optimum <= found.bound <= optimum * 1.001 < lm.theta(graph, weights).bound


def test_the_point_of_a_cover_is_the_cover():
    found = lm.theta(nx.path_graph("abc"), problem="vertex-cover", cuts="clique")
    assert found.point == pytest.approx({"a": 0, "b": 1, "c": 0}, abs=1e-3)
    assert found.matrix == pytest.approx(np.diag([0, 1, 0]), abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_under_cuts_holds_after_every_iteration(seed):
    graph = lm.generators.gnp(12, 0.3, max_weight=2 ** (1 + 6 * seed), seed=seed)
    program = LiftedProgram(graph, bool(seed % 2), 1, np.eye(12) / 2)
    program.add_cuts(np.ones((1, 12)), np.array([by_recursion(graph.with_weights(None))[0]]))
    bound = min(program.bound for _ in islice(program.steps(1e-4), 200))
    assert by_recursion(graph)[0] <= bound < graph.weights.sum()


def test_cuts_without_time_leave_a_bound():
    found = lm.theta(nx.cycle_graph(5), cuts="odd-cycle", time_limit=0)
    assert (found.converged, found.bound >= 2, len(found.point)) == (False, True, 5)
