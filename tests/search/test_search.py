"""The parts of the search that small graphs do not reach."""

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.search.tuned import tree
from lagrange_mwis.search.tuned.cover import NARROW
from lagrange_mwis.search.tuned.stack import MAX_DEPTH
from tests.cases import SEARCHES, UNAIDED
from tests.judges import by_milp, by_networkx


@pytest.mark.parametrize("quota", [0, 3000, 50_000])
@pytest.mark.parametrize("max_weight", [1, 100])
def test_pausing_anywhere_loses_no_node(monkeypatch, quota, max_weight):
    monkeypatch.setattr(tree, "SLICE", quota)
    monkeypatch.setattr(tree, "_SHORT_SLICE", quota)
    for seed in range(6):
        graph = lm.generators.gnp(70, 0.3, max_weight=max_weight, seed=seed)
        optimum = by_networkx(graph)
        for method in SEARCHES:
            result = lm.solve(graph, method=method, n_jobs=1 + seed % 3)
            assert result.weight == result.bound == optimum
            assert all(event.bound >= optimum for event in result.trace)


@pytest.mark.parametrize("max_weight", [1, 3, 1000])
def test_pruning_never_cuts_off_a_set_that_is_just_better(max_weight):
    """With a threshold one below the optimum, any bound that is too low shows."""
    random = np.random.default_rng(max_weight)
    for seed in range(120):
        n, p = int(random.integers(15, 45)), random.uniform(0.1, 0.6)
        graph = lm.generators.gnp(n, p, max_weight=max_weight, seed=seed)
        optimum = by_networkx(graph)
        for method in SEARCHES[:2]:
            run = lm.Run(graph, cutoff=lambda weight, least=optimum - 1: max(weight, least))
            method.run(graph, run)
            assert run.best_weight == run.bound == optimum


@pytest.mark.parametrize("max_weight", [1, 50])
def test_a_graph_too_wide_to_relabel_at_the_root(max_weight):
    sparse = lm.generators.gnp(NARROW + 100, 0.01, max_weight=max_weight)
    optimum = nx.max_weight_clique(sparse.to_networkx())[1]
    assert {lm.solve(sparse, problem="clique", method=m).weight for m in SEARCHES} == {optimum}


def test_a_set_deeper_than_the_stack():
    graph = lm.Graph.from_edges([(2 * k, 2 * k + 1) for k in range(MAX_DEPTH + 50)])
    result = lm.solve(graph, method=UNAIDED)
    assert (result.weight, result.status) == (MAX_DEPTH + 50, "optimal")


def test_conflicts_prove_what_a_clique_cover_cannot():
    """Each five-cycle needs three cliques but holds two vertices."""
    cycles = nx.disjoint_union_all([nx.cycle_graph(5)] * 40)
    result = lm.solve(cycles, method="clique-cover")
    assert (result.weight, result.nodes) == (80, 1)


@pytest.mark.parametrize("max_weight", [1, 200])
def test_local_search_comes_close_on_a_large_graph(max_weight):
    graph = lm.generators.gnp(2000, 0.0012, max_weight=max_weight)
    assert lm.solve(graph, method="local-search").weight >= 0.998 * by_milp(graph)


@pytest.mark.parametrize("max_weight", [1, 200])
def test_local_search_finds_the_optimum_of_a_dense_graph(max_weight):
    graph = lm.generators.gnp(90, 0.5, max_weight=max_weight)
    assert lm.solve(graph, method="local-search", n_jobs=2).weight == by_networkx(graph)
