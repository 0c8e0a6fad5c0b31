from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from tests.judges import by_networkx


def graphs_with_points(count):
    """Small graphs, each with a point that meets its edge inequalities and little else."""
    random = np.random.default_rng(0)
    for seed in range(count):
        graph = nx.gnp_random_graph(int(random.integers(5, 11)), random.uniform(0.2, 0.6), seed)
        point = dict(
            enumerate(random.choice([0, 0.3, 0.35, 0.4, 0.45, 0.5, 0.5, 0.6, 1], len(graph)))
        )
        for u, v in graph.edges:
            point[v] = min(point[v], 1 - point[u])
        yield graph, point


FAMILIES = [lm.cuts.clique, lm.cuts.odd_cycle, lm.cuts.rank, lm.cuts.local, lm.cuts.zero_half]


@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_every_cut_is_violated_and_holds_for_all_independent_sets(family):
    found = 0
    for graph, point in graphs_with_points(400):
        maximal_sets = list(nx.find_cliques(nx.complement(graph)))
        for coefficients, upper in family(graph, point):
            assert sum(c * point[v] for v, c in coefficients.items()) > upper
            assert max(sum(coefficients.get(v, 0) for v in s) for s in maximal_sets) <= upper
            found += 1
    assert found > (30 if family is lm.cuts.zero_half else 200)  # It needs tight rows.


@pytest.mark.parametrize("family", ["local", "zero-half"])
def test_cuts_at_the_points_of_a_relaxation_hold_for_all_independent_sets(family):
    weighted = 0
    for seed in range(25):
        graph = lm.generators.gnp(28, 0.15 + seed / 100, max_weight=9, seed=seed)
        maximal_sets = list(nx.find_cliques(nx.complement(graph.to_networkx())))
        for coefficients, upper in lm.formulations.clique(graph).relax(cuts=family).cuts:
            assert max(sum(coefficients.get(v, 0) for v in s) for s in maximal_sets) <= upper
            weighted += max(coefficients.values()) > 1
    assert weighted > 5


def test_local_cuts_on_a_whole_small_graph_reach_the_optimum():
    for seed in range(10):
        graph = lm.generators.gnp(14, 0.35, max_weight=20, seed=seed)
        bound = lm.formulations.edge(graph).relax(cuts="local").bound
        assert bound == pytest.approx(by_networkx(graph), rel=0.01)


def test_zero_half_cuts_reach_the_blossoms_of_a_matching():
    line_graph = nx.line_graph(nx.complete_graph(7))
    relaxed = lm.formulations.clique(line_graph, cliques="maximal").relax(cuts="zero-half")
    assert relaxed.bounds[0] == pytest.approx(3.5)
    assert relaxed.bound < 3.5


def test_odd_cycles_are_separated_exactly():
    outcomes = []
    for graph, point in graphs_with_points(400):
        odd = (cycle for cycle in nx.simple_cycles(graph) if len(cycle) % 2)
        outcomes.append(any(sum(point[v] for v in c) > len(c) // 2 + 1e-4 for c in odd))
        assert bool(lm.cuts.odd_cycle(graph, point)) == outcomes[-1]
    assert 50 < sum(outcomes) < 350


def test_rank_cuts_reach_an_antihole_that_the_others_miss():
    antihole, point = nx.complement(nx.cycle_graph(7)), [1 / 3] * 7
    assert not lm.cuts.clique(antihole, point) + lm.cuts.odd_cycle(antihole, point)
    assert lm.cuts.rank(antihole, point) == [lm.Cut(dict.fromkeys(range(7), 1), 2)]


def test_each_round_lowers_the_bound_and_none_passes_the_optimum():
    graph = lm.generators.gnp(50, 0.25, max_weight=20)
    model = lm.formulations.edge(graph)
    relaxed = model.relax(cuts=["clique", lm.cuts.odd_cycle, "rank"])
    assert (np.diff(relaxed.bounds) < 1e-6).all()
    assert by_networkx(graph) - 1e-6 <= relaxed.bound < 0.8 * relaxed.bounds[0]
    assert len(relaxed.duals) == model.n_constraints + len(relaxed.cuts)
    assert len(model.relax(cuts="clique", max_rounds=2).bounds) == 3


def triangles(graph, point):
    plain = graph.to_networkx()
    for trio in combinations(point, 3):
        if all(plain.has_edge(*pair) for pair in combinations(trio, 2)):
            yield lm.Cut(dict.fromkeys(trio, 1), 1)


def test_a_separator_of_ones_own():
    graph = nx.complete_graph("abcdef")
    assert lm.formulations.edge(graph).relax(cuts=triangles).bound == pytest.approx(2)

    seen = []
    method = lm.BranchAndCut(cuts=lambda graph, point: seen.append(set(point)))
    assert lm.solve(nx.cycle_graph("abcde"), [3] * 4 + [2], method=method).weight == 6
    assert seen[0] == set("abcde")


@pytest.mark.parametrize("size", [1e-10, 1e16])
def test_a_cut_of_any_scale(size):
    cut = lm.Cut(dict.fromkeys(range(5), size), 2 * size)
    model = lm.formulations.edge(nx.cycle_graph(5))
    assert model.relax(lambda graph, point: cut).bound == pytest.approx(2)


@pytest.mark.parametrize("point", [[0.5], {7: 0.5}, [2, 0, 0], [np.nan, 0, 0]])
def test_a_bad_point_is_refused(point):
    with pytest.raises(lm.InputError):
        lm.cuts.clique(nx.path_graph(3), point)
