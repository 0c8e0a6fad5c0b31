"""Each kind of reasoning gives a proof that the checkers accept, of the judge's optimum."""

import gzip
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.certificates import cliques, conflicts, search
from tests.cases import PROBLEMS, chordal_graphs, side_by_side, small_graphs
from tests.certificates.judging import certified
from tests.judges import brute_force, by_milp, by_networkx, by_recursion

GENERAL = ["auto", "clique-cover", "branch-and-cut"]


@pytest.mark.parametrize("method", [*GENERAL, lm.BranchAndCut(cuts=())])
@settings(max_examples=80)
@given(graph=small_graphs(), problem=st.sampled_from(PROBLEMS), data=st.data())
def test_small_graphs_with_any_weights_and_fixed_vertices(path, method, graph, problem, data):
    fixed = data.draw(st.lists(st.sampled_from([*graph, None]), max_size=3, unique=True))
    include, exclude = set(fixed[:1]) - {None}, set(fixed[1:]) - {None}
    if (optimum := brute_force(graph, problem, include, exclude)) is not None:
        result, ends = certified(path, graph, problem, include, exclude, method=method)
        assert ends == (optimum, optimum)
        assert result.method == getattr(method, "name", method)


@pytest.mark.parametrize("method", GENERAL)
@pytest.mark.parametrize("max_weight", [1, 4, 1000])
@pytest.mark.parametrize("density", [0.15, 0.3, 0.6])
def test_graphs_that_need_branching(path, method, max_weight, density):
    graph = lm.generators.gnp(42, density, max_weight=max_weight, seed=max_weight)
    optimum, total = by_recursion(graph)[0], graph.weights.sum()
    assert certified(path, graph, method=method)[1] == (optimum, optimum)
    assert certified(path, graph, "vertex-cover", method=method)[0].bound == total - optimum


@pytest.mark.parametrize("method", GENERAL[1:])
@pytest.mark.parametrize("seed", range(4))
def test_weights_that_floats_cannot_tell_apart(path, method, seed):
    graph = lm.generators.gnp(30, 0.15, max_weight=9, seed=seed)
    graph = graph.with_weights(graph.weights + 2**56)
    assert certified(path, graph, method=method)[1] == (by_recursion(graph)[0],) * 2


@settings(max_examples=40)
@given(graph=chordal_graphs())
def test_chordal_graphs(path, graph):
    assert certified(path, graph, method="chordal")[1] == (brute_force(graph),) * 2


@pytest.mark.parametrize("seed", range(3))
def test_bipartite_graphs(path, seed):
    graph = lm.generators.bipartite(60, 50, 0.05, max_weight=30, seed=seed)
    result, ends = certified(path, graph, method="bipartite")
    assert ends == (by_milp(graph),) * 2
    assert result.stats["certificate"]["reasoning"] == ["bipartite"]


def test_odd_cycles_with_chords_need_no_branching(path):
    graph = nx.disjoint_union(nx.cycle_graph(31), nx.cycle_graph(9))
    graph.add_edge(0, 3)
    result, ends = certified(path, graph, method="branch-and-cut")
    assert (ends, result.nodes) == ((19, 19), 1)


def test_each_component_gets_the_reasoning_that_suits_it(path):
    ring = lm.Graph.from_edges(nx.cycle_graph(1001).edges)
    pieces = [
        lm.generators.gnp(30, 0.4, max_weight=9),
        lm.generators.bipartite(9, 9, 0.4, max_weight=9),
        lm.generators.interval(25, 0.3, max_weight=9),
        lm.generators.gnp(3, 0),
    ]
    result, ends = certified(path, side_by_side([ring, *pieces]))
    assert ends == (500 + sum(map(by_networkx, pieces)),) * 2
    reasoning = {"bipartite", "chordal", "clique-bound", "clique-cover", "branch-and-cut"}
    assert set(result.stats["certificate"]["reasoning"]) == reasoning | {"components"}


def test_a_search_that_fills_many_batches_and_forgets_its_cliques(path, monkeypatch):
    monkeypatch.setattr(cliques, "_MOST_SLOTS", 64)
    graph = lm.generators.gnp(185, 0.5, max_weight=50)
    ends = certified(packed := path.with_suffix(".gz"), graph, method="clique-cover")[1]
    assert ends == (by_networkx(graph),) * 2
    assert len(gzip.decompress(packed.read_bytes())) > 2**21


def test_a_clique_whose_derivation_fills_many_batches(path):
    assert certified(path, lm.generators.gnp(300, 0), "clique")[1] == (1, 1)


@pytest.mark.parametrize("limit", [(search, "_CONFLICT_ENTRIES", 0), (conflicts, "_SATURATED", 2)])
def test_a_node_does_without_conflicts_that_it_cannot_write(path, monkeypatch, limit):
    graph = lm.generators.gnp(42, 0.2, max_weight=100)
    nodes = certified(path, graph, method="clique-cover")[0].nodes
    monkeypatch.setattr(*limit)
    result, ends = certified(path, graph, method="clique-cover")
    assert ends == (by_recursion(graph)[0],) * 2
    assert result.nodes > nodes


def test_each_clique_is_derived_once(path):
    certified(path, lm.generators.gnp(60, 0.6, max_weight=50), method="clique-cover")
    steps = [line.split(maxsplit=1)[-1] for line in path.read_text().splitlines()]
    lefts = [step.partition("{")[0].split()[3::2] for step in steps if _is_clique(step)]
    assert len(lefts) == len(set(map(frozenset, lefts))) > 100


def _is_clique(step):
    return step.startswith("L 1 ") and "rnd" in step and step.endswith(" -1")


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("n", [0, 1, 5])
def test_graphs_without_edges(path, problem, n):
    graph = nx.empty_graph(n)
    assert certified(path, graph, problem)[1] == (brute_force(graph, problem),) * 2


def test_any_labels(path):
    labels = ["a b", "%", 1, "1", (0, "x"), "", "OBJ", "é\n"]
    graph = nx.Graph(pair for i, pair in enumerate(combinations(labels, 2)) if i % 3)
    assert certified(path, graph, exclude=["1"])[1] == (brute_force(graph, exclude=["1"]),) * 2
    assert "x_a%20b" in path.read_text().split()


def test_a_callers_branching_rule(path):
    graph, asked = lm.generators.gnp(42, 0.3), []
    method = lm.BranchAndCut(cuts=(), branching=lambda graph, point: asked.append(1) or min(point))
    assert certified(path, graph, method=method)[0].bound == by_recursion(graph)[0]
    assert asked


def test_runs_repeat(path):
    graph, texts = lm.generators.gnp(70, 0.2, max_weight=9), []
    for n_jobs in (1, 2):
        lm.solve(
            graph.with_weights(np.round(graph.weights / 7, 3)), certificate=path, n_jobs=n_jobs
        )
        texts.append(path.read_bytes())
    assert texts[0] == texts[1]


@pytest.mark.parametrize("problem", ["independent-set", "vertex-cover"])
def test_weights_that_are_all_zero_leave_one_end_of_the_range_open(problem, tmp_path):
    graph, path = lm.Graph.from_edges([(0, 1), (1, 2)], weights=[0, 0, 0]), tmp_path / "proof.vipr"
    assert certified(path, graph, problem)[1] == (0, 0)
    assert "inf" in path.read_text()
