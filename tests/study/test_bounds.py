import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lagrange_mwis as lm
from tests.cases import EXACT_WEIGHTS, small_graphs
from tests.judges import brute_force


@given(
    graph=small_graphs(EXACT_WEIGHTS[:4]).filter(len),
    problem=st.sampled_from(["independent-set", "clique"]),
)
@settings(max_examples=30)
def test_every_bound_is_one(graph, problem):
    found = {row["formulation"]: row["bound"] for row in lm.bounds(graph, problem=problem)}
    assert min(found.values()) >= brute_force(graph, problem) - 1e-6
    assert found["edge"] + 1e-6 >= found["clique"] >= found["clique with cuts"] - 1e-6


def test_known_bounds_and_sizes():
    pair = nx.disjoint_union(nx.cycle_graph(5), nx.complete_graph(4))
    table = lm.bounds(pair, partitions={"own": [range(5), range(5, 9)], "one": 1}).to_pandas()
    table = table.set_index("formulation")
    names = ["edge", "clique", "clique with cuts", "dantzig-wolfe, own", "dantzig-wolfe, one"]
    assert list(table.bound[names]) == pytest.approx([4.5, 3.5, 3, 3, 3])
    assert list(table.constraints[names[:3]]) == [11, 6, 7]


@pytest.mark.parametrize("heavy", [10**10, 10**13])
def test_a_heavy_vertex_hides_no_light_one(heavy):
    table = lm.bounds(nx.path_graph(3), [heavy, 1, 1])
    assert min(row["bound"] for row in table) >= heavy + 1


def test_one_partition_may_stand_alone():
    assert lm.bounds(nx.path_graph(4), partitions=[{0, 1}, {2, 3}])[-1]["bound"] == 2


def test_a_model_that_is_too_large_gets_a_note(monkeypatch):
    monkeypatch.setattr(lm.limits, "memory_bytes", 100_000)
    rows = {row["formulation"]: row for row in lm.bounds(nx.cycle_graph(50), partitions=[])}
    assert (rows["edge"]["bound"], rows["representatives"]["bound"]) == (25, None)
    assert "limit" in rows["representatives"]["note"]


def test_a_bad_partition_is_refused():
    with pytest.raises(lm.InputError, match="misses vertex 2"):
        lm.bounds(nx.path_graph(3), partitions=[[[0], [1]]])
