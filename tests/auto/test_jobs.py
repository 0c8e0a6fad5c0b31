"""Contenders and components on several threads."""

import threading

import numpy as np
import pytest
import structured

import lagrange_mwis as lm
from lagrange_mwis.auto import plan, scheduler, tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.kernels.deadlines import DeadlineExceeded
from lagrange_mwis.parallel.dispatcher import Dispatcher
from tests.cases import hard_graph, side_by_side
from tests.judges import by_networkx, nothing_left_behind


@pytest.fixture(autouse=True)
def no_head_start(monkeypatch):
    monkeypatch.setattr(tuning, "WORK_ALONE", 0)


@pytest.mark.parametrize("seed", range(20))
def test_more_jobs_give_the_same_optimum(seed):
    random = np.random.default_rng(seed)
    graph = structured.FAMILIES[seed % len(structured.FAMILIES)](150, random)
    graph = graph.with_weights(random.integers(1, 2 + 10 * (seed % 3), graph.n))
    with nothing_left_behind():
        result = lm.solve(graph, n_jobs=2 + seed % 3)
    optimum = lm.solve(graph).weight
    assert (result.weight, result.status) == (optimum, "optimal")
    assert all(event.bound >= optimum for event in result.trace)


def test_components_are_solved_at_once():
    parts = [lm.generators.gnp(70, 0.4, max_weight=50, seed=seed) for seed in range(7)]
    result = lm.solve(side_by_side(parts), n_jobs=3)
    assert (result.weight, len(result.stats["parts"])) == (sum(map(by_networkx, parts)), 7)


@pytest.mark.parametrize("components", [1, 3])
def test_every_job_is_used_and_no_more(monkeypatch, components):
    meeting, lock, busy = threading.Barrier(3, timeout=20), threading.Lock(), [0]

    class Waiting(Contender):
        name, is_random = "waiting", True

        def applies(self):
            return True

        def steps(self):
            with lock:
                busy.append(busy[-1] + 1)
            if len(busy) <= 4:
                meeting.wait()
            with lock:
                busy.append(busy[-1] - 1)
            self.run.interrupt.set()
            yield 10**9

    monkeypatch.setattr(scheduler, "CONTENDERS", [Waiting])
    monkeypatch.setattr(plan, "RULES", ())
    graph = side_by_side([lm.generators.gnp(80, 0.3)] * components)
    assert lm.solve(graph, n_jobs=3).status == "interrupted"
    assert max(busy) == 3


@pytest.mark.parametrize("components", [1, 2])
def test_an_error_on_another_thread_reaches_the_caller(components):
    def fail(_):
        if threading.current_thread() is not threading.main_thread():
            raise KeyError("from the callback")

    graph = side_by_side([hard_graph()] * components)
    with nothing_left_behind(), pytest.raises(KeyError, match="from the callback"):
        lm.solve(graph, n_jobs=2, callback=fail, time_limit=60)


def test_a_caller_s_error_outranks_the_deadline_on_another_thread():
    def failing(error):
        raise error
        yield

    run = lm.Run(lm.generators.gnp(5, 0.5), n_jobs=3)

    def take_turns():
        with Dispatcher(run) as dispatcher:
            dispatcher.start("late", failing(DeadlineExceeded()), 1)
            dispatcher.start("callback", failing(KeyError("mine")), 1)
            raise DeadlineExceeded

    with nothing_left_behind(), pytest.raises(KeyError, match="mine"):
        take_turns()
