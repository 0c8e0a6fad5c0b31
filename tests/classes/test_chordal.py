import random
import re
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import lagrange_mwis as lm
from tests.cases import chordal_graphs, small_graphs
from tests.judges import brute_force, by_networkx, is_solution, total

ATLAS = nx.graph_atlas_g()[1:]


def random_graphs(count):
    return [nx.gnp_random_graph(8 + i % 25, 0.05 + i % 9 / 10, seed=i) for i in range(count)]


def is_elimination_order(graph, order):
    later = ([u for u in order[i:] if graph.has_edge(u, v)] for i, v in enumerate(order))
    return all(is_solution(graph, clique, "clique") for clique in later)


def test_recognition_gives_a_perfect_order_or_a_chordless_cycle():
    for graph in ATLAS + random_graphs(200):
        assert lm.Chordal.accepts(graph) == nx.is_chordal(graph)
        if nx.is_chordal(graph):
            order = lm.Chordal.elimination_order(graph)
            assert sorted(order) == sorted(graph)
            assert is_elimination_order(graph, order)
            continue
        with pytest.raises(lm.InputError, match="not chordal") as refusal:
            lm.solve(graph, method="chordal")
        cycle = [int(v) for v in re.search(r"\d+(-\d+)+", str(refusal.value))[0].split("-")]
        assert len(set(cycle)) == len(cycle) == graph.subgraph(cycle).size() >= 4
        assert nx.is_path(graph, [*cycle, cycle[0]])


def test_a_long_cycle_is_shortened_in_the_message():
    with pytest.raises(lm.InputError, match=r"-\.\.\. \(1,000 vertices\) is a chordless cycle"):
        lm.solve(nx.cycle_graph(1000), method="chordal")


@pytest.mark.parametrize("problem", ["independent-set", "clique", "vertex-cover"])
@given(graph=chordal_graphs())
def test_frank_matches_brute_force(graph, problem):
    result = lm.solve(graph, method="chordal", problem=problem)
    assert total(graph, result.vertices) == brute_force(graph, problem)
    assert result.status == "optimal"


@given(graph=chordal_graphs())
def test_a_clique_problem_may_have_a_chordal_complement(graph):
    complement = nx.complement(graph)
    complement.add_nodes_from(graph.nodes(data=True))
    result = lm.solve(complement, method="chordal", problem="clique")
    assert total(graph, result.vertices) == brute_force(graph)


@given(graph=chordal_graphs().filter(lambda graph: len(graph) > 2))
def test_forced_and_forbidden_vertices(graph):
    result = lm.solve(graph, method="chordal", include=[1], exclude=[2])
    assert total(graph, result.vertices) == brute_force(graph, include=[1], exclude=[2])


@given(graph=chordal_graphs())
def test_the_clique_cover_proves_the_optimum(graph):
    cover = lm.Chordal.clique_cover(graph)
    assert all(is_solution(graph, clique, "clique") and charge > 0 for clique, charge in cover)
    assert sum(charge for _, charge in cover) == pytest.approx(brute_force(graph), rel=1e-12)
    for v, weight in graph.nodes(data="weight"):
        assert sum(charge for clique, charge in cover if v in clique) >= float(weight) * (1 - 1e-12)


def test_interval_graphs_match_networkx():
    for seed in range(10):
        graph = lm.generators.interval(40, 0.4, max_weight=50, seed=seed)
        assert lm.solve(graph, method="chordal").weight == by_networkx(graph)


def test_the_chordal_subgraph_is_maximal():
    for graph in ATLAS[::5] + random_graphs(60):
        kept = lm.Chordal.maximal_subgraph(graph)
        assert is_elimination_order(graph, kept)
        assert not any(nx.is_chordal(graph.subgraph([*kept, v])) for v in graph if v not in kept)


def test_ties_go_to_the_highest_degree_among_the_unvisited():
    for graph in random_graphs(60):
        left, taken = set(graph), []
        found = lm.Chordal.maximal_subgraph(graph)[::-1]
        while left:
            v = max(
                sorted(left),
                key=lambda v: ([graph.has_edge(u, v) for u in taken], len(left & set(graph[v]))),
            )
            left.remove(v)
            if all(graph.has_edge(*pair) for pair in combinations(set(graph[v]) & set(taken), 2)):
                taken.append(v)
        assert found == taken


@given(graph=small_graphs())
def test_a_prepared_method_refuses_what_is_not_chordal(graph):
    if not len(graph) or nx.is_chordal(graph):
        weights = np.array([random.Random(v).randint(-2, 9) for v in graph], np.int64)
        assert lm.Pricer(graph, "chordal").solve(weights).weight == lm.solve(graph, weights).weight
    else:
        with pytest.raises(lm.InputError, match="chordless cycle"):
            lm.Pricer(graph, "chordal")
