from decimal import Decimal
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.graphs.levels import scaled_by_levels
from lagrange_mwis.graphs.weights import Weights
from tests.cases import PROBLEMS, small_graphs
from tests.judges import brute_force, by_milp, total

DIGITS = st.tuples(st.integers(0, 3), st.integers(-2, 2), st.integers(-9, 9))
LEVELLED = DIGITS.map(lambda d: d[0] * 3**90 + d[1] * 10**20 + d[2])


@given(st.lists(LEVELLED.filter(lambda w: w > 0), min_size=1, max_size=7))
def test_rescaled_weights_rank_all_sets_alike(weights):
    exact = Weights(np.array(weights, object))
    scaled, levels = scaled_by_levels(exact)
    assert not scaled.tolerance
    if not levels:
        return
    subsets = np.array(list(product((0, 1), repeat=len(weights))))
    pairs = sorted(zip((subsets @ scaled.units).tolist(), subsets @ exact.numerators, strict=True))
    assert [levels.restored(units) for units, _ in pairs] == sorted(true for _, true in pairs)
    for units, true in pairs:
        assert levels.restored(units - 1) < true <= levels.restored(units + 1)


@pytest.mark.parametrize("problem", PROBLEMS)
@given(graph=small_graphs([LEVELLED]), gap=st.sampled_from([0, 0, 0.3]))
def test_levels_are_solved_exactly(problem, graph, gap):
    result, optimum = lm.solve(graph, problem=problem, gap=gap), brute_force(graph, problem)
    assert (result.tolerance, result.weight) == (0, total(graph, result.vertices))
    assert min(result.weight, result.bound) <= optimum <= max(result.weight, result.bound)
    assert abs(result.bound - result.weight) <= Fraction(gap) * abs(result.weight)


@pytest.mark.parametrize("number", [float, Decimal])
def test_light_weights_beside_heavy_ones_count(number):
    weights = list(map(number, ["1e20", "0.1234567", "0.1234568", "2e20"]))
    result = lm.solve(lm.Graph.from_edges([(1, 2)], n=4), weights)
    assert (result.vertices, result.tolerance) == ({0, 2, 3}, 0)


@pytest.mark.parametrize("light_share", [0.001, 0.5, 0.999])
def test_levels_are_found_among_many_weights(light_share):
    random = np.random.default_rng(0)
    light, heavy = random.integers(1, 1000, 5000).tolist(), random.integers(1, 99, 5000).tolist()
    is_light = random.random(5000) < light_share
    weights = [r if flag else q * 7**40 for q, r, flag in zip(heavy, light, is_light, strict=True)]
    result = lm.solve(lm.Graph.from_edges(np.arange(5000).reshape(-1, 2)), weights)
    assert (result.weight, result.tolerance) == (sum(map(max, weights[::2], weights[1::2])), 0)


def line_graph(n, m):
    edges = nx.convert_node_labels_to_integers(nx.line_graph(nx.gnm_random_graph(n, m, 1))).edges
    return lm.Graph.from_edges(edges, np.random.default_rng(0).integers(1, 4, m))


@pytest.mark.parametrize("method", ["auto", "branch-and-cut", "branch-and-price"])
def test_rounding_errors_in_floats_do_not_block_a_proof(method):
    graph = line_graph(41, 130)
    result = lm.solve(graph, weights := 0.1 * graph.weights, method=method)
    assert graph.weights[list(result.vertices)].sum() == by_milp(graph)
    assert result.status == "optimal"
    assert 0 < result.tolerance <= 1e-12 * weights.sum()


@pytest.mark.parametrize("method", ["branch-and-cut", "branch-and-price"])
@pytest.mark.parametrize("scale", [1, 2**40, 2**44])
def test_ties_are_proved_at_the_root(method, scale):
    """Each perfect matching of a complete bipartite graph has the same weight."""
    rooks = nx.convert_node_labels_to_integers(
        nx.line_graph(nx.complete_bipartite_graph(12, 12)), label_attribute="ends"
    )
    ends = np.random.default_rng(0).uniform(1, 1.5, 24) * scale
    ends = ends if scale == 1 else ends.astype(int)
    weights = [ends[list(pair)].sum() for _, pair in rooks.nodes(data="ends")]
    result = lm.solve(rooks, weights, method=method)
    assert (result.status, result.nodes) == ("optimal", 1)
    assert result.weight == (pytest.approx(ends.sum(), rel=1e-13) if scale == 1 else ends.sum())
    assert result.tolerance <= 1e-12 * sum(weights) * (scale == 1)
