import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.auto import race
from lagrange_mwis.auto.contenders import clique_bound
from lagrange_mwis.heuristics import incumbents
from lagrange_mwis.heuristics.annealing import anneal
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.recombination import recombine
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.steps import finish
from tests.judges import by_milp, by_recursion


def is_independent(graph, vertices):
    is_set = len(set(vertices)) == len(vertices)
    return is_set and not np.isin(graph.edges(), vertices).all(axis=1).any()


@pytest.mark.parametrize("max_weight", [1, 200, 2**50])
@pytest.mark.parametrize("n", [1, 30, 64, 65])
def test_annealing_ends_near_the_optimum(n, max_weight):
    graph = lm.generators.gnp(n, 0.3, max_weight=max_weight)
    found = finish(anneal(graph, run := lm.Run(graph), 2000, np.random.default_rng(0)))
    assert is_independent(graph, found)
    assert is_independent(graph, run.best)
    assert graph.weights[found].sum() >= 0.85 * by_recursion(graph)[0]


def test_a_deadline_shortens_an_annealing():
    graph = lm.generators.gnp(400, 0.008, max_weight=200)
    run = lm.Run(graph, deadline=clock.now() + 0.2)
    found = finish(anneal(graph, run, 10**15, np.random.default_rng(0)))
    assert is_independent(graph, found)
    assert len(found) > 0


@pytest.mark.parametrize("seed", range(30))
def test_recombination_gives_the_best_within_the_union(seed):
    graph, random = (
        lm.generators.gnp(30, 0.15, max_weight=9, seed=seed),
        np.random.default_rng(seed),
    )
    first, second = (greedy_set(graph, random.random(30))[seed % 3 :] for _ in range(2))
    found = recombine(graph, first, second, lm.Run(graph))
    within = graph.with_weights(graph.weights * np.isin(range(30), [*first, *second]))
    assert is_independent(graph, found)
    assert graph.weights[found].sum() == by_recursion(within)[0]


@pytest.mark.parametrize("p", [0.015, 0.05])
def test_the_ways_of_a_huge_graph_are_exact(monkeypatch, p):
    for module in (race, clique_bound, incumbents):
        monkeypatch.setattr(module, "HUGE", 10)
    monkeypatch.setattr("lagrange_mwis.relaxations.cliques._FEW", 100)
    monkeypatch.setattr("lagrange_mwis.auto.plan.RULES", ())
    graph = lm.generators.gnp(round(6 / p**0.9), p, max_weight=200)
    assert lm.solve(graph).weight == by_milp(graph)
