"""Runs that end before the proof."""

import signal
import threading

import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.core.method import METHODS, method_class
from tests.cases import EXACT_METHODS, hard_graph
from tests.judges import by_networkx, is_solution

every_method = pytest.mark.parametrize("method", [m for m in METHODS if method_class(m).general])
job_counts = pytest.mark.parametrize("n_jobs", [1, 2])


@every_method
@job_counts
@pytest.mark.parametrize("time_limit", [0, 0.1])
def test_a_time_limit_leaves_a_set_and_a_bound(method, n_jobs, time_limit):
    graph = hard_graph()
    result = lm.solve(graph, method=method, n_jobs=n_jobs, time_limit=time_limit)
    assert result.status == ("feasible" if method == "local-search" else "time-limit")
    assert 0 < result.weight < result.bound <= graph.weights.sum()
    assert method in ("milp", "branch-and-cut", "rows") or result.bound < graph.weights.sum()
    assert is_solution(graph.to_networkx(), result.vertices)


@pytest.mark.parametrize("method", EXACT_METHODS, ids=str)
@pytest.mark.parametrize("events", [1, 2, 4, 8])
def test_a_stopped_run_encloses_the_optimum(method, events):
    graph, seen = lm.generators.gnp(50, 0.2, max_weight=30, seed=events), []
    result = lm.solve(
        graph, method=method, callback=lambda e: seen.append(e) or np.int64(len(seen)) >= events
    )
    assert result.weight <= by_networkx(graph) <= result.bound
    assert result.status == ("optimal" if result.weight == result.bound else "interrupted")


@every_method
@job_counts
def test_ctrl_c_returns_the_incumbent(method, n_jobs):
    pressed = []

    def press(event):
        if event.weight and not pressed:
            pressed.append(event)
            signal.raise_signal(signal.SIGINT)

    result = lm.solve(hard_graph(), method=method, n_jobs=n_jobs, callback=press)
    assert result.status == "interrupted"
    assert pressed[0].weight <= result.weight < result.bound
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("method", ["clique-cover", "lagrangian", "branch-and-cut"])
@job_counts
def test_a_callback_error_reaches_the_caller_and_no_worker_goes_on(method, n_jobs):
    def fail(event):
        if event.nodes:
            raise KeyError("mine")

    before = set(threading.enumerate())
    with pytest.raises(KeyError, match="mine"):
        lm.solve(hard_graph(), method=method, n_jobs=n_jobs, callback=fail)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_a_gap_saves_nodes():
    graph = lm.generators.gnp(150, 0.12, max_weight=100, seed=2)
    exact, rough = lm.solve(graph), lm.solve(graph, gap=0.1)
    assert rough.status == "gap"
    assert rough.nodes < exact.nodes / 2
    assert rough.weight <= exact.weight <= rough.bound <= 1.1 * rough.weight
