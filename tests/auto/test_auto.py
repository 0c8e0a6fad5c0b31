import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.auto import plan, scheduler, tuning
from lagrange_mwis.auto.contenders import branch_and_reduce
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import covering_cliques
from lagrange_mwis.runs.steps import finish
from lagrange_mwis.search.orbital import orbital_branches
from lagrange_mwis.search.symmetry import Symmetry
from tests.cases import hard_graph
from tests.judges import by_milp, by_networkx, by_recursion, is_solution

GENERATE = lm.generators


def union(graphs):
    return nx.disjoint_union_all([graph.to_networkx() for graph in graphs])


def weighted(graph, max_weight, seed=0):
    edges = nx.convert_node_labels_to_integers(graph).edges
    weights = np.random.default_rng(seed).integers(1, max_weight + 1, len(graph))
    return lm.Graph.from_edges(edges, weights)


def closers(result):
    return {part["method"] for part in result.stats["parts"]}


@pytest.fixture
def unreduced(monkeypatch):
    monkeypatch.setattr(plan, "GENTLE_RULES", ())
    monkeypatch.setattr(plan, "RULES", ())


@pytest.fixture
def work_as_time(monkeypatch, fake_time):
    """Time passes only by the work that contenders count, so a limit ends each run at one point."""
    record = scheduler._Entry.record

    def record_and_advance(entry, work):
        record(entry, work)
        fake_time.advance(work / 1e9)

    monkeypatch.setattr(scheduler._Entry, "record", record_and_advance)


