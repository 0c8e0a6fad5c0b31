from collections import Counter

import numpy as np
import pytest
import structured
from scipy.optimize import linprog

import lagrange_mwis as lm
from lagrange_mwis.decomposition.regions import subproblems
from lagrange_mwis.decomposition.regions.multipliers import Multipliers
from lagrange_mwis.linear.first_order import FirstOrder
from lagrange_mwis.linear.stab import clique_rows
from lagrange_mwis.runs.steps import finish
from tests.cases import side_by_side
from tests.judges import by_milp, by_networkx


def mesh(seed, n=200):
    """Its weights are so alike that the relaxation has a gap."""
    random = np.random.default_rng(seed)
    return structured.mesh(n, random).with_weights(random.integers(100, 200, n))


MAP = lm.generators.geometric(900, 0.065, max_weight=100)


@pytest.mark.parametrize("first", [0, 40])
def test_growth_ends_at_the_optimum(first):
    seen = Counter()
    for number in range(first, first + 40):
        assert not structured.regions_faults(number, seen)
    assert seen["grew more often"] >= 4


@pytest.mark.parametrize("subsolver", ["auto", "clique-cover", "branch-and-cut", "milp"])
def test_any_exact_method_solves_the_regions(subsolver):
    graph = mesh(0, 120)
    result = lm.solve(graph, method=lm.Regions(cuts=(), subsolver=subsolver))
    assert (result.weight, result.status) == (by_milp(graph), "optimal")
    assert result.stats["regions"]["solved"]


def test_every_event_encloses_the_optimum():
    result, optimum = lm.solve(MAP, method="regions"), by_milp(MAP)
    assert all(event.weight <= optimum <= event.bound for event in result.trace)
    assert result.weight == optimum


def test_a_watcher_sees_disjoint_sets_of_labels():
    graph, seen = mesh(0), []
    named = lm.Graph.from_edges([(f"v{u}", f"v{v}") for u, v in graph.edges()])
    lm.solve(named, method=lm.Regions(cuts=(), watch=seen.append))
    assert seen
    for regions in seen:
        members = [label for region in regions for label in region]
        assert len(members) == len(set(members))
        assert set(members) <= set(named.labels)


def test_any_duals_give_a_bound_in_integers():
    random = np.random.default_rng(0)
    for seed in range(20):
        graph = lm.generators.gnp(15, 0.3, max_weight=2 ** random.integers(1, 57), seed=seed)
        rows, run = clique_rows(graph), lm.Run(graph)
        duals = random.random(rows.size) * graph.weights.max() * 10.0 ** random.integers(-2, 3)
        multipliers = Multipliers(graph, rows, duals)
        losses = multipliers.losses(np.zeros(graph.n, np.bool_))
        multipliers.report(losses.chosen, losses.total, run)
        assert run.bound >= by_networkx(graph)


def test_good_duals_keep_their_bound_when_the_weights_fill_an_integer():
    # Float weights are scaled so far. An even cycle's edges each charge half a weight.
    n, weight = 64, 2**56 - 2**10
    graph = lm.Graph.from_edges([(v, (v + 1) % n) for v in range(n)], [weight] * n)
    multipliers = Multipliers(graph, clique_rows(graph), np.full(n, weight / 2))
    assert multipliers.losses(np.arange(n) % 2 == 0).total == 0


def test_the_first_order_method_approaches_the_linear_program():
    graph = mesh(0)
    matrix, _, upper = clique_rows(graph)
    program = FirstOrder(matrix, upper, np.zeros(graph.n), np.zeros(len(upper)), 0.02)
    for _ in range(10):
        finish(program.improve(graph.weights, 300))
    value = -linprog(-graph.weights, matrix, upper, bounds=(0, 1)).fun
    bound = program.duals @ upper + (graph.weights - program.duals @ matrix).clip(min=0).sum()
    assert value - 1e-6 <= bound <= 1.001 * value
    assert program.point @ graph.weights == pytest.approx(value, rel=1e-3)


def test_solved_regions_survive_in_a_state_file(tmp_path, monkeypatch):
    pieces = [mesh(seed, 100) for seed in range(10)]
    graph, method = side_by_side(pieces), lm.Regions(cuts=(), subsolver="clique-cover")
    solve, solved, earlier = subproblems.Subproblem.solve, [], set()

    def noting(subproblem, subsolver, limits, *terms):
        if len(solved) == 3 and not earlier:
            limits.interrupt.set()
        answer = yield from solve(subproblem, subsolver, limits, *terms)
        if answer.is_final:
            solved.append((subproblem.vertices.tobytes(), subproblem.graph.weights.tobytes()))
        return answer

    monkeypatch.setattr(subproblems.Subproblem, "solve", noting)
    options = {"method": method, "state": tmp_path / "state"}
    stopped = lm.solve(graph, **options)
    earlier, solved[:] = set(solved), []
    resumed = lm.solve(graph, **options)
    assert stopped.status == "interrupted"
    assert (resumed.weight, resumed.status) == (sum(map(by_milp, pieces)), "optimal")
    assert len(earlier) >= 3
    assert not earlier & set(solved)


def test_auto_races_regions_on_a_local_graph_but_not_under_a_wide_gap():
    local = lm.generators.geometric(2000, 0.06, max_weight=100)
    assert "regions" in lm.solve(local, gap=0.01).stats
    assert "regions" not in lm.solve(lm.generators.gnp(400, 0.03), gap=0.9).stats


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"subsolver": "local-search"}, "exact"), ({"cuts": "x"}, "cuts"), ({"watch": 1}, "watch")],
)
def test_bad_options(options, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.Regions(**options)
