import math

import networkx as nx
import pytest

import lagrange_mwis as lm
from lagrange_mwis.graphs import generators

RANDOM = [
    (generators.gnp, (40, 0.3)),
    (generators.regular, (40, 3)),
    (generators.geometric, (40, 0.2)),
    (generators.bipartite, (15, 25, 0.3)),
    (generators.interval, (40, 0.2)),
]


@pytest.mark.parametrize(("generator", "arguments"), RANDOM)
def test_the_seed_decides_the_graph(generator, arguments):
    a, b, c = (generator(*arguments, max_weight=3, seed=seed) for seed in (1, 1, 2))
    assert nx.utils.graphs_equal(a.to_networkx(), b.to_networkx())
    assert a.edges().tolist() != c.edges().tolist()
    assert (a.n, set(a.weights)) == (40, {1, 2, 3})


def test_gnp_has_the_expected_edges():
    assert [generators.gnp(n, p).m for n, p in [(0, 1), (1, 1), (30, 0), (30, 1)]] == [0, 0, 0, 435]
    assert generators.gnp(400, 0.25).m == pytest.approx(19_950, rel=0.03)


@pytest.mark.parametrize("degree", [0, 4, 27])
def test_regular(degree):
    assert set(generators.regular(30, degree).degrees()) == {degree}


def test_geometric_has_the_expected_degree():
    degree = generators.geometric(5000, 0.02).degrees().mean()
    assert degree == pytest.approx(5000 * math.pi * 0.02**2, rel=0.06)


def test_bipartite():
    edges = generators.bipartite(3, 4, 1).edges().tolist()
    assert edges == [[u, v] for u in range(3) for v in range(3, 7)]


def test_interval_graphs_are_chordal_and_free_of_asteroidal_triples():
    graph = generators.interval(30, 0.3).to_networkx()
    assert nx.is_chordal(graph)
    assert nx.is_at_free(graph)


def test_codes_have_the_sizes_of_the_dimacs_graphs():
    graphs = [generators.hamming(8, 4), generators.johnson(8, 4, 4), generators.johnson(16, 2, 4)]
    assert [(g.n, g.m) for g in graphs] == [(256, 20_864), (70, 1855), (120, 5460)]


@pytest.mark.parametrize(
    ("generator", "arguments"),
    [
        (generators.gnp, (-1, 0.5)),
        (generators.gnp, (5, 1.5)),
        (generators.gnp, (10**6, 0.5)),
        (generators.regular, (5, 3)),
        (generators.hamming, (40, 2)),
        (generators.johnson, (4, 5, 2)),
    ],
)
def test_impossible_requests(generator, arguments):
    with pytest.raises(lm.InputError):
        generator(*arguments)
