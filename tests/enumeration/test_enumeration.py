import math
import operator
import random
import tracemalloc
from collections import Counter
from itertools import combinations, islice, permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis import enumeration
from lagrange_mwis.enumeration import counting, heaviest, splitting
from tests.cases import hard_graph, small_graphs
from tests.judges import brute_force, is_solution, total

RANDOM = [nx.gnp_random_graph(8 + seed % 7, 0.1 + seed % 8 / 10, seed=seed) for seed in range(60)]
GRAPHS = [*nx.graph_atlas_g(), *RANDOM]
EXAMPLE = nx.Graph([(1, 2), (3, 4), (1, 4), (1, 5), (2, 4), (4, 5)])


def all_sets(graph):
    return [frozenset(), *map(frozenset, nx.enumerate_all_cliques(nx.complement(graph)))]


def by_size(family):
    sizes = Counter(map(len, family))
    return [sizes[k] for k in range(max(sizes) + 1)]


def test_everything_agrees_with_brute_force():
    for number, graph in enumerate(GRAPHS):
        family = all_sets(graph)
        terms, k = by_size(family), number % 5
        assert (enumeration.count(graph), enumeration.polynomial(graph)) == (len(family), terms)
        largest = [subset for subset in family if len(subset) == len(terms) - 1]
        maximal = [
            subset for subset in family if all(v in subset or subset & set(graph[v]) for v in graph)
        ]
        for found, expected in (
            (enumeration.sets(graph), family),
            (enumeration.sets(graph, size=k), [subset for subset in family if len(subset) == k]),
            (
                enumeration.sets(graph, min_size=k),
                [subset for subset in family if len(subset) >= k],
            ),
            (enumeration.maximum_sets(graph), largest),
            (enumeration.maximal_sets(graph), maximal),
        ):
            assert Counter(found) == Counter(expected)
        assert enumeration.core(graph) == frozenset.intersection(*largest)
        assert lm.solve(graph, method="rows").weight == len(terms) - 1


@given(graph=small_graphs(), data=st.data())
def test_rows_partition_the_sets_and_know_their_members(graph, data):
    order, family = data.draw(st.none() | st.permutations(list(graph))), all_sets(graph)
    rows = list(enumeration.rows(graph, order=order))
    assert Counter(member for row in rows for member in row) == Counter(family)
    for row in rows:
        members = list(row)
        assert (row.size, row.polynomial) == (len(members), by_size(members))
        assert {subset for subset in family if subset in row} == set(members)
        assert row.heaviest in members
        assert total(graph, row.heaviest) == max(total(graph, subset) for subset in members)


def test_the_example_of_the_paper():
    rows = list(enumeration.rows(EXAMPLE, order=range(1, 6)))
    assert sorted(row.size for row in rows) == [1, 3, 3, 4]
    assert {"(a, 0, 0, 0, b\u0304)", "(0, 1, 2, 0, 2)"} <= set(map(str, rows))
    assert enumeration.polynomial(EXAMPLE) == [1, 5, 4, 1]


def test_the_row_that_the_published_formula_undercounts():
    graph = nx.empty_graph(range(1, 14))
    graph.add_edges_from([(2, 3), (5, 6), (5, 7), (5, 8), (9, 10), (11, 12), (11, 13)])
    symbols = np.array([-3, -1, -2, -3, -4, 4, 4, 4, -4, 8, -4, 10, 10], np.int32)
    row = enumeration.Row(lm.presolve(graph, rules=[]).kernel, symbols)
    assert str(row).replace("\u0304", "") == "(2, 0, 1, 2, a1, b1, b1, b1, a2, b2, a3, b3, b3)"
    assert row.polynomial[8] == 17 == len(list(row.members(8, 8)))


@given(graph=small_graphs())
def test_weighted_optima_and_their_core(graph):
    optimum = brute_force(graph)
    best = [subset for subset in all_sets(graph) if total(graph, subset) == optimum]
    assert Counter(enumeration.maximum_sets(graph)) == Counter(best)
    assert enumeration.core(graph) == frozenset.intersection(*best)


@given(graph=small_graphs(), offset=st.sampled_from([-(10**40), -1, -0.125, 0, 1, 10**40]))
def test_a_set_above_k_or_proof_that_there_is_none(graph, offset):
    k = brute_force(graph) + lm.graphs.weights.exact_value(offset)
    found = lm.Rows.set_above(graph, k)
    assert found is None if offset >= 0 else is_solution(graph, found) and total(graph, found) > k


def test_published_counts():
    fibonacci = [1, 1]
    for n in range(1, 150):
        fibonacci.append(sum(fibonacci[-2:]))
        assert enumeration.count(nx.path_graph(n)) == fibonacci[n + 1]
        if n > 2:
            assert enumeration.count(nx.cycle_graph(n)) == fibonacci[n] + fibonacci[n - 2]
    assert enumeration.count(nx.grid_2d_graph(8, 8)) == 660_647_962_955
    assert enumeration.count(nx.grid_2d_graph(12, 12)) == 162_481_813_349_792_588_536_582_997
    assert enumeration.polynomial(nx.path_graph(99)) == [math.comb(100 - k, k) for k in range(51)]


