"""Cliques, large sparse graphs, wide weights and time limits."""

import random
from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import islice

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis import enumeration
from lagrange_mwis.enumeration import heaviest, listing
from tests.cases import hard_graph
from tests.judges import by_milp


def weigher(weights):
    return lambda members: sum(Fraction(weights[v]) for v in members)


def heaviest_of(family, weights):
    best = max(map(weigh := weigher(weights), family))
    return [members for members in family if weigh(members) == best]


@pytest.mark.parametrize("seed", range(24))
def test_cliques_agree_with_networkx(seed):
    graph = nx.gnp_random_graph(seed, (0.1, 0.2, 0.6)[seed % 3], seed=seed)
    weights = random.Random(seed).choices(range(-1, 4), k=seed)
    family = [frozenset(), *map(frozenset, nx.enumerate_all_cliques(graph))]
    maximal = list(map(frozenset, nx.find_cliques(graph))) or [frozenset()]
    best, weigh, clique = heaviest_of(family, weights), weigher(weights), {"problem": "clique"}
    assert enumeration.count(graph, **clique) == len(family)
    assert dict(enumerate(enumeration.polynomial(graph, **clique))) == Counter(map(len, family))
    assert enumeration.core(graph, weights, **clique) == frozenset.intersection(*best)
    for found, expected in (
        (enumeration.sets(graph, **clique), family),
        (
            enumeration.sets(graph, size=2, **clique),
            [members for members in family if len(members) == 2],
        ),
        (enumeration.sets(graph, size=0, **clique), [frozenset()]),
        ((members for row in enumeration.rows(graph, **clique) for members in row), family),
        (enumeration.maximal_sets(graph, **clique), maximal),
        (enumeration.maximum_sets(graph, weights, **clique), best),
    ):
        assert Counter(found) == Counter(expected)
    for is_maximal, among in ((False, family), (True, maximal)):
        found = enumeration.best_sets(graph, 6, weights, maximal=is_maximal, **clique)
        assert list(map(weigh, found)) == sorted(map(weigh, among), reverse=True)[:6]
        assert len(set(found) & set(among)) == len(found)


def test_a_sparse_graph_with_hubs_needs_no_complement(monkeypatch):
    graph = nx.powerlaw_cluster_graph(3000, 5, 0.6, seed=1)
    graph.add_edges_from(nx.gnp_random_graph(150, 0.3, seed=1).edges)
    graph.add_edges_from(nx.complete_graph(range(200, 280)).edges)
    monkeypatch.setattr(lm.limits, "edges", 100_000)
    expected = Counter(map(frozenset, nx.find_cliques(graph)))
    assert Counter(enumeration.maximal_sets(graph, problem="clique")) == expected
    assert list(enumeration.maximum_sets(graph, problem="clique")) == [set(range(200, 280))]


@pytest.mark.parametrize("seed", range(30))
def test_branching_lists_each_set_once(seed, monkeypatch):
    monkeypatch.setattr(listing, "_FEW", seed % 2)
    monkeypatch.setattr(heaviest, "_SHALLOW", 1)
    monkeypatch.setattr(heaviest, "_REMEMBERED", 2)
    graph, draw = nx.gnm_random_graph(11, 8 + seed % 9, seed=seed), random.Random(seed)
    family = [frozenset(), *map(frozenset, nx.enumerate_all_cliques(nx.complement(graph)))]
    k = max(map(len, family)) - seed % 3
    assert Counter(enumeration.sets(graph, size=k)) == Counter(s for s in family if len(s) == k)
    assert Counter(enumeration.sets(graph, min_size=k)) == Counter(s for s in family if len(s) >= k)
    wide = [draw.lognormvariate(0, 6) for _ in range(3)]
    for values in ([1], [1, 2], wide, [10**25, 10**25 + 1, 2 * 10**25, 1], [1e30 / 7, 1 / 3]):
        weights = draw.choices(values, k=11)
        found = enumeration.maximum_sets(graph, weights)
        assert Counter(found) == Counter(heaviest_of(family, weights))


def test_large_sparse_graphs_give_their_first_sets():
    def sparse(n):
        return lm.Graph.from_edges(nx.gnm_random_graph(n, 1.4 * n, seed=0).edges, n=n)

    size = by_milp(graph := sparse(200))
    assert [len(members) for members in islice(enumeration.sets(graph, size=size), 3)] == [size] * 3
    size = by_milp(graph := sparse(1000))
    assert [len(members) for members in set(islice(enumeration.maximum_sets(graph), 3))] == [
        size
    ] * 3
    weights = np.random.default_rng(0).lognormal(size=1000)
    assert list(enumeration.maximum_sets(graph, weights)) == [lm.solve(graph, weights).vertices]
    first = np.array(list(next(enumeration.maximal_sets(graph := sparse(5000)))))
    assert np.setdiff1d(np.arange(5000), graph.neighbours(first)).tolist() == sorted(first)


@pytest.mark.parametrize(
    "function",
    [
        enumeration.sets,
        partial(enumeration.sets, size=90),
        enumeration.rows,
        enumeration.maximal_sets,
        enumeration.maximum_sets,
        enumeration.core,
        partial(enumeration.best_sets, k=3),
    ],
)
def test_a_time_limit_ends_each_listing(function):
    with pytest.raises(TimeoutError, match=r"within 0\.05 s"):
        sum(1 for _ in function(hard_graph(), time_limit=0.05))


def test_covers_are_refused():
    with pytest.raises(lm.InputError, match="lightest vertex cover"):
        enumeration.maximal_sets(nx.path_graph(3), problem="vertex-cover")
