"""Runs that end before the proof."""

import signal
import time
from contextlib import contextmanager
from importlib.util import find_spec

import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.auto import scheduler
from lagrange_mwis.decomposition.dantzig_wolfe import metis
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


def test_a_gap_saves_nodes(monkeypatch):
    names = ("clique-bound", "local-search", "clique-cover")  # Others may need no nodes at all.
    searching = [kind for kind in scheduler.CONTENDERS if kind.name in names]
    monkeypatch.setattr(scheduler, "CONTENDERS", searching)
    graph = lm.generators.gnp(150, 0.12, max_weight=100, seed=2)
    exact, rough = lm.solve(graph), lm.solve(graph, gap=0.1)
    assert rough.status == "gap"
    assert rough.nodes < exact.nodes / 2
    assert rough.weight <= exact.weight <= rough.bound <= 1.1 * rough.weight


@pytest.mark.parametrize(
    "method", [*(name for name in METHODS if name != "local-search"), *PUBLISHED], ids=str
)
def test_a_run_that_is_broken_off_encloses_the_optimum(monkeypatch, method):
    """The alarm rings just after so many checks, so the next kernel hears it too.

    Methods differ in how often they check, so a whole run is counted first.
    """
    monkeypatch.setattr("lagrange_mwis.driver.solving._LARGE", 0)
    check, enforced = deadlines.check, deadlines.enforced

    def new_graph():  # A graph remembers what was computed on it, which would save checks.
        if method in ("chordal", "interval"):
            return lm.generators.interval(70, 0.3, max_weight=30)
        if method == "bipartite":
            return lm.generators.bipartite(12, 12, 0.3, max_weight=30)
        return lm.generators.gnp(70, 0.3, max_weight=30)

    def solve_and_ring(checks):
        passed, alarm = 0, None

        def ring_if_due():
            if passed == checks:
                deadlines.alarm()[0] = 1

        @contextmanager
        def enforce_and_ring(deadline, interrupt, _):
            nonlocal alarm
            with enforced(deadline, interrupt, needed=False):  # Only this test rings it.
                alarm = deadlines.alarm()
                ring_if_due()
                yield

        def check_and_ring():
            nonlocal passed
            check()
            passed += 1
            ring_if_due()

        monkeypatch.setattr(deadlines, "enforced", enforce_and_ring)
        monkeypatch.setattr(deadlines, "check", check_and_ring)
        result = lm.solve(new_graph(), method=method)
        assert alarm[0] == (checks is not None)
        return result, passed

    optimum, (_, total) = by_networkx(new_graph()), solve_and_ring(None)
    for checks in sorted({min(checks, total) for checks in (0, 1, 2, 3, 4, 6, 9, 14, 22)}):
        result, passed = solve_and_ring(checks)
        assert passed == checks
        assert result.weight <= optimum <= result.bound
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


@pytest.mark.skipif(not find_spec("pymetis"), reason="Only METIS runs in a process.")
def test_a_large_graph_is_partitioned_in_a_process_that_is_ended(monkeypatch, fake_time):
    child, started = metis.child, []

    def overdue_child(*arguments):
        started.append(arguments[0])
        fake_time.advance(60)
        while not deadlines.alarm()[0]:
            time.sleep(0.01)
        return child(*arguments)

    monkeypatch.setattr(metis, "child", overdue_child)
    graph = lm.generators.gnp(100_000, 1e-4, max_weight=9)
    with nothing_left_behind():
        result = lm.solve(graph, method="branch-and-price", time_limit=0.1)
    assert (result.status, result.weight > 0) == ("time-limit", True)
    assert started == ["pymetis"]


def test_that_process_finds_the_same_parts(monkeypatch):
    graph = lm.generators.gnp(60, 0.1)
    here = lm.formulations.dantzig_wolfe(graph, parts=3).parts
    monkeypatch.setattr("lagrange_mwis.decomposition.dantzig_wolfe.metis._LARGE", 0)
    assert lm.formulations.dantzig_wolfe(graph, parts=3).parts == here


@every_method
def test_a_checkpoint_is_a_solution_with_a_bound(method):
    graph, saved = lm.generators.gnp(90, 0.2, max_weight=30), []

    def has_seen_enough(event):
        return bool(saved) and event.seconds > 1

    result = lm.solve(graph, method=method, callback=has_seen_enough, checkpoint=saved.append)
    assert saved[0].status == "feasible"
    assert is_solution(graph.to_networkx(), saved[0].vertices)
    assert saved[0].weight == graph.weights[list(saved[0].vertices)].sum()
    assert saved[0].weight <= result.weight <= result.bound <= saved[0].bound
