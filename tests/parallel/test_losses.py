"""Runs whose workers or scheduler are lost, or have yet to come."""

import os
import threading
from contextlib import contextmanager
from dataclasses import dataclass

import dask
import joblib
import networkx as nx
import pytest
from distributed import Client, LocalCluster

import lagrange_mwis as lm
from lagrange_mwis.parallel import connection, hosting
from lagrange_mwis.parallel.losses import WorkersLost
from lagrange_mwis.runs.steps import finish
from tests.cases import UNAIDED
from tests.judges import by_networkx

SMALL = lm.generators.gnp(60, 0.3, max_weight=100)
HARD = lm.generators.gnp(400, 0.1, max_weight=100)


@contextmanager
def on_cluster(n_workers, processes=False):
    options = {
        "host": "127.0.0.1",
        "protocol": "tcp",
        "threads_per_worker": 1,
        "dashboard_address": None,
    }
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0", "allowed_failures": 1}
    with (
        LocalCluster(n_workers=n_workers, processes=processes, **options) as cluster,
        Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        yield cluster, client


def close_workers(cluster):
    """Close the workers without asking the scheduler, which may be gone.

    This also waits for those that are closing already. Dask hangs if its loop stops meanwhile.
    """
    while cluster.workers:
        _, worker = cluster.workers.popitem()
        cluster.sync(worker.close, callback_timeout=120)


def by_solve(method):
    def run(**limits):
        result = lm.solve(HARD, method=method, **limits)
        assert nx.is_empty(HARD.to_networkx().subgraph(result.vertices))
        return result.weight, result.bound

    return run


def by_dual(**limits):
    result = lm.LagrangianDual(HARD, parts=3).minimise(**limits)
    return result.weight, result.bound


def by_compare(**limits):
    (row,) = lm.compare([HARD], ["lagrangian"], **limits)
    return row["weight"], row["bound"]


WAYS = {name: by_solve(name) for name in ("auto", "clique-cover", "lagrangian")}
WAYS |= {
    "branch-and-price": by_solve(lm.BranchAndPrice(parts=2)),
    "dual": by_dual,
    "compare": by_compare,
}
ways = pytest.mark.parametrize("way", WAYS)


@pytest.fixture(scope="module")
def known_weight():
    return lm.solve(HARD, method="local-search", time_limit=0.3).weight


@ways
def test_a_cluster_without_workers_keeps_the_time_limit(way, known_weight):
    with on_cluster(0):
        weight, bound = WAYS[way](n_jobs=-1, time_limit=0.5)
    assert 0 < weight <= bound >= known_weight


@pytest.mark.parametrize("way", list(WAYS)[:-1])
@pytest.mark.parametrize("loss", ["workers", "scheduler"])
def test_a_run_without_a_time_limit_ends_after_a_loss(way, loss, known_weight, monkeypatch, caplog):
    monkeypatch.setattr(connection, "_PATIENCE", 0.2)
    real, once = Client.submit, threading.Lock()

    def submit_and_lose(*arguments, **options):
        future = real(*arguments, **options)
        if once.acquire(blocking=False):
            client.loop.add_callback(lose)
        return future

    async def lose():
        for address in list(cluster.scheduler.workers) if loss == "workers" else ():
            await cluster.scheduler.remove_worker(address, stimulus_id="test", expected=True)
        if loss == "scheduler":
            await cluster.scheduler.close()

    monkeypatch.setattr(Client, "submit", submit_and_lose)
    impatient = dask.config.set({"distributed.comm.timeouts.connect": "2s"})  # when tidying up
    with impatient, on_cluster(2) as (cluster, client):
        weight, bound = WAYS[way](n_jobs=2)
        close_workers(cluster)
    assert 0 < weight <= bound >= known_weight
    assert "so the run ends" in caplog.text


def solve_at_once(graph, run):
    run.offer(lm.solve(graph))
    run.report(run.best_weight)
    yield 1


def test_an_adaptive_cluster_is_made_to_start_workers():
    with on_cluster(0) as (cluster, _):
        cluster.adapt(minimum=0, maximum=2, interval="50ms", wait_count=100)
        result = lm.solve(SMALL, method=lm.Lagrangian("milp"), n_jobs=-1)
        assert cluster.scheduler.workers
    assert (result.weight, result.status) == (by_networkx(SMALL), "optimal")


def test_a_hosted_solver_makes_an_adaptive_cluster_start_a_worker():
    with on_cluster(0) as (cluster, client):
        cluster.adapt(minimum=0, maximum=1, interval="50ms", wait_count=100)
        finish(hosting.hosted(client, solve_at_once, SMALL, run := lm.Run(SMALL)))
    assert run.best_weight == run.bound == by_networkx(SMALL)


@dataclass(frozen=True)
class Deadly(lm.Method):
    def run(self, graph, run):
        os._exit(1)


@pytest.mark.parametrize("back_end", ["loky", "dask"])
def test_a_task_that_kills_every_worker_ends_the_run(back_end, caplog):
    with on_cluster(2, processes=True) if back_end == "dask" else joblib.parallel_config("loky"):
        result = lm.solve(SMALL, method=lm.Lagrangian(Deadly()), n_jobs=2)
    assert result.status == "feasible"
    assert 0 < result.weight <= by_networkx(SMALL) <= result.bound
    assert "killed several workers" in caplog.text


def test_a_hosted_solver_that_never_answers_is_given_up(monkeypatch):
    monkeypatch.setattr(hosting, "_ask", lambda *terms: None)
    with on_cluster(1) as (_, client), pytest.raises(WorkersLost):
        finish(hosting.hosted(client, solve_at_once, SMALL, lm.Run(SMALL)))


@dataclass(frozen=True)
class Failing(lm.Method):
    def run(self, graph, run):
        raise ConnectionError("mine")


def test_an_error_of_a_task_is_not_taken_for_a_lost_scheduler():
    with on_cluster(2), pytest.raises(ConnectionError, match="mine"):
        lm.solve(SMALL, method=lm.Lagrangian(Failing()), n_jobs=2)


def test_one_evaluation_of_the_dual_says_that_it_has_no_value():
    dual = lm.LagrangianDual(SMALL, parts=2)
    with on_cluster(1) as (_, client):
        client.close()
        with pytest.raises(RuntimeError, match="scheduler is lost"):
            dual(0, n_jobs=2)


def test_a_solve_may_itself_be_a_task_on_the_only_thread():
    def task():
        with joblib.parallel_config(backend="dask"):
            return lm.solve(SMALL, method=UNAIDED, n_jobs=2).weight

    with on_cluster(1) as (_, client):
        assert client.submit(task).result(timeout=60) == by_networkx(SMALL)
