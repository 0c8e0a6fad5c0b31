import pickle

import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.linear.backends import highs
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.milp import plunge, plunging_tree
from tests.judges import by_milp, by_networkx


@pytest.mark.parametrize("max_weight", [1, 10**6])
@pytest.mark.parametrize("seed", range(3))
def test_sparse_graphs_match_a_milp(seed, max_weight):
    for graph in (
        lm.generators.regular(80, 4, max_weight=max_weight, seed=seed),
        lm.generators.geometric(300, 0.09, max_weight=max_weight, seed=seed),
    ):
        assert lm.solve(graph, method="branch-and-cut").weight == by_milp(graph)


@pytest.mark.parametrize("max_weight", [1, 1000])
def test_pruning_and_fixing_never_cut_off_a_set_that_is_just_better(max_weight):
    for seed in range(30):
        graph = lm.generators.gnp(35, 0.3, max_weight=max_weight, seed=seed)
        optimum = by_networkx(graph)
        run = lm.Run(graph, cutoff=lambda weight, least=optimum - 1: max(weight, least))
        lm.BranchAndCut().run(graph, run)
        assert run.best_weight == run.bound == optimum


def test_a_tree_uses_the_cuts_that_it_is_given():
    graph = lm.Graph.from_edges([(v, (v + 1) % 101) for v in range(101)], [10] * 101)
    tree, run = plunging_tree.PlungingTree(graph, ()), lm.Run(graph)
    with run.limits.pausing(lambda: tree.work > 0):
        tree.advance(run)
    assert not run.proved
    assert tree.branchings == 0  # A root that was paused is no tree.
    tree.learn(Rows.of_sets(np.array([0, 101]), np.arange(101), 101, 50))
    tree.advance(run)
    assert (run.best_weight, run.bound, tree.branchings, tree.plunges) == (500, 500, 0, 0)


def test_a_search_pauses_at_a_level_and_resumes_after_pickling_and_splitting():
    graph = lm.generators.gnp(80, 0.3, max_weight=100)
    optimum, run, search = by_networkx(graph), lm.Run(graph), lm.BranchAndCut().start(graph)
    level = int(1.03 * optimum)
    search.advance(run, level)
    assert optimum < search.bound < level
    assert run.nodes > 1

    search = pickle.loads(pickle.dumps(search))
    weights = [run.best_weight]
    for half in (search.split(), search):
        half_run = lm.Run(graph)
        half.advance(half_run)
        weights.append(half_run.best_weight)
    assert max(weights) == optimum


@pytest.mark.parametrize("seed", range(6))
def test_a_search_resumed_in_a_new_run_remembers_its_incumbent(seed):
    graph = lm.generators.gnp(70, 0.3, max_weight=100, seed=seed)
    optimum, search, run = by_networkx(graph), lm.BranchAndCut().start(graph), lm.Run(graph)
    search.advance(lm.Run(graph), level=optimum + 20)
    search.advance(run)
    assert run.best_weight == run.bound == optimum


def test_wrong_duals_cannot_make_the_answer_wrong(monkeypatch):
    solve, random = highs.Simplex.solve, np.random.default_rng(0)

    def sloppy(*arguments):
        vertex = solve(*arguments)
        return vertex._replace(duals=vertex.duals * random.uniform(0.7, 1.05, len(vertex.duals)))

    monkeypatch.setattr(highs.Simplex, "solve", sloppy)
    for seed in range(5):
        graph = lm.generators.gnp(25, 0.3, max_weight=100, seed=seed)
        assert lm.solve(graph, method="branch-and-cut").weight == by_networkx(graph)


WEIGHTS = {
    "unit": lambda random, n: np.ones(n, int),
    "small": lambda random, n: random.integers(1, 100, n),
    "huge ties": lambda random, n: 2**55 + random.integers(0, 3, n),
}


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize(("work", "n_jobs"), [(1, 1), (300_000, 2), (10**9, 1)])
def test_plunges_of_any_length_lose_no_node(weights, work, n_jobs, monkeypatch):
    monkeypatch.setattr(plunging_tree, "_MOST_WORK", work)
    plunges = 0
    for seed in range(4):
        graph = lm.generators.gnp(40, 0.3, seed=seed)
        graph = graph.with_weights(WEIGHTS[weights](np.random.default_rng(seed), graph.n))
        optimum, tree = by_networkx(graph), lm.BranchAndCut(cuts=()).start(graph)
        run = lm.Run(graph, cutoff=lambda w, least=optimum - 1: max(w, least), n_jobs=n_jobs)
        tree.advance(run)
        assert run.best_weight == run.bound == optimum
        plunges += tree.plunges
    assert plunges


def test_a_wrong_inverse_cannot_make_the_answer_wrong(monkeypatch):
    new_simplex, random = plunge.new_simplex, np.random.default_rng(0)

    def sloppy(*arguments):
        simplex = new_simplex(*arguments)
        size = simplex.basis.size[0]
        simplex.basis.inverse[:size, :size] *= random.uniform(0.9, 1.1, (size, size))
        return simplex

    monkeypatch.setattr(plunge, "new_simplex", sloppy)
    for seed in range(5):
        graph = lm.generators.gnp(30, 0.3, max_weight=100, seed=seed)
        assert lm.solve(graph, method=lm.BranchAndCut(cuts=())).weight == by_networkx(graph)
