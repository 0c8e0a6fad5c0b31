import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import lagrange_mwis as lm
from lagrange_mwis.reductions import store
from lagrange_mwis.reductions.reducer import RULES
from tests.cases import small_graphs
from tests.judges import brute_force, by_milp, by_recursion, is_solution, total


def planted(rule, seed):
    """Draw a small graph, and add to it what the rule looks for."""
    draw = random.Random(seed)
    n, top = draw.randint(5, 13), draw.choice([1, 3, 20])
    density = draw.uniform(0.15, 0.6)
    edges = {pair for pair in combinations(range(n), 2) if draw.random() < density}
    weights = [draw.randint(1, top) for _ in range(n)]
    some = sorted(draw.sample(range(n), draw.randint(2, 4)))
    beside = [u + v - some[0] for u, v in edges if some[0] in (u, v)]
    weight, neighbours = draw.randint(1, top), some
    if rule in ("neighbourhood", "critical-set"):
        weight = sum(weights[v] for v in some) + (rule == "critical-set")
    elif rule == "degree-one":
        neighbours = some[:1]
    elif rule == "degree-two":
        neighbours, weight = some[:2], max(weights[v] for v in some[:2])
        edges.discard(tuple(neighbours))
    elif rule == "simplicial":
        edges |= set(combinations(some, 2))
    elif rule == "twins":
        neighbours = beside or [some[1]]
        edges |= {tuple(sorted((some[0], v))) for v in neighbours}
    elif rule in ("domination", "unconfined"):
        neighbours, weight = {*beside, *some}, draw.randint(1, weights[some[0]])
    else:
        neighbours = some[:2]
    return lm.Graph.from_edges([*edges, *((v, n) for v in neighbours)], [*weights, weight])


def assert_keeps_the_optimum(graph, reduced):
    optimum, best = by_recursion(reduced.kernel)
    assert optimum + reduced.offset == by_recursion(graph)[0]
    assert sum(reduced.counts.values()) == graph.n - reduced.kernel.n
    for vertices in (best, best[::2], ()):
        lifted = np.array(sorted(reduced.lift(vertices)), np.int64)
        assert not np.isin(graph.neighbours(lifted), lifted).any()
        kept = reduced.kernel.weights[list(vertices)].sum()
        assert graph.weights[lifted].sum() >= kept + reduced.offset


@pytest.mark.parametrize("rule", sorted(RULES - {"blow-up"}))
def test_each_rule_fires_and_keeps_the_optimum(rule):
    for seed in range(1000):
        graph = planted(rule, seed)
        alone = lm.presolve(graph, rules=rule)
        assert alone.counts[rule] > 0
        assert_keeps_the_optimum(graph, alone)
        others = random.Random(seed).sample(sorted(RULES), seed % (len(RULES) + 1))
        assert_keeps_the_optimum(graph, lm.presolve(graph, rules=[rule, *others]))


def test_blow_ups_are_kept_only_if_they_shrink_the_graph():
    fired = 0
    for seed in range(1000):
        graph = lm.generators.regular(
            20, 4 + seed % 3, max_weight=[1, 4, 50][seed // 3 % 3], seed=seed
        )
        before, reduced = lm.presolve(graph, rules=RULES - {"blow-up"}), lm.presolve(graph)
        assert_keeps_the_optimum(graph, reduced)
        assert_keeps_the_optimum(graph, lm.presolve(graph, rules="blow-up"))
        fired += reduced.counts["blow-up"] > 0 and reduced.kernel.n < before.kernel.n
    assert fired > 300


def test_unconfined_vertices_go_beyond_domination():
    graphs = (lm.generators.gnp(16, 0.3, max_weight=1 + seed % 3, seed=seed) for seed in range(500))
    kernels = [lm.presolve(graph, rules="domination").kernel for graph in graphs]
    reduced = [lm.presolve(kernel, rules="unconfined") for kernel in kernels]
    for kernel, presolved in zip(kernels, reduced, strict=True):
        assert_keeps_the_optimum(kernel, presolved)
    assert sum(presolved.counts["unconfined"] > 0 for presolved in reduced) > 50


@pytest.mark.parametrize("problem", ["independent-set", "clique"])
@given(graph=small_graphs())
def test_labels_and_units_are_the_callers(graph, problem):
    graph = nx.relabel_nodes(graph, str)
    reduced = lm.presolve(graph, problem=problem, rules=["degree-two", "twins"])
    best = lm.solve(reduced.kernel)
    assert is_solution(graph, lifted := reduced.lift(best), problem)
    assert total(graph, lifted) == (optimum := brute_force(graph, problem))
    assert Fraction(best.weight + reduced.offset) == pytest.approx(optimum, rel=1e-12)


@pytest.mark.parametrize("max_weight", [1, 200])
def test_large_graphs_match_a_milp(max_weight):
    graph = lm.generators.geometric(600, 0.08, max_weight=max_weight)
    reduced = lm.presolve(graph)
    assert reduced.counts["struction"] > 0 == reduced.kernel.n
    assert graph.weights[list(reduced.lift())].sum() == reduced.offset == by_milp(graph)


def test_a_store_that_runs_out_of_room_is_replaced(monkeypatch):
    from lagrange_mwis.reductions import engine

    def cramped(graph):
        made.append(graph.n)
        roomy = store.new_store(graph)
        return roomy._replace(alive=roomy.alive[: graph.n + 1100])

    graph, made = lm.generators.geometric(3000, 0.03, max_weight=200), []
    expected = lm.presolve(graph).offset
    monkeypatch.setattr(engine, "new_store", cramped)
    reduced = lm.presolve(graph)
    assert graph.weights[list(reduced.lift(lm.solve(reduced.kernel)))].sum() == expected
    assert len(made) > 3


def test_struction_keeps_weights_within_the_integers():
    for seed in range(30):
        graph = lm.generators.regular(16, 4, max_weight=9, seed=seed)
        factor = (2**62 - 99) // int(graph.weights.sum())
        graph = graph.with_weights([int(w) * factor + v % 2 for v, w in enumerate(graph.weights)])
        assert_keeps_the_optimum(graph, lm.presolve(graph))


def test_any_formulation_takes_the_kernel():
    graph = lm.generators.regular(40, 7, max_weight=30)
    reduced = lm.presolve(graph, rules=["struction", "critical-set"])
    best = lm.formulations.clique(reduced.kernel).solve()
    assert graph.weights[list(reduced.lift(best))].sum() == by_milp(graph)


def test_bad_rules_and_sets_are_refused():
    with pytest.raises(lm.InputError, match="Did you mean 'twins'"):
        lm.presolve(nx.path_graph(3), rules="twin")
    reduced = lm.presolve(nx.cycle_graph(5), rules=[])
    with pytest.raises(lm.InputError, match="0 and 1 are adjacent"):
        reduced.lift([0, 1])
    with pytest.raises(lm.InputError, match="names 7"):
        reduced.lift([7])
