"""The parallel methods on joblib's back ends, with real processes on this machine."""

import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import joblib
import numpy as np
import pytest
import structured
from distributed import Client, LocalCluster
from distributed.comm import CommClosedError

import lagrange_mwis as lm
from lagrange_mwis.auto.plan import solve_component
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.parallel import hosting
from lagrange_mwis.runs.steps import finish
from tests.cases import UNAIDED, side_by_side
from tests.judges import by_networkx

SMALL = lm.generators.gnp(60, 0.3, max_weight=100)
LONGER = lm.generators.gnp(230, 0.1, max_weight=100)
MESHES = side_by_side([structured.mesh(60, np.random.default_rng(seed)) for seed in range(5)])
METHODS = [UNAIDED, lm.Lagrangian(UNAIDED), lm.Lagrangian("branch-and-cut"), lm.Lagrangian("milp")]


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    # Even without a dashboard it serves HTTP, and two test processes would want the same port.
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        yield client


def two_workers(client):
    """Wait for them. A nanny now and then fails to replace a worker that a test has killed."""
    try:
        client.wait_for_workers(2, timeout=30)
    except TimeoutError:
        client.cluster.scale(len(client.cluster.workers) + 1)
        client.wait_for_workers(2, timeout=120)


@pytest.fixture(params=["threading", "loky", "dask"])
def back_end(request):
    if request.param == "dask":
        request.getfixturevalue("client").wait_for_workers(2)
    with joblib.parallel_config(backend=request.param):
        yield request.param


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_every_back_end_gives_the_optimum(back_end, method):
    result, optimum = lm.solve(SMALL, method=method, n_jobs=2), by_networkx(SMALL)
    assert (result.weight, result.status) == (optimum, "optimal")
    assert all(event.bound >= optimum for event in result.trace)


@pytest.mark.parametrize("method", [lm.Regions(cuts=()), "regions", "branch-and-cut"], ids=str)
def test_every_back_end_solves_regions_windows_and_plunges(back_end, method):
    graph = SMALL if method == "branch-and-cut" else MESHES
    result = lm.solve(graph, method=method, n_jobs=2)
    assert (result.weight, result.status) == (lm.solve(graph).weight, "optimal")


def test_a_time_limit_leaves_a_valid_bound(back_end):
    result = lm.solve(LONGER, method="clique-cover", n_jobs=2, time_limit=0.2)
    assert result.weight <= lm.solve(LONGER).weight <= result.bound


@dataclass(frozen=True)
class Witness(lm.Method):
    """Notes each process that it runs in, and kills the first if asked to."""

    folder: Path
    kill: bool = False

    def run(self, graph, run):
        (self.folder / f"{os.getpid()}.pid").touch()
        if self.kill:
            try:
                (self.folder / "killed").touch(exist_ok=False)
                os.kill(os.getpid(), signal.SIGKILL)
            except FileExistsError:
                pass
        UNAIDED.run(graph, run)

    def __setstate__(self, state):
        self.__dict__.update(state)
        with (self.folder / f"{os.getpid()}.received").open("a") as file:
            file.write("x")


def test_the_work_is_done_by_the_back_end_which_gets_the_job_once(back_end, tmp_path):
    result = lm.solve(SMALL, method=lm.Lagrangian(Witness(tmp_path), step=1), n_jobs=2)
    assert result.weight == by_networkx(SMALL)
    assert result.stats["rounds"] > 3
    workers = {int(path.stem) for path in tmp_path.glob("*.pid")}
    assert (workers == {os.getpid()}) == (back_end == "threading") == (os.getpid() in workers)
    received = [path.read_text() for path in tmp_path.glob("*.received")]
    assert received == ["x"] * len(workers - {os.getpid()})


@pytest.mark.parametrize("prefer", ["processes", "threads"])
def test_a_preference_for_processes_or_threads_is_honoured(prefer, tmp_path):
    with joblib.parallel_config(prefer=prefer):
        for method in (lm.Lagrangian(Witness(tmp_path)), "auto", "branch-and-price", UNAIDED):
            assert lm.solve(SMALL, method=method, n_jobs=2).weight == by_networkx(SMALL)
    assert (tmp_path / f"{os.getpid()}.pid").exists() == (prefer == "threads")


@pytest.mark.parametrize("back_end", ["loky", "dask"], indirect=True)
def test_a_worker_killed_inside_a_subproblem_loses_nothing(back_end, tmp_path):
    result = lm.solve(SMALL, method=lm.Lagrangian(Witness(tmp_path, kill=True)), n_jobs=2)
    assert (tmp_path / "killed").exists()
    assert (result.weight, result.status) == (by_networkx(SMALL), "optimal")


