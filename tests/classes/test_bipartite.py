import random
import re
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import lagrange_mwis as lm
from tests.cases import small_graphs
from tests.judges import brute_force, by_milp, total

METHODS = [lm.Bipartite(), lm.Bipartite("tree"), lm.Bipartite("tree", p=1, q=1)]
methods = pytest.mark.parametrize("method", METHODS, ids=str)


@methods
@given(graph=small_graphs(max_vertices=11))
def test_it_matches_brute_force(method, graph):
    graph.remove_edges_from([(u, v) for u, v in graph.edges if (u % 3 == 0) == (v % 3 == 0)])
    result = lm.solve(graph, method=method)
    assert (total(graph, result.vertices), result.status) == (brute_force(graph), "optimal")


@pytest.mark.parametrize("max_weight", [1, 2, 100])
@pytest.mark.parametrize("p", [0.5, 0.1, 10 / 150, 50 / 150, 2 / 150])
def test_tree_flow_and_a_milp_agree_on_the_papers_families(p, max_weight):
    graph = lm.generators.bipartite(150, 150, p, max_weight=max_weight, seed=max_weight)
    results = [lm.solve(graph, method=method) for method in METHODS]
    assert {result.weight for result in results} == {optimum := by_milp(graph)}
    assert all(event.bound >= optimum for result in results for event in result.trace)
    assert results[1].stats["exchanges"] > 0


def test_the_tie_rule_gives_the_optimum_with_most_of_the_first_side():
    for seed in range(40):
        graph = lm.generators.bipartite(5, 5, 0.4, max_weight=2, seed=seed)
        if nx.is_connected(connected := graph.to_networkx()):
            favoured = lm.solve(graph.with_weights(10 * graph.weights + (np.arange(10) < 5)))
            assert lm.solve(connected, method=lm.Bipartite("tree")).vertices == favoured.vertices


def test_any_other_graph_is_refused_with_an_odd_cycle():
    for graph in nx.graph_atlas_g()[1::3]:
        assert lm.Bipartite.accepts(graph) == nx.is_bipartite(graph)
        if not nx.is_bipartite(graph):
            with pytest.raises(lm.InputError, match="not bipartite") as refusal:
                lm.solve(graph, method="bipartite")
            cycle = [int(v) for v in re.search(r"\d+(-\d+)+", str(refusal.value))[0].split("-")]
            assert len(set(cycle)) == len(cycle)
            assert len(cycle) % 2
            assert nx.is_path(graph, [*cycle, cycle[0]])


@methods
def test_a_time_limit_leaves_a_set_and_a_bound(method):
    graph = lm.generators.bipartite(3000, 3000, 0.002, max_weight=100)
    result = lm.solve(graph, method=method, time_limit=0)
    assert result.status == "time-limit"
    assert 0 < result.weight <= lm.solve(graph).weight < result.bound


@methods
def test_the_heaviest_antichain_matches_networkx(method):
    for seed in range(80):
        draw, order = random.Random(seed), nx.DiGraph()
        names = draw.sample("abcdefghij", seed % 11)
        order.add_nodes_from((v, {"weight": draw.randint(-1, 6) / 2}) for v in sorted(names))
        order.add_edges_from(pair for pair in combinations(names, 2) if draw.random() < 0.25)
        result, antichains = method.heaviest_antichain(order), list(nx.antichains(order))
        assert (
            result.weight
            == result.bound
            == max(total(order, antichain) for antichain in antichains)
        )
        assert result.vertices in map(set, antichains)


def test_an_antichain_takes_the_largest_weights_and_a_reflexive_order():
    order = nx.MultiDiGraph([(0, 1), (0, 1), (0, 2), (1, 1)])
    found = lm.Bipartite().heaviest_antichain(order, [2**61 - 4, 2**60, 2**60 - 1])
    assert (found.vertices, found.status) == ({1, 2}, "optimal")


def test_bad_orders_and_options_are_refused():
    with pytest.raises(lm.InputError, match="a-b-c is a cycle"):
        lm.Bipartite().heaviest_antichain(nx.cycle_graph("abc", nx.DiGraph))
    with pytest.raises(lm.InputError, match="must be a NetworkX DiGraph"):
        lm.Bipartite().heaviest_antichain(nx.path_graph(3))
    with pytest.raises(lm.InputError, match="Did you mean 'tree'"):
        lm.Bipartite("trees")
    with pytest.raises(lm.InputError, match="q must be"):
        lm.Bipartite("tree", q=0)
