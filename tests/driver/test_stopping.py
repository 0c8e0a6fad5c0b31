"""Runs that end before the proof."""

import itertools
import signal

import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.runs.registry import METHODS, method_class
from tests.cases import EXACT_METHODS, PROBLEMS, PUBLISHED, hard_graph
from tests.judges import by_networkx, is_solution, nothing_left_behind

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

    with nothing_left_behind():
        result = lm.solve(hard_graph(), method=method, n_jobs=n_jobs, callback=press)
    assert result.status == "interrupted"
    assert pressed[0].weight <= result.weight < result.bound
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_gap_saves_nodes():
    graph = lm.generators.gnp(150, 0.12, max_weight=100, seed=2)
    exact, rough = lm.solve(graph), lm.solve(graph, gap=0.1)
    assert rough.status == "gap"
    assert rough.nodes < exact.nodes / 2
    assert rough.weight <= exact.weight <= rough.bound <= 1.1 * rough.weight


@pytest.mark.parametrize(
    "method", [*(name for name in METHODS if name != "local-search"), *PUBLISHED], ids=str
)
@pytest.mark.parametrize("checks", [0, 1, 2, 3, 5, 8, 13, 21])
def test_a_run_that_is_broken_off_encloses_the_optimum(monkeypatch, method, checks):
    """The alarm rings just after so many checks, so the next kernel hears it too."""
    monkeypatch.setattr("lagrange_mwis.driver.solving._LARGE", 0)
    graph = lm.generators.gnp(70, 0.3, max_weight=30)
    if method in ("chordal", "interval"):
        graph = lm.generators.interval(70, 0.3, max_weight=30)
    elif method == "bipartite":
        graph = lm.generators.bipartite(12, 12, 0.3, max_weight=30)
    check, calls = deadlines.check, itertools.count()

    def check_and_ring():
        check()
        if next(calls) == checks:
            deadlines.alarm()[0] = 1

    monkeypatch.setattr(deadlines, "check", check_and_ring)
    result = lm.solve(graph, method=method, time_limit=0.2)
    assert result.weight <= by_networkx(graph) <= result.bound
    assert not deadlines.alarm()[0]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_set_up_that_overruns_is_broken_off_and_leaves_a_set(problem):
    class Endless(lm.Method):
        def run(self, graph, run):
            while True:
                graph.complement()

    graph = lm.generators.gnp(1200, 0.01, max_weight=9)
    with nothing_left_behind():
        result = lm.solve(graph, problem=problem, method=Endless(), time_limit=0)
    assert result.status == "time-limit"
    assert 0 < len(result.vertices) < graph.n


def test_a_large_graph_is_partitioned_in_a_process_that_is_ended():
    graph = lm.generators.gnp(100_000, 1e-4, max_weight=9)
    with nothing_left_behind():
        result = lm.solve(graph, method="branch-and-price", time_limit=0.1)
    assert (result.status, result.weight > 0) == ("time-limit", True)


def test_that_process_finds_the_same_parts(monkeypatch):
    graph = lm.generators.gnp(60, 0.1)
    here = lm.formulations.dantzig_wolfe(graph, parts=3).parts
    monkeypatch.setattr("lagrange_mwis.decomposition.dantzig_wolfe.metis._LARGE", 0)
    assert lm.formulations.dantzig_wolfe(graph, parts=3).parts == here


@every_method
def test_a_checkpoint_is_a_solution_with_a_bound(method):
    graph, saved = lm.generators.gnp(90, 0.2, max_weight=30), []
    result = lm.solve(graph, method=method, time_limit=2, checkpoint=saved.append)
    assert saved[0].status == "feasible"
    assert is_solution(graph.to_networkx(), saved[0].vertices)
    assert saved[0].weight == graph.weights[list(saved[0].vertices)].sum()
    assert saved[0].weight <= result.weight <= result.bound <= saved[0].bound
