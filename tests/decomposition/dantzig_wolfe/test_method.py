from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import joblib
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.decomposition.dantzig_wolfe import method, pricers, tree
from tests.cases import PUBLISHED, small_graphs
from tests.judges import brute_force, by_networkx, total


@dataclass(frozen=True)
class ByNetworkx(lm.Method):
    calls: list = field(default_factory=list)

    def run(self, graph, run):
        self.calls.append(graph.n)
        other = nx.complement(nx.convert_node_labels_to_integers(graph.to_networkx()))
        nx.set_node_attributes(other, dict(enumerate(graph.weights.tolist())), "weight")
        vertices, weight = nx.max_weight_clique(other)
        run.offer(vertices)
        run.conclude(weight)


PRICERS = ["auto", "chordal", "clique-cover", *PUBLISHED, "milp", lm.Milp(solver="scip")]
OPTIONS = [
    {},
    {"linking": "edge"},
    {"warm_start": False},
    {"stabilisation": 0},
    {"stabilisation": 0.9},
    {"heuristic_pricing": True},
    {"columns_per_round": 1},
    {"early_stopping": False},
    {"separate_cliques": False},
    {"column_pool": False},
    {"probing": False},
]


@pytest.fixture
def unaided(monkeypatch):
    """Without the first sets, the tree has to find each optimum as well as prove it."""
    first = tree.sets_through_each_vertex
    monkeypatch.setattr(method.LocalSearcher, "search_until", lambda *_: None)
    monkeypatch.setattr(tree, "sets_through_each_vertex", lambda graph: first(graph) & False)
    monkeypatch.setattr(tree, "greedy_set", lambda _, point: (point > 0.99).nonzero()[0])


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("pricer", [*PRICERS, ByNetworkx()], ids=str)
@pytest.mark.parametrize("partition", ["metis", "chordal", "listed"])
@settings(max_examples=15)
@given(graph=small_graphs())
def test_every_partition_and_pricer_matches_brute_force(partition, pricer, graph):
    if partition == "listed":
        partition = [list(graph)[k::3] for k in range(3)]
    result = lm.solve(graph, method=lm.BranchAndPrice(partition, pricer=pricer))
    assert total(graph, result.vertices) == brute_force(graph)
    assert (result.status, result.tolerance) == ("optimal", 0)


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("layout", [{"parts": 2}, {"parts": 5}, {"partition": "chordal"}], ids=str)
def test_every_option_matches_networkx(options, layout):
    for max_weight in (1, 50):
        graph = lm.generators.gnp(45, 0.25, max_weight=max_weight, seed=len(str(options)))
        result = lm.solve(graph, method=lm.BranchAndPrice(**layout, **options))
        assert (result.weight, result.status) == (optimum := by_networkx(graph), "optimal")
        assert all(event.weight <= optimum <= event.bound for event in result.trace)


@pytest.mark.parametrize("options", OPTIONS[1:], ids=str)
def test_every_option_changes_the_work(options):
    graph = lm.generators.gnp(75, 0.3)
    usual, changed = (
        lm.solve(graph, method=lm.BranchAndPrice(**keywords)) for keywords in ({}, options)
    )
    assert usual.weight == changed.weight
    assert usual.stats != changed.stats


@given(graph=small_graphs(), parts=st.sampled_from([1, 2, 9, 50]))
def test_any_number_of_parts_works(graph, parts):
    result = lm.solve(graph, method=lm.BranchAndPrice(parts=parts))
    assert total(graph, result.vertices) == brute_force(graph)


def test_the_pricer_sees_only_parts_and_at_every_node():
    graph, pricer = lm.generators.gnp(40, 0.3), ByNetworkx()
    result = lm.solve(graph, method=lm.BranchAndPrice(parts=4, pricer=pricer))
    assert result.weight == by_networkx(graph)
    assert len(pricer.calls) > result.nodes > 1
    assert min(pricer.calls) < max(pricer.calls) <= 11


@pytest.mark.parametrize("backend", ["threading", "loky"])
def test_slow_parts_are_priced_in_parallel(monkeypatch, backend):
    monkeypatch.setattr(pricers, "_WORTH_SHARING", 0)
    graph = lm.generators.gnp(40, 0.3, max_weight=9)
    with joblib.parallel_config(backend=backend):
        result = lm.solve(graph, method=lm.BranchAndPrice(parts=3), n_jobs=2)
    assert result.weight == by_networkx(graph)
    assert result.stats["parallel_rounds"] == result.stats["pricing_rounds"] > 0


def test_a_partition_is_of_the_callers_labels_whatever_is_fixed():
    graph, method = nx.cycle_graph("abcdefg"), lm.BranchAndPrice([set("abc"), set("defg"), set()])
    weights = dict(zip("abcdefg", [3, 0, 2, -1, 4, 5, 1], strict=True))
    assert lm.solve(graph, weights, method=method, include=["a"]).vertices == set("acf")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"partition": [["a", "b"], ["d"]]}, "misses vertex 'c'"),
        ({"partition": [["a", "b", "c"], ["d", "b"]]}, "repeats vertex 'b'"),
        ({"partition": [["a", "b", "c", "d"], ["e"]]}, "names 'e'"),
        ({"partition": [0, 0, 1, 1]}, "0 is not a set of vertices"),
        ({"partition": [["a", "b", "c", "d"]], "pricer": "chordal"}, "chordless cycle"),
        ({"partition": "metsi"}, "Did you mean 'metis'"),
        ({"partition": "chordal", "parts": 2}, "parts is for"),
        ({"parts": 0}, "parts must be"),
        ({"pricer": "local-search"}, "must be an exact method"),
        ({"stabilisation": 1}, "below 1"),
        ({"probing": "yes"}, "probing must be"),
    ],
)
def test_bad_options_are_refused_by_name(options, message):
    with pytest.raises(lm.InputError, match=message):
        lm.solve(nx.cycle_graph("abcd"), method=lm.BranchAndPrice(**options))


def test_a_pricer_that_cheats_is_caught():
    class Everything(lm.Method):
        def run(self, graph, run):
            run.offer(range(graph.n))

    with pytest.raises(RuntimeError, match="not independent"):
        lm.solve(nx.cycle_graph(11), method=lm.BranchAndPrice(pricer=Everything()))


@pytest.mark.parametrize("seed", range(10))
def test_parts_chosen_by_structure_are_the_blocks(seed):
    blocks = nx.disjoint_union_all([nx.complement(nx.cycle_graph(9))] * 8)
    blocks.add_edges_from(nx.gnm_random_graph(72, 30, seed).edges)
    graph = lm.Graph.from_edges(blocks.edges)
    result = lm.solve(graph, method=lm.BranchAndPrice("auto"))
    assert (result.weight, result.nodes) == (lm.solve(graph, method="milp").weight, 1)
    parts = lm.formulations.dantzig_wolfe(graph, partition="auto").parts
    assert all(len({v // 9 for v in part}) * 9 == len(part) for part in parts)


def test_threads_share_the_method():
    method = lm.BranchAndPrice(parts=3)
    graphs = [lm.generators.gnp(35, 0.2, max_weight=9, seed=seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda graph: lm.solve(graph, method=method).weight, graphs)
        assert list(found) == list(map(by_networkx, graphs))
