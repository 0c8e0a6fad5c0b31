from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.enumeration import best
from tests.cases import PROBLEMS, small_graphs
from tests.judges import is_solution, total


@pytest.mark.parametrize("shallow", [50, -1])
@given(
    graph=small_graphs(max_vertices=8),
    problem=st.sampled_from(PROBLEMS),
    k=st.sampled_from([0, 1, 2, 7, 40]),
    maximal=st.booleans(),
)
def test_the_best_sets_are_those_of_brute_force(monkeypatch, shallow, graph, problem, k, maximal):
    monkeypatch.setattr(best, "_SHALLOW", shallow)
    subsets = (
        frozenset(members)
        for size in range(len(graph) + 1)
        for members in combinations(graph, size)
    )
    sets, is_cover = (
        {members for members in subsets if is_solution(graph, members, problem)},
        problem == PROBLEMS[2],
    )
    if maximal:
        sets = {s for s in sets if not any(t < s if is_cover else t > s for t in sets)}
    found = lm.enumeration.best_sets(graph, k, maximal=maximal, problem=problem)
    assert len(set(found) & sets) == len(found)
    weights = sorted((total(graph, members) for members in sets), reverse=not is_cover)
    assert [total(graph, members) for members in found] == weights[:k]


@pytest.mark.parametrize("maximal", [False, True])
def test_many_sets_of_a_larger_graph(monkeypatch, maximal):
    graph = lm.generators.gnp(70, 0.6, max_weight=20).to_networkx()
    listing = nx.find_cliques if maximal else nx.enumerate_all_cliques
    weights = sorted(
        (total(graph, members) for members in listing(nx.complement(graph))), reverse=True
    )
    found = lm.enumeration.best_sets(graph, 300, maximal=maximal)
    assert [total(graph, members) for members in found] == weights[:300]
    assert len(set(found)) == 300


def test_a_long_path_goes_through_presolve():
    found = lm.enumeration.best_sets(nx.path_graph(201), 3)
    assert list(map(len, found)) == [101, 100, 100]
