"""Graphs as other libraries hold them."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx

import lagrange_mwis as lm
from lagrange_mwis.graphs.convert import as_graph
from tests.judges import brute_force

IDS = [(1001, 1002), (1002, 1003)]


@pytest.fixture(params=range(4))
def graph(request):
    source = nx.gnp_random_graph(9, 0.25, seed=request.param)
    nx.set_node_attributes(source, {v: 1 + 7 * v % 5 for v in source}, "weight")
    return nx.relabel_nodes(source, lambda v: 50 - 3 * v)


def test_invented_vertices_are_announced():
    with pytest.warns(UserWarning, match="1,001 isolated vertices.*labels=True"):
        assert lm.Graph.from_edges(IDS).n == 1004
    assert lm.Graph.from_edges(IDS, n=1004).n == 1004
    assert lm.solve(lm.Graph.from_edges(IDS, labels=True)).vertices == {1001, 1003}
    assert lm.Graph.from_edges(IDS, labels=[1003, 7, 1002, 1001]).labels == (1003, 7, 1002, 1001)


def test_decimals_can_be_labels_only_on_request():
    assert lm.Graph.from_edges([(2.5, 3.0)], labels=True).labels == (2.5, 3)
    with pytest.raises(lm.InputError, match="not a whole number"):
        lm.Graph.from_edges([(2.5, 3.0)])


def test_a_mapping_of_weights_defines_the_vertices():
    graph = lm.Graph.from_edges(IDS, {1001: 1, 1002: 5, 1003: 1, 2000: 2})
    assert lm.solve(graph).vertices == {1002, 2000}
    with pytest.raises(lm.InputError, match="1003 has no weight"):
        lm.Graph.from_edges(IDS, {1001: 1, 1002: 5})


def test_frames_give_the_same_optimum(graph):
    series = pd.Series(dict(graph.nodes(data="weight"))).sort_index()
    adjacency, edges = nx.to_pandas_adjacency(graph), nx.to_pandas_edgelist(graph)
    from_csv = pd.read_csv(io.StringIO(adjacency.to_csv()), index_col=0)
    beside = pd.DataFrame({"id": series.index, "Weight": series.to_numpy()})
    for frame in (adjacency, adjacency.iloc[:, ::-1], from_csv, edges, edges.assign(kind="x")):
        for weights in (series, series.to_frame("weights"), beside):
            result = lm.solve(frame, weights)
            assert result.weight == brute_force(graph) == series[list(result.vertices)].sum()
    assert lm.solve(pd.DataFrame(IDS, columns=["a", "b"])).vertices == {1001, 1003}


def test_a_column_that_may_choose_the_edges_is_not_silently_dropped():
    with pytest.warns(UserWarning, match="whatever its 'kinship'"):
        lm.solve(pd.DataFrame({"source": [1, 1], "target": [2, 3], "kinship": [0.25, 0]}))


def test_igraph_and_rustworkx_give_the_same_optimum(graph):
    source = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    assert lm.solve(source).vertices <= set(graph)
    assert lm.solve(source).weight == brute_force(graph)
    other = rustworkx.networkx_converter(graph, keep_attributes=True)
    other.remove_node(2)
    graph.remove_node(list(graph)[2])
    result = lm.solve(other)
    assert result.weight == brute_force(graph) == sum(other[v]["weight"] for v in result.vertices)


def test_numbers_as_payloads_are_not_silently_dropped():
    (graph := rustworkx.PyGraph()).add_nodes_from([5, 7])
    with pytest.warns(UserWarning, match="payloads"):
        assert lm.solve(graph).weight == 2
    assert lm.solve(graph, graph.nodes()).weight == 12


@pytest.mark.parametrize(
    ("source", "weights", "cause"),
    [
        (igraph.Graph([(0, 1)], directed=True), None, "directed"),
        (rustworkx.PyDiGraph(), None, "directed"),
        (pd.DataFrame({"a": [1, 2], "b": [2, 3], "kinship": [0.3, 0]}), None, "Select the rows"),
        (pd.DataFrame({"a": [1, 2, 3], "b": [2, None, 4]}), None, "row 1 lacks an end"),
        (pd.DataFrame([[0, 1], [1, 2]]), None, "could be an adjacency matrix or two edges"),
        (pd.DataFrame(0, list("abc"), list("abd")), None, "row 'c', but no such column"),
        (pd.DataFrame({"source": [1, 2], "target": ["2", "X"]}), None, "as a number and as text"),
        (pd.crosstab(pd.Series([0, 1, 2]), pd.Series([1, 2, 3])), None, "no such column"),
        (pd.DataFrame({"a": [1, 2, 3], "b": [2, 3, 4], "r": [5, 7, 2]}), None, "two columns"),
        (nx.path_graph(2), pd.Series([1, 2, 3], [0, 1, 1]), "1 has two weights"),
    ],
)
def test_doubtful_graphs_are_refused(source, weights, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.solve(source, weights)


def test_a_mapping_whose_keys_are_edges_is_no_adjacency_dict():
    assert lm.Graph.from_edges(nx.empty_graph(3).edges, n=3).n == 3
    for notes in ([], [3, 4], {"length": 2}, 1.5):
        assert lm.Graph.from_edges({(0, 1): notes}).edges().tolist() == [[0, 1]]
    assert lm.Graph.from_edges({(0, 1): [(0, 2)]}).labels == ((0, 1), (0, 2))


def test_adjacency_dicts_views_of_weights_and_arrays_of_two_rows():
    original = nx.relabel_nodes(nx.gnm_random_graph(9, 8, seed=1), lambda v: (v, 0))
    nx.set_node_attributes(original, {v: v[0] + 2 for v in original}, "weight")
    for lists in (nx.to_dict_of_lists(original), nx.to_dict_of_dicts(original), original.adj):
        assert nx.utils.graphs_equal(
            as_graph(lists, original.nodes("weight")).to_networkx(), original
        )
    graph = lm.Graph.from_edges({5: [7], 9: []}, [(5, 1), (7, 2), (9, 3)])
    assert (graph.labels, graph.m, graph.weights.tolist()) == ((5, 9, 7), 1, [1, 3, 2])
    assert lm.Graph.from_edges(np.array([[0, 1, 2], [1, 2, 3]])).edges().tolist() == [
        [0, 1],
        [1, 2],
        [2, 3],
    ]
    with pytest.raises(lm.InputError, match="neighbours of 'a' must be a collection"):
        lm.solve({"a": 3})
