import networkx as nx
import pytest

import lagrange_mwis as lm
from tests.cases import hard_graph
from tests.judges import by_milp, by_networkx


def union(graphs):
    return nx.disjoint_union_all([graph.to_networkx() for graph in graphs])


def test_components_add_up():
    parts = [lm.generators.gnp(10 + 3 * k, 0.3, max_weight=20, seed=k) for k in range(15)]
    result = lm.solve(union(parts), n_jobs=2)
    assert result.weight == result.bound == sum(map(by_networkx, parts))
    assert result.stats["components"] == nx.number_connected_components(union(parts))


def test_interleaved_components():
    graph = lm.generators.geometric(1500, 0.022, max_weight=100)
    assert lm.solve(graph).weight == by_milp(graph)


@pytest.mark.parametrize("gap", [0.01, 0.1, 0.3])
def test_a_gap_is_for_the_whole_graph(gap):
    parts = [lm.generators.gnp(40, 0.2, max_weight=99, seed=k) for k in range(5)]
    result = lm.solve(union(parts), gap=gap)
    assert (
        result.weight <= sum(map(by_networkx, parts)) <= result.bound <= result.weight * (1 + gap)
    )


def test_a_hard_component_does_not_starve_the_others():
    result = lm.solve(union([hard_graph(), hard_graph()]), time_limit=0.2)
    assert result.status == "time-limit"
    assert 0.4 < sum(v < 500 for v in result.vertices) / len(result.vertices) < 0.6


def test_a_component_beyond_the_search_needs_a_time_limit():
    graph = lm.generators.gnp(45_000, 2e-4, max_weight=9)
    with pytest.raises(lm.InputError, match="time limit"):
        lm.solve(graph)
    result = lm.solve(graph, time_limit=0.5)
    assert result.status == "time-limit"
    assert 0 < result.weight < result.bound
