import json
import math
import signal
from fractions import Fraction

import joblib
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.sensitivity import resolving
from tests.cases import conflict_graph, hard_graph, interval_lists, small_graphs
from tests.judges import brute_force, is_solution, total


def assert_matches_the_definition(found, graph, problem="independent-set"):
    optimum, chosen = brute_force(graph, problem), found.result.vertices
    assert found.complete
    assert (set(found.lower), set(found.upper)) == (chosen, set(graph) - chosen)
    for v, tolerance in (found.lower | found.upper).items():
        other = brute_force(graph, problem, **{"exclude" if v in chosen else "include": [v]})
        assert tolerance == type(tolerance)(optimum - other)
        taking_over = found.alternative(v)
        assert is_solution(graph, taking_over, problem)
        assert (total(graph, taking_over), v in taking_over) == (other, v not in chosen)


@pytest.mark.parametrize("problem", ["independent-set", "clique"])
@given(graph=small_graphs(max_vertices=8))
def test_any_graph(graph, problem):
    assert_matches_the_definition(lm.tolerances(graph, problem=problem), graph, problem)


@given(graph=small_graphs(), shape=st.sampled_from(["forest", "bipartite"]))
def test_forests_and_bipartite_graphs(graph, shape):
    graph.remove_edges_from([(u, v) for u, v in graph.edges if (u - v) % 2 == 0])
    if shape == "forest":
        graph.remove_edges_from(set(graph.edges) - set(nx.minimum_spanning_tree(graph).edges))
    found = lm.tolerances(graph)
    assert_matches_the_definition(found, graph)
    assert set(found.methods) <= {"forest", shape}


@pytest.mark.parametrize("touching", ["conflict", "compatible"])
@given(family=interval_lists())
def test_intervals_as_a_list_and_as_a_graph(touching, family):
    graph = conflict_graph(*family, touching)
    for found in (lm.tolerances(lm.Intervals(*family, touching=touching)), lm.tolerances(graph)):
        assert_matches_the_definition(found, graph)
        assert set(found.methods) <= {"forest", "interval"}


def mixed_graph(max_weight):
    parts = [
        lm.generators.bipartite(25, 25, 0.15, max_weight=max_weight),
        lm.generators.bipartite(20, 22, 0.6, max_weight=max_weight),
        lm.generators.interval(30, 0.4, max_weight=max_weight),
        lm.generators.gnp(40, 0.2, max_weight=max_weight),
        lm.generators.gnp(30, 0.03, max_weight=max_weight),
    ]
    return nx.disjoint_union_all([part.to_networkx() for part in parts])


@pytest.mark.parametrize("max_weight", [1, 3, 100])
def test_the_solution_holds_just_up_to_each_tolerance(max_weight):
    graph = mixed_graph(max_weight)
    found, weights = lm.tolerances(graph), dict(graph.nodes(data="weight"))
    assert set(found.methods) == {"forest", "bipartite", "interval", "solving-again"}
    for v in graph:
        least, most = found.weight_range(v)
        edge, outwards = (least, -1) if v in found.lower else (most, 1)
        assert abs(edge - weights[v]) == (found.lower | found.upper)[v]
        for step, holds in ((Fraction(-1, 4), True), (Fraction(1, 4), False)):
            if edge != weights[v] or not holds:
                changed = weights | {v: edge + outwards * step}
                kept_weight = sum(changed[u] for u in found.result.vertices)
                assert (lm.solve(graph, changed).weight == kept_weight) == holds


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_workers_agree_with_one_job(monkeypatch, backend):
    monkeypatch.setattr(resolving, "_FIRST_BATCH", 0)
    graph = lm.generators.gnp(60, 0.2, max_weight=100)
    with joblib.parallel_config(backend=backend):
        shared = lm.tolerances(graph, n_jobs=2)
    assert shared.rows() == lm.tolerances(graph).rows()


def as_range(tolerance):
    return tolerance if isinstance(tolerance, lm.Range) else (tolerance, tolerance)


def test_ctrl_c_leaves_ranges_around_the_truth(monkeypatch):
    graph, price, calls = lm.generators.gnp(60, 0.2, max_weight=100), resolving.price, []
    truth = lm.tolerances(graph)

    def pressing(*arguments):
        calls.append(1)
        if len(calls) == 5:
            signal.raise_signal(signal.SIGINT)
        return price(*arguments)

    monkeypatch.setattr(resolving, "price", pressing)
    found = lm.tolerances(graph)
    assert (found.interrupted, found.complete, len(calls)) == (True, False, 5)
    exact = truth.lower | truth.upper
    for v, tolerance in (found.lower | found.upper).items():
        assert as_range(tolerance)[0] <= exact[v] <= as_range(tolerance)[1]


@pytest.mark.parametrize("time_limit", [0, 0.1])
def test_without_a_proof_every_tolerance_may_be_zero(time_limit):
    found = lm.tolerances(hard_graph(), time_limit=time_limit)
    assert (found.result.status, found.complete) == ("time-limit", False)
    assert all(low == 0 < high for low, high in (found.lower | found.upper).values())


def test_rows_come_most_fragile_first_and_are_plain():
    found = lm.tolerances(nx.path_graph([(0, 1), "b", 7]), np.array([1.5, 4, -1]))
    assert [tuple(row.values()) for row in found.rows()] == [
        ((0, 1), False, 1.5, 2.5, 2.5, -math.inf, 4.0),
        ("b", True, 4.0, 2.5, 2.5, 1.5, math.inf),
        (7, False, -1.0, 3.5, 3.5, -math.inf, 2.5),
    ]
    document = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert (document["format_version"], document["vertices"][0]["vertex"]) == (1, [0, 1])


def test_bad_arguments_are_refused():
    with pytest.raises(lm.InputError, match="'z' is not a vertex"):
        lm.tolerances(nx.path_graph(3)).weight_range("z")
    with pytest.raises(lm.InputError, match="lightest vertex cover"):
        lm.tolerances(nx.path_graph(3), problem="vertex-cover")
    with pytest.raises(lm.InputError, match="their own weights"):
        lm.tolerances(lm.Intervals([(0, 1)]), [2])


@pytest.mark.filterwarnings("ignore:The weights span")
def test_rounded_weights_give_ranges_where_the_rounding_shows():
    found = lm.tolerances(nx.path_graph(3), [10**30, 2 * 10**30 + 1, 10**30 + 5])
    assert not found.complete
    assert all(low <= 4 <= high for low, high in found.lower.values())
    found = lm.tolerances(nx.path_graph(3), [0.1, 1 / 3, 1000.0])
    assert found.complete
    assert 0.1 - 1e-12 < found.lower[0] <= 0.1