@pytest.mark.parametrize("method", METHODS[:2], ids=str)
def test_a_worker_killed_in_the_middle_of_the_search_loses_nothing(client, method):
    two_workers(client)
    victims = list(client.run(os.getpid).values())[:1]

    def kill(event):
        if event.nodes and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    with joblib.parallel_config(backend="dask"):
        result = lm.solve(LONGER, method=method, n_jobs=2, callback=kill)
    assert not victims
    assert (result.weight, result.status) == (lm.solve(LONGER).weight, "optimal")


@pytest.mark.parametrize("call", ["register_plugin", "unregister_worker_plugin"])
def test_a_worker_lost_while_the_graph_is_sent_or_removed(client, monkeypatch, call):
    real, calls = getattr(Client, call), []

    def fail_once(*arguments, **options):
        calls.append(real(*arguments, **options))
        if len(calls) == 1:
            raise CommClosedError("Stream is closed")

    two_workers(client)
    monkeypatch.setattr(Client, call, fail_once)
    with joblib.parallel_config(backend="dask"):
        assert lm.solve(SMALL, method=UNAIDED, n_jobs=2).weight == by_networkx(SMALL)
    assert calls


def test_the_command_line_uses_a_scheduler(client, tmp_path):
    two_workers(client)
    lm.write(SMALL, tmp_path / "g.clq")
    command = [sys.executable, "-m", "lagrange_mwis", "solve", tmp_path / "g.clq", "--json"]
    options = ["--method", "lagrangian", "--scheduler", client.scheduler.address]

    def tasks_run():
        return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    before = tasks_run()
    assert json.loads(subprocess.check_output(command + options))["weight"] == by_networkx(SMALL)
    assert tasks_run() > before


def remote_solvers(client):
    return sum(client.run(lambda: len(hosting._solvers)).values())


@pytest.mark.parametrize("count", [1, 3])
def test_auto_gives_the_optimum_on_every_back_end(back_end, count):
    graph = structured.disks(500, np.random.default_rng(1)).with_weights(np.arange(500) % 3 + 7)
    result, optimum = (
        lm.solve(side_by_side([graph] * count), n_jobs=2),
        count * lm.solve(graph).weight,
    )
    assert (result.weight, result.status) == (optimum, "optimal")
    assert all(event.bound >= optimum for event in result.trace)
    assert all(part["method"] not in (None, "team") for part in result.stats["parts"])


@pytest.mark.parametrize("count", [1, 3])
def test_contenders_and_components_travel_and_leave_nothing_behind(client, count):
    two_workers(client)
    graph = side_by_side([lm.generators.gnp(1000, 0.02, max_weight=100)] * count)
    with joblib.parallel_config(backend="dask"):
        result = lm.solve(graph, n_jobs=2, callback=lambda _: remote_solvers(client) >= 2)
    assert result.status == "interrupted"
    assert any(time.sleep(0.1) or not remote_solvers(client) for _ in range(600))


def stall_until_killed(pid_file, graph, run):
    """The first to get here offers a set, notes its process and idles. The next one solves."""
    if pid_file.exists():
        yield from solve_component(graph, run)
        return
    run.offer(greedy_set(graph))
    pid_file.write_text(str(os.getpid()))
    while not run.stopped:
        time.sleep(0.01)
        yield 1


def test_a_hosted_solver_begins_again_if_its_worker_is_killed(client, tmp_path):
    two_workers(client)
    run, pid_file = lm.Run(LONGER), tmp_path / "pid"
    steps = hosting.hosted(client, partial(stall_until_killed, pid_file), LONGER, run)
    next(steps)
    assert 0 < run.best_weight < run.bound
    os.kill(int(pid_file.read_text()), signal.SIGKILL)
    finish(steps)
    assert run.best_weight == run.bound == lm.solve(LONGER).weight


def test_a_solve_may_outlive_the_main_thread():
    program = """
import threading
import lagrange_mwis as lm

def solve():
    threading.main_thread().join()
    graph = lm.generators.gnp(70, 0.3, max_weight=9)
    for method in ("auto", "clique-cover", "branch-and-cut", "lagrangian", "regions"):
        print(lm.solve(graph, method=method, n_jobs=2).weight)

threading.Thread(target=solve).start()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    optimum = by_networkx(lm.generators.gnp(70, 0.3, max_weight=9))
    assert done.stdout.split() == [str(optimum)] * 5, done.stderr
