"""What travels between a subproblem's run and its parent's, and how limits nest."""

import pickle
import threading
from itertools import combinations

import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.constraints.knapsack import Knapsack
from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import induced
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.run import Share
from lagrange_mwis.runs.subruns import deliver, subrun


def independent_sets(graph):
    edges = set(map(tuple, graph.edges().tolist()))
    subsets = (s for size in range(graph.n + 1) for s in combinations(range(graph.n), size))
    return [np.array(s, np.int64) for s in subsets if edges.isdisjoint(combinations(s, 2))]


def heaviest(graph, sets):
    return max(int(graph.weights[found].sum()) for found in sets)


@pytest.mark.parametrize("seed", range(300))
def test_sets_bounds_nodes_and_tolerance_travel_as_documented(seed):
    """The subproblem is a branch of a graph, or the first of its two components."""
    random = np.random.default_rng(seed)
    is_branch, counts_nodes, is_deferred, is_constrained = random.random(4) < [0.4, 0.7, 0.3, 0.3]
    edges = [pair for pair in combinations(range(9), 2) if random.random() < 0.3]
    edges = [(u, v) for u, v in edges if is_branch or (u < 5) == (v < 5)]
    graph = lm.Graph.from_edges(edges, random.integers(1, 20, 9), n=9)
    if is_branch:
        chosen, slack = np.array([8]), 0
        kept = np.setdiff1d(np.arange(8), graph.neighbours(chosen))
    else:
        kept, rest = np.arange(5), induced(graph, np.arange(5, 9))
        others = independent_sets(rest)
        chosen = 5 + others[random.integers(len(others))]
        slack = heaviest(rest, others) - int(graph.weights[chosen].sum())
    part, offset = induced(graph, kept), int(graph.weights[chosen].sum())
    sides = SideConstraints(
        [Knapsack(dict.fromkeys(range(5), 1), frozenset(), 1)] * int(is_constrained)
    )
    optimum = heaviest(graph, filter(sides.admits, sets := independent_sets(graph)))

    def lift(found):
        return np.append(kept[found], chosen)

    def check(run, _):
        assert run.best_weight <= optimum <= run.bound
        assert sorted(run.best) in map(sorted, sets)

    gap, floor, inbox = int(random.choice([0, 0, 3])), int(random.choice([-1, 10, 30])), []
    parent = lm.Run(graph, cutoff=lambda weight: weight + gap, sink=check)
    parent.standing.constrain(sides)
    parent.standing.allowance = 5
    inner = subrun(
        *(parent, part, lift, offset, floor),
        slack=slack,
        is_branch=is_branch,
        counts_nodes=counts_nodes,
        constraints=sides.within(kept),
        receiver=inbox.append if is_deferred else None,
    )
    assert inner.standing.allowance == (0 if is_branch or is_deferred or slack else 5)
    candidates = independent_sets(part)
    for k in random.permutation(len(candidates)):
        if part.weights[candidates[k]].sum() > inner.threshold:  # A method may skip the others.
            inner.offer(candidates[k])
        inner.report(nodes=1)
    inner.standing.raise_tolerance(2)
    inner.report(inner.threshold)
    for news in inbox:
        deliver(news, parent, lift, offset, slack)

    best = heaviest(part, filter(sides.within(kept).admits, candidates))
    assert (parent.nodes, parent.tolerance) == (len(candidates) * counts_nodes, 2)
    assert best <= floor or best + offset <= parent.threshold
    if is_branch:
        assert parent.bound == graph.weights.sum()
    else:
        assert parent.bound <= max(max(best, floor) + offset + slack, parent.threshold)


def test_a_subproblem_without_an_allowed_set_closes_its_parent():
    graph = lm.Graph.from_edges([(0, 1)])
    both = SideConstraints([Knapsack({0: 1, 1: 1}, frozenset({0, 1}), 0)])
    parent = lm.Run(graph)
    parent.standing.constrain(both)
    inner = subrun(parent, graph, slack=7, constraints=both)
    inner.report(inner.threshold)
    assert (parent.proved, parent.has_incumbent) == (True, False)


def test_cancelling_reaches_down_and_never_up():
    run = lm.Run(graph := lm.generators.gnp(9, 0.3))
    first, second = subrun(run, graph), Share(run)
    below = subrun(first, graph)
    first.limits.cancel()
    assert [each.stopped for each in (run, first, second, below)] == [False, True, False, True]
    run.limits.cancel()
    assert (second.stopped, second.seconds_left, run.interrupt.is_set()) == (True, 0, False)


def test_a_pause_holds_only_for_its_block_and_its_own_limits():
    limits = Limits()
    with limits.pausing(lambda: True):
        assert (limits.stopped, limits.are_over, limits.narrowed().stopped) == (True, False, False)
    assert not limits.stopped


def test_pickled_limits_keep_the_time_that_is_left():
    limits = Limits.after(10**6)
    assert 0 < pickle.loads(pickle.dumps(limits)).seconds_left <= 10**6
    limits.cancel()
    assert pickle.loads(pickle.dumps(limits)).stopped


def test_compiling_stops_only_the_clock_of_those_who_wait_for_it():
    seen = {}

    def look(name):
        seen[name] = clock.current().is_paused

    with clock.paused():
        stranger = threading.Thread(target=look, args=["stranger"])
        worker = threading.Thread(target=clock.shared_context().run, args=[look, "worker"])
        for thread in (stranger, worker):
            thread.start()
            thread.join()
    assert seen == {"stranger": False, "worker": True}


def test_a_time_limit_ends_a_run_while_another_thread_compiles():
    results, graph = [], lm.generators.gnp(600, 0.1)  # far out of reach
    with clock.paused():
        solver = threading.Thread(target=lambda: results.append(lm.solve(graph, time_limit=0.1)))
        solver.start()
        solver.join()
    assert results[0].status == "time-limit"