@pytest.mark.parametrize("max_weight", [1, 5, 200])
@pytest.mark.parametrize("seed", range(12))
def test_auto_matches_the_search_and_a_milp(seed, max_weight):
    n, options = 40 + 14 * seed, {"max_weight": max_weight, "seed": seed}
    for graph in (
        GENERATE.gnp(n, 3.5 / n, **options),
        GENERATE.geometric(n, 1.6 / n**0.5, **options),
        GENERATE.bipartite(n // 2, n // 2, 12 / n, **options),
    ):
        result = lm.solve(graph)
        assert result.weight == result.bound == by_milp(graph)
        assert all(event.weight <= result.weight <= event.bound for event in result.trace)
    for graph in (
        GENERATE.gnp(n, 0.05 + seed / 50, **options),
        GENERATE.regular(100, 5, **options),
    ):
        assert (
            lm.solve(graph, n_jobs=1 + seed % 2).weight
            == lm.solve(graph, method="clique-cover").weight
        )


def test_components_add_up():
    parts = [GENERATE.gnp(10 + 5 * k, 0.4, max_weight=20, seed=k) for k in range(15)]
    result = lm.solve(graph := union(parts), n_jobs=2)
    assert result.weight == result.bound == sum(map(by_networkx, parts))
    left = sum(part["vertices"] for part in result.stats["parts"])
    assert 0 < left == len(graph) - sum(result.stats["presolve"].values())


def test_a_graph_out_of_cache_is_renumbered_and_lifted():
    graph = GENERATE.geometric(1500, 0.022, max_weight=100)
    edges = np.concatenate([graph.edges() + 1500 * k for k in range(40)])
    copies = lm.Graph.from_edges(edges, np.tile(graph.weights, 40))
    assert lm.solve(copies).weight == 40 * by_milp(graph)


@pytest.mark.usefixtures("unreduced")
@pytest.mark.parametrize(
    ("graph", "closer"),
    [
        (GENERATE.bipartite(60, 70, 0.1, max_weight=2**40), "bipartite"),
        (weighted(nx.grid_2d_graph(12, 12), 1), "bipartite"),
        (GENERATE.interval(100, 0.3, max_weight=50), "chordal"),
    ],
)
def test_classes_are_recognised(graph, closer):
    result = lm.solve(graph)
    assert (result.weight, closers(result)) == (
        lm.solve(graph, method="clique-cover").weight,
        {closer},
    )


@pytest.mark.parametrize("seed", range(6))
def test_branch_and_reduce_splits_what_falls_apart(monkeypatch, seed):
    monkeypatch.setattr(tuning, "REDUCE_LEAF", 30)
    parts = [GENERATE.regular(50, 16, max_weight=1 + seed**2, seed=seed + k) for k in range(3)]
    graph = union(parts)
    graph.add_node("hub", weight=2)
    graph.add_edges_from(("hub", v) for v in range(0, 150, 2))
    graph = lm.Graph.from_edges(
        nx.convert_node_labels_to_integers(graph).edges, [w for _, w in graph.nodes(data="weight")]
    )
    run, split = lm.Run(graph), []

    def solve_part(part, part_run):
        split.append(part.n)
        return plan.solve_component(part, part_run)

    finish(branch_and_reduce.branch_and_reduce(graph, run, solve_part))
    assert run.best_weight == run.bound == lm.solve(graph, method="clique-cover").weight
    assert is_solution(graph.to_networkx(), run.best.tolist())
    assert split


@pytest.mark.parametrize("max_weight", [1, 100, 2**50])
def test_the_dual_comes_close_to_the_clique_relaxation(max_weight):
    for p, excess in ((0.005, 1.02), (0.03, 1.02), (0.3, 1.1)):
        graph = GENERATE.gnp(200, p, max_weight=max_weight)
        dual = CliqueDual(graph, finish(covering_cliques(graph)))
        finish(dual.steps())
        optimum = lm.formulations.clique(graph).relax().bound
        assert optimum * (1 - 1e-9) - 1 < dual.bound < excess * optimum


def test_orbits_are_those_of_networkx():
    for graph in nx.graph_atlas_g()[1::7]:
        sample = weighted(graph, 1 + len(graph.edges) % 2)
        same = nx.isomorphism.categorical_node_match("weight", 1)
        maps = list(
            nx.isomorphism.GraphMatcher(*[sample.to_networkx()] * 2, same).isomorphisms_iter()
        )
        assert Symmetry(sample, 10**9).orbits().tolist() == [min(m[v] for m in maps) for v in graph]


@pytest.mark.parametrize(
    "graph",
    [
        weighted(nx.circulant_graph(27, [1, 5, 8]), 1),
        weighted(nx.petersen_graph(), 1),
        GENERATE.johnson(7, 3, 4).complement(),
        GENERATE.hamming(5, 3)
        .complement()
        .with_weights([1 + v.bit_count() % 3 for v in range(32)]),
    ],
)
def test_an_orbital_branch_holds_an_optimum(graph):
    values = []
    for chosen, candidates in orbital_branches(graph, 10**8)[0]:
        rest = graph.with_weights(graph.weights * np.isin(np.arange(graph.n), candidates))
        weight, vertices = by_recursion(rest)
        assert is_solution(graph.to_networkx(), [*chosen, *set(vertices) & set(candidates)])
        values.append(weight + graph.weights[chosen].sum())
    assert len(values) > 1
    assert max(values) == by_recursion(graph)[0]


def test_symmetry_proves_a_published_code_size():
    assert lm.solve(GENERATE.johnson(10, 4, 4), problem="clique").weight == 30


@pytest.mark.parametrize("max_weight", [1, 100])
@pytest.mark.parametrize("seed", range(5))
def test_sparse_cliques_match_networkx_without_a_complement(monkeypatch, seed, max_weight):
    monkeypatch.setattr(tuning, "SPARSE_CLIQUE_DENSITY", 1)
    for graph in (
        GENERATE.gnp(100, seed / 8, max_weight=max_weight, seed=seed),
        GENERATE.geometric(300, 0.1, max_weight=max_weight, seed=seed),
    ):
        result = lm.solve(graph, problem="clique")
        assert result.weight == result.bound == nx.max_weight_clique(graph.to_networkx())[1]
        assert all(event.weight <= result.weight <= event.bound for event in result.trace)
        assert closers(result) == {"representatives"}


def test_a_clique_is_found_where_no_complement_would_fit():
    edges = np.concatenate((GENERATE.gnp(100_000, 5e-5).edges(), GENERATE.gnp(9, 1).edges() * 999))
    result = lm.solve(lm.Graph.from_edges(edges, n=100_000), problem="clique")
    assert (result.vertices, result.status) == (set(range(0, 8000, 999)), "optimal")


@pytest.mark.parametrize("gap", [0.01, 0.1, 0.3])
def test_a_gap_is_for_the_whole_graph(gap):
    parts = [GENERATE.gnp(40, 0.3, max_weight=99, seed=k) for k in range(5)]
    result = lm.solve(union(parts), gap=gap)
    optimum = sum(map(by_networkx, parts))
    assert result.weight <= optimum <= result.bound <= result.weight * (1 + gap)


@pytest.mark.usefixtures("work_as_time")
def test_a_hard_component_does_not_starve_the_others():
    result = lm.solve(union([hard_graph(), hard_graph()]), time_limit=0.3)
    assert (result.status, closers(result)) == ("time-limit", {None})
    assert 0.4 < sum(v < 500 for v in result.vertices) / len(result.vertices) < 0.6


@pytest.mark.usefixtures("fake_time")  # or a slow machine would break off the first bound
def test_a_graph_beyond_the_search_gets_a_set_and_the_dual_bound():
    graph = GENERATE.gnp(45_000, 2e-4, max_weight=9)
    quick = lm.solve(graph, time_limit=0)
    result = lm.solve(graph, callback=lambda event: event.bound < 0.93 * quick.bound)
    assert result.status == "interrupted"
    assert quick.weight < result.weight < result.bound < 0.93 * quick.bound


def with_a_hub(graph, weight):
    spokes = np.column_stack((np.arange(graph.n), np.full(graph.n, graph.n)))
    return lm.Graph.from_edges(np.vstack((graph.edges(), spokes)), np.append(graph.weights, weight))


@pytest.mark.usefixtures("work_as_time")
def test_a_heavy_hub_does_not_make_a_graph_look_shallow():
    graph = GENERATE.geometric(3000, 0.035, max_weight=199)
    optimum = lm.solve(graph).weight
    assert lm.solve(with_a_hub(graph, optimum * 99 // 100)).weight == optimum
    result = lm.solve(with_a_hub(GENERATE.gnp(45_000, 2e-4), 18_000), time_limit=0.05)
    assert (result.weight, result.status) == (18_000, "time-limit")


def test_many_open_components_restart_and_are_counted_once(monkeypatch):
    monkeypatch.setattr(tuning, "TURN_PER_VERTEX", 100)
    monkeypatch.setattr(tuning, "LONG_TURN", 0)
    blocks = [GENERATE.gnp(130, 0.15, max_weight=9, seed=k) for k in range(8)]
    result = lm.solve(graph := union(blocks))
    assert result.weight == sum(lm.solve(block, method="clique-cover").weight for block in blocks)
    left = sum(part["vertices"] for part in result.stats["parts"])
    assert left == len(graph) - sum(result.stats["presolve"].values())
    assert None not in closers(result)
