import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import lagrange_mwis as lm
from lagrange_mwis.graphs.convert import as_graph
from tests.cases import small_graphs


@given(small_graphs())
def test_networkx_round_trip_and_complement(original):
    graph = as_graph(original)
    assert (graph.n, graph.m) == (len(original), original.number_of_edges())
    assert nx.utils.edges_equal(graph.to_networkx().edges, original.edges)
    assert nx.utils.edges_equal(
        graph.complement().to_networkx().edges, nx.complement(original).edges
    )
    assert list(map(float, graph.weights)) == [float(w) for _, w in original.nodes(data="weight")]


def test_complement_over_several_blocks():
    graph = lm.generators.gnp(700, 0.5)
    matrices = [nx.to_numpy_array(g.to_networkx()) for g in (graph, graph.complement())]
    assert (sum(matrices) + np.eye(700) == 1).all()


@pytest.mark.parametrize("convert", [list, iter, np.array, lambda e: np.array(e, float)])
def test_repeated_and_reversed_edges_count_once(convert):
    graph = lm.Graph.from_edges(convert([(0, 1), (1, 0), (0, 1), (3, 1)]), n=4)
    assert (graph.n, graph.edges().tolist()) == (4, [[0, 1], [1, 3]])


def test_the_number_of_vertices():
    assert lm.Graph.from_edges([]).n == 0
    assert lm.Graph.from_edges([], n=3).n == 3
    assert lm.Graph.from_edges([(0, 1)], weights=[1, 2, 3]).n == 3
    assert lm.Graph.from_edges([(0, 1)], weights={2: 5, 0: 1, 1: 1}).weights.tolist() == [1, 1, 5]


def test_edges_between_labels():
    graph = lm.Graph.from_edges([("a", "b"), ("b", "c")], {"a": 1, "b": 3, "c": 1, "d": 2})
    assert lm.solve(graph).vertices == {"b", "d"}


def test_self_loops_are_counted_in_a_warning():
    with pytest.warns(UserWarning, match="2 self-loops"):
        assert lm.Graph.from_edges([(0, 0), (0, 1), (1, 1)]).m == 1


@pytest.mark.parametrize(
    ("edges", "options", "cause"),
    [
        ([(0, 3)], {"n": 3}, r"3 is outside 0\.\.2"),
        ([(0, -1)], {}, "-1 is outside"),
        ([(0, 10**30)], {}, "the limit is 200,000,000"),
        ([(0, 1, 2)], {}, "pair of vertices"),
        ([(0, 1.5)], {}, "whole number"),
        ([([0], 1)], {}, "hashable"),
        (np.zeros((3, 3), int), {}, "shape"),
        ([(0, 2)], {"weights": [1, 1]}, "Expected 3 weights"),
        (None, {}, "pairs of vertices"),
    ],
)
def test_bad_edges(edges, options, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.Graph.from_edges(edges, **options)


def test_a_graph_is_immutable_even_after_pickling():
    graph = pickle.loads(pickle.dumps(lm.generators.gnp(5, 0.5, max_weight=9)))
    for array in (graph.indptr, graph.indices, graph.weights):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


@pytest.mark.parametrize("vertices", ["a", ["a"], [3], [-2], [0.5]])
def test_neighbours_takes_only_the_numbers_of_vertices(vertices):
    graph = lm.Graph.from_edges([("a", "b"), ("b", "c")])
    assert graph.neighbours([1, 0]).tolist() == [0, 2, 1]
    with pytest.raises(lm.InputError, match=r"vertex numbers in 0\.\.2"):
        graph.neighbours(vertices)
