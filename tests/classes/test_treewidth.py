from itertools import islice

import numpy as np
import pytest
import structured

import lagrange_mwis as lm
from lagrange_mwis.classes.treewidth.buckets import buckets_of
from lagrange_mwis.classes.treewidth.dense_tables import DenseTables
from lagrange_mwis.classes.treewidth.dominance import WEIGHT, drop_dominated
from lagrange_mwis.classes.treewidth.ordering import elimination_order
from lagrange_mwis.classes.treewidth.plan import eliminate, plans
from lagrange_mwis.classes.treewidth.sparse_tables import SparseTables
from lagrange_mwis.classes.treewidth.sweep import Sweep
from lagrange_mwis.runs.steps import finish
from tests.judges import by_milp, by_recursion, is_solution


def require_optimum(graph, vertices, optimum):
    assert graph.weights[vertices].sum() == optimum
    assert is_solution(graph.to_networkx(), vertices.tolist())


@pytest.mark.parametrize("seed", range(4))
def test_both_kinds_of_tables_match_recursion_in_any_order(seed):
    for k in range(60 * seed, 60 * seed + 60):
        graph = lm.generators.gnp(1 + k % 23, k % 11 / 16, max_weight=2 ** (k % 55), seed=k)
        given = np.random.default_rng(k).permutation(graph.n) if k % 2 else None
        ordering = finish(elimination_order(graph, 2**40, given))
        buckets, optimum = buckets_of(ordering), by_recursion(graph)[0]
        for tables in (DenseTables(graph, buckets), SparseTables(graph, buckets, ordering.entries)):
            require_optimum(graph, finish(tables.heaviest(graph.weights.copy())), optimum)


@pytest.mark.parametrize("seed", range(12))
def test_conditioning_keeps_to_the_memory(seed):
    graph, found = lm.generators.gnp(50, 0.15, max_weight=1 + seed**2, seed=seed), []
    list(islice(plans(graph, 20_000, seed, found.append), 150))
    plan = min(found, key=lambda plan: plan.work)
    assert len(plan.conditions)
    assert plan.tables.bytes <= 20_000
    finish(eliminate(graph, plan, run := lm.Run(graph)))
    assert run.proved
    require_optimum(graph, run.best, by_milp(graph))


def test_annealing_improves_on_least_fill():
    graph, found = lm.generators.regular(120, 3), []
    list(islice(plans(graph, 2**40, 0, found.append), 150))
    works = [plan.work for plan in found if not len(plan.conditions)]
    assert works[-1] < works[0]


@pytest.mark.parametrize("spread", [1, 50])
def test_exactly_the_undominated_states_stay(spread):
    random = np.random.default_rng(spread)
    words = random.integers(-(2**63), 2**63, (2, 3000)) & np.array([[0x7F00FF], [-(2**60)]])
    states = np.vstack(
        (
            words,
            np.bitwise_count(words.view(np.uint64)).sum(axis=0).astype(int) * spread
            + random.integers(0, 2 * spread, 3000),
        )
    )
    rows = np.unique(states.T, axis=0)
    within = (rows[:, None, :2] & ~rows[:, :2] == 0).all(axis=2)
    dominators = (within & (rows[:, None, WEIGHT] >= rows[:, WEIGHT])).sum(axis=0)
    count = finish(drop_dominated(states, 3000, spread))
    assert sorted(states.T[:count].tolist()) == rows[dominators == 1].tolist()


@pytest.mark.parametrize("seed", range(6))
def test_a_sweep_uses_both_words_and_its_checkpoints(seed):
    n = 128 - seed
    graph = lm.generators.gnp(n, 0.6, max_weight=1 + seed**3, seed=seed)
    rest = np.full(n + 1, graph.weights.sum())
    finish(Sweep(graph, np.arange(n), 10**9).steps(rest, run := lm.Run(graph)))
    require_optimum(graph, run.best, by_recursion(graph)[0])


def test_a_sweep_gives_up_when_its_memory_is_full():
    graph = structured.disks(100, np.random.default_rng(0))
    finish(Sweep(graph, np.arange(100), 10**5).steps(np.arange(100, -1, -1), run := lm.Run(graph)))
    assert run.bound > run.best_weight == 0
