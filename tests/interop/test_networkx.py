import signal
import subprocess
import sys
from functools import partial
from itertools import chain

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networkx import approximation

import lagrange_mwis as lm
from lagrange_mwis.interop import backend, get_info

OURS = {"backend": "lagrange_mwis"}
LABELS = [3, "a", (0, 1), 0, frozenset("b"), 2.5, -7, 1]


@st.composite
def graphs(draw, kinds=(nx.Graph,)):
    """Small graphs with mixed labels, self-loops, repeated edges and weights of either sign."""
    graph = draw(st.sampled_from(kinds))()
    for label in LABELS[: draw(st.integers(0, len(LABELS)))]:
        graph.add_node(label, weight=draw(st.integers(-2, 9)))
    if graph:
        ends = st.sampled_from(list(graph))
        graph.add_edges_from(draw(st.lists(st.tuples(ends, ends), max_size=30)))
    return graph


def is_clique(graph, vertices):
    return all(graph.has_edge(u, v) for u in vertices for v in vertices if u != v)


def clique_number(graph):
    return nx.max_weight_clique(graph, None)[1]


@given(graphs([nx.Graph, nx.MultiGraph]), st.sampled_from(["weight", None]))
def test_the_heaviest_clique_weighs_what_networkx_finds(graph, weight):
    clique, total = nx.max_weight_clique(G=graph, weight=weight, **OURS)
    assert (type(clique), type(total)) == (list, int)
    assert is_clique(graph, clique)
    assert total == sum(graph.nodes[v].get(weight, 1) for v in clique)
    assert total == nx.max_weight_clique(graph, weight)[1]


@given(graphs([nx.Graph, nx.MultiGraph]), st.none() | st.lists(st.sampled_from(LABELS), max_size=2))
def test_the_maximal_cliques_are_those_of_networkx(graph, nodes):
    def outcome(cliques):
        try:
            return sorted((type(clique).__name__, sorted(map(repr, clique))) for clique in cliques)
        except ValueError:
            return "no clique"

    assert outcome(nx.find_cliques(graph, nodes, **OURS)) == outcome(nx.find_cliques(graph, nodes))


@settings(max_examples=60)
@given(graphs())
def test_the_approximations_become_exact(graph):
    clique, independent = approximation.ramsey_R2(graph, **OURS)
    assert clique == approximation.max_clique(graph, **OURS)
    assert independent == approximation.maximum_independent_set(graph, **OURS)
    assert len(clique) == approximation.large_clique_size(graph, **OURS)
    for found, host in (clique, graph), (independent, nx.complement(graph)):
        assert type(found) is set
        assert is_clique(host, found)
        assert len(found) == clique_number(host)

    largest, removed = approximation.clique_removal(graph, **OURS)
    assert largest == independent
    for clique in removed:
        assert is_clique(graph, clique)
        assert len(clique) == clique_number(graph)
        graph.remove_nodes_from(clique)
    assert not graph


@given(graphs([nx.Graph, nx.DiGraph, nx.MultiDiGraph]), st.sampled_from(["weight", "cost", None]))
def test_the_cover_is_the_lightest_of_all(graph, weight):
    def total(vertices):
        return sum(graph.nodes[v].get(weight, 1) for v in vertices)

    subsets = [set()]
    for v in graph:
        subsets += [subset | {v} for subset in subsets]
        if graph.degree(v) % 2:
            graph.nodes[v]["cost"] = graph.degree(v) / 4
    covers = [subset for subset in subsets if all(subset & {u, v} for u, v in graph.edges())]
    cover = approximation.min_weighted_vertex_cover(graph, weight, **OURS)
    assert type(cover) is set
    assert cover in covers
    assert total(cover) == min(map(total, covers))


def test_a_weight_changed_in_place_is_seen_and_nothing_warns():
    graph = nx.empty_graph(2)
    nx.set_node_attributes(graph, {0: 1, 1: 2}, "weight")
    assert nx.max_weight_clique(graph, **OURS) == ([1], 2)
    graph.nodes[0]["weight"] = 3
    assert nx.max_weight_clique(graph, **OURS) == ([0], 3)
    assert len(list(chain(nx.find_cliques(graph, **OURS), nx.find_cliques(graph, **OURS)))) == 4


@pytest.mark.filterwarnings("ignore:.*round")
def test_weights_that_we_would_round_are_left_to_networkx(monkeypatch):
    graph = nx.cycle_graph(9)
    nx.set_node_attributes(graph, {v: pow(7, 99 + v, 3**90) for v in graph}, "weight")
    with pytest.raises(NotImplementedError):
        nx.max_weight_clique(graph, **OURS)
    expected = nx.max_weight_clique(graph)
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["lagrange_mwis"])
    assert nx.max_weight_clique(graph) == expected


def test_ctrl_c_returns_no_unproved_set(monkeypatch):
    press = partial(lm.solve, callback=lambda _: signal.raise_signal(signal.SIGINT))
    monkeypatch.setattr(lm, "solve", press)
    with pytest.raises(KeyboardInterrupt):
        approximation.maximum_independent_set(nx.gnp_random_graph(300, 0.1, seed=0), **OURS)


def test_networkx_documents_each_function():
    for name, notes in get_info()["functions"].items():
        function = getattr(approximation, name, None) or getattr(nx, name)
        assert hasattr(backend, name)
        assert notes["additional_docs"] in function.__doc__


def python(*arguments):
    ended = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def test_other_uses_of_networkx_load_nothing_heavy():
    program = """
import sys, networkx as nx
nx.config.backend_priority.algos = ["lagrange_mwis"]
nx.is_connected(nx.path_graph(3))
print(*sys.modules)
"""
    loaded = set(python("-W", "error", "-c", program).split())
    assert "lagrange_mwis.interop.backend" in loaded
    assert not loaded & {"numba", "numpy", "scipy"}


def test_networkx_own_tests_pass(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NETWORKX_TEST_BACKEND", "lagrange_mwis")
    monkeypatch.setenv("NETWORKX_FALLBACK_TO_NX", "True")
    modules = ["tests.test_clique", "tests.test_max_weight_clique"] + [
        f"approximation.tests.test_{name}" for name in ("clique", "ramsey", "vertex_cover")
    ]
    report = python(
        *("-m", "pytest", "-p", "no:cacheprovider", "--pyargs"),
        *(f"networkx.algorithms.{module}" for module in modules),
    )
    assert " passed" in report


def test_an_approximation_that_networkx_is_asked_for_stays_its_own(monkeypatch):
    graph = nx.gnp_random_graph(40, 0.2, seed=0)
    expected = approximation.maximum_independent_set(graph)
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["lagrange_mwis"])
    assert len(approximation.maximum_independent_set(graph)) > len(expected)
    assert approximation.maximum_independent_set(graph, backend="networkx") == expected