@pytest.mark.parametrize("few", [0, 3, 99])
def test_rows_and_branching_count_as_elimination_does(monkeypatch, few):
    graphs = [lm.generators.gnp(26 + 2 * seed, 0.45 - seed / 30, seed=seed) for seed in range(6)]
    graphs.append(nx.complete_bipartite_graph(70, 90))
    expected = [enumeration.polynomial(graph) for graph in graphs[:-1]]
    expected.append([math.comb(70, k) * (k > 0) + math.comb(90, k) for k in range(91)])
    monkeypatch.setattr(counting, "_TABLE_BYTES", 10_000)
    monkeypatch.setattr(counting, "_FEW", few)
    assert [enumeration.polynomial(graph) for graph in graphs] == expected
    assert splitting.TALLY_LIMIT < 70


def test_listings_across_word_boundaries_match_networkx():
    graph = lm.generators.gnp(140, 0.6).to_networkx()
    maximal = set(map(frozenset, nx.find_cliques(nx.complement(graph))))
    assert Counter(enumeration.maximal_sets(graph)) == Counter(maximal)
    alpha = max(map(len, maximal))
    largest = Counter(subset for subset in maximal if len(subset) == alpha)
    assert Counter(enumeration.maximum_sets(graph)) == largest
    assert Counter(enumeration.sets(graph, size=alpha)) == largest


def test_optima_of_components_multiply_without_being_stored(monkeypatch):
    monkeypatch.setattr(heaviest, "_REMEMBERED", 4)
    graph = nx.disjoint_union_all([nx.cycle_graph(5), nx.complete_graph(3), nx.cycle_graph(7)])
    assert len(found := list(enumeration.maximum_sets(graph))) == len(set(found)) == 5 * 3 * 7


@pytest.mark.parametrize("name", ["sets", "maximal_sets", "maximum_sets"])
def test_memory_does_not_grow_with_the_sets(name):
    found = getattr(enumeration, name)(nx.disjoint_union_all([nx.complete_graph(3)] * 30))
    next(found)
    tracemalloc.start()
    assert sum(1 for _ in islice(found, 20_000)) == 20_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5_000_000


def test_distinct_representatives_count_the_permanent():
    for seed in range(20):
        matrix = np.random.default_rng(seed).random((6, 6)) < 0.6
        permanent = sum(matrix[range(6), columns].all() for columns in permutations(range(6)))
        found = list(enumeration.representatives(map(np.flatnonzero, matrix), operator.ne))
        assert len(found) == len(set(found)) == permanent


def test_linear_extensions():
    for seed in range(10):
        draw, order = random.Random(seed), nx.empty_graph(6, nx.DiGraph)
        order.add_edges_from(pair for pair in combinations(range(6), 2) if draw.random() < 0.3)

        def fits(earlier, later, order=order):
            return not nx.has_path(order, later, earlier)

        found = enumeration.representatives([order] * 6, fits)
        assert sorted(map(list, found)) == sorted(nx.all_topological_sorts(order))


def test_intersecting_contexts():
    contexts = [["120", "211", "201"], ["112", "020", "102"], ["212", "100"]]

    def meet(*rows):
        return not any({"0", "1"} <= set(column) for column in zip(*rows, strict=True))

    expected = [rows for rows in product(*contexts) if meet(*rows)]
    assert sorted(enumeration.representatives(contexts, meet)) == sorted(expected) != []


def test_degenerate_systems():
    assert list(enumeration.representatives([], operator.ne)) == [()]
    assert list(enumeration.representatives([[1], []], operator.ne)) == []
    assert list(enumeration.representatives([[1], [1]], operator.ne)) == []
    assert list(enumeration.representatives([[1, 1], [2]], operator.ne)) == [(1, 2)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: enumeration.sets(EXAMPLE, size=-1), "size must be"),
        (lambda: enumeration.sets(EXAMPLE, size=1, min_size=1), "not both"),
        (lambda: enumeration.rows(EXAMPLE, order=[1]), "neither 2 nor 4"),
        (lambda: enumeration.maximal_sets([1, 2]), "Expected a Graph"),
        (lambda: enumeration.core(nx.path_graph(2), [10**25, 10**25 + 1]), "62 bits"),
        (lambda: enumeration.representatives([1], operator.ne), "collections"),
        (lambda: lm.Rows.set_above(EXAMPLE, math.nan), "k is unusable"),
    ],
)
def test_bad_input_is_refused_before_any_iteration(call, message):
    with pytest.raises(lm.InputError, match=message):
        call()


def test_a_time_limit_raises_instead_of_guessing():
    with pytest.raises(TimeoutError):
        enumeration.count(hard_graph(), time_limit=0.05)
    with pytest.raises(TimeoutError):
        lm.Rows.set_above(hard_graph(), 6500, time_limit=0.05)


def test_no_set_is_above_a_float_optimum():
    for seed in range(30):
        graph = lm.generators.gnp(10, 0.3).with_weights(np.random.default_rng(seed).random(10))
        optimum = lm.solve(graph).weight
        assert lm.Rows.set_above(graph, optimum) is None
        assert lm.Rows.set_above(graph, optimum * (1 - 1e-15))
