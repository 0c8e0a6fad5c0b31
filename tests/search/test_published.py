"""What sets the published rules apart. tests/test_methods.py compares each with brute force."""

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.search.published.rules import RULES
from tests.cases import hard_graph
from tests.judges import by_networkx


def search(graph, rule, **options):
    return lm.solve(graph, method=lm.CliqueCover(rule, **options))


@pytest.mark.parametrize("max_weight", [1, 3, 100])
@pytest.mark.parametrize(("n", "p"), [(30, 0.1), (64, 0.4), (65, 0.6), (130, 0.8)])
def test_every_rule_and_selection_matches_networkx(n, p, max_weight):
    graph = lm.generators.gnp(n, p, max_weight=max_weight, seed=n)
    optimum = by_networkx(graph)
    for rule in RULES:
        for options in ({"selection": "best-first"}, {"selection": "depth-first"}):
            result = search(graph, rule, **options)
            assert (result.weight, result.status) == (optimum, "optimal")
        assert search(graph, rule, local_search=True).weight == optimum


@pytest.mark.parametrize("max_weight", [1, 10, 1000])
@pytest.mark.parametrize("seed", range(4))
def test_b_and_babel_visit_the_same_nodes(max_weight, seed):
    graph = lm.generators.gnp(70, 0.1 * (seed + 1), max_weight=max_weight, seed=seed)
    b, babel = search(graph, "b"), search(graph, "babel")
    assert b.nodes == babel.nodes > 1
    assert b.vertices == babel.vertices


def test_b_takes_real_weights_and_ignores_their_scale():
    graph = lm.generators.gnp(60, 0.2, max_weight=10)
    assert search(graph.with_weights(1000 * graph.weights), "b").nodes == search(graph, "b").nodes
    real = graph.with_weights(np.random.default_rng(0).random(60))
    assert search(real, "b").vertices == search(real, "babel").vertices == lm.solve(real).vertices


def test_the_rules_rank_as_in_the_dissertation():
    graphs = [lm.generators.gnp(80, 0.3, max_weight=10, seed=seed) for seed in range(5)]
    ranking = ["b", "a", "greedy", "modified-chordal", "chordal"]
    nodes = [sum(search(graph, rule).nodes for graph in graphs) for rule in ranking]
    assert nodes == sorted(set(nodes))


def test_a_chordal_complement_is_closed_at_the_root():
    graph = lm.generators.interval(80, 0.3, max_weight=20).complement()
    result = search(graph, "chordal")
    assert (result.nodes, result.weight) == (1, by_networkx(graph))


def test_best_first_keeps_to_its_memory_limit():
    graph = lm.generators.gnp(130, 0.2)
    free, tight = search(graph, "a"), search(graph, "a", memory_limit=0.01)
    assert free.weight == tight.weight == lm.solve(graph).weight
    assert tight.stats["open_node_bytes"] < 200_000 < free.stats["open_node_bytes"]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("time_limit", [0, 0.05])
def test_a_time_limit_leaves_a_set_and_a_bound(rule, time_limit):
    result = lm.solve(hard_graph(), method=lm.CliqueCover(rule), time_limit=time_limit)
    assert result.status == "time-limit"
    assert 0 < result.weight < result.bound


def test_a_lagrangian_subsolver_uses_its_own_rule():
    graph = lm.generators.gnp(60, 0.3, max_weight=10)
    weak, strong = (
        lm.solve(graph, method=lm.Lagrangian(lm.CliqueCover(rule)))
        for rule in ("carraghan-pardalos", "b")
    )
    assert weak.weight == strong.weight == by_networkx(graph)
    assert weak.nodes > 3 * strong.nodes


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rule": "bable"}, "Did you mean 'babel'"),
        ({"selection": "best-first"}, "searches depth-first"),
        ({"rule": "a", "selection": "widest"}, "Unknown selection"),
        ({"rule": "a", "memory_limit": -1}, "memory_limit"),
        ({"rule": "a"}, "at most 5,000 vertices"),
    ],
)
def test_bad_options_and_large_graphs_are_refused(options, message):
    with pytest.raises(lm.InputError, match=message):
        lm.solve(nx.path_graph(5001), method=lm.CliqueCover(**options))
