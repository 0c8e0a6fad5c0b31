"""A solver that lives on one worker of a Dask cluster, and takes its turns from here.

Each turn brings it the run's incumbent and bound, and brings back its own. If its worker is lost,
it begins again on another from those.
"""

import pickle
import secrets
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from distributed import fire_and_forget

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.parallel.broadcast import pack
from lagrange_mwis.parallel.connection import POLL, Connection, briefly
from lagrange_mwis.parallel.losses import ATTEMPTS, KILLED, give_up
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.standing import News
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import catch_up, deliver, run_under

_TURN = 0.2  # seconds

_load: Counter[str] = Counter()  # here: the solvers on each worker
_placing = threading.Lock()
_solvers: dict[str, "_RemoteSolver"] = {}  # on a worker: its solvers


class _Terms(NamedTuple):
    best: Int64Array
    threshold: int
    bound: int
    seconds: float


class _Reply(NamedTuple):
    news: News
    work: int
    stats: dict[str, Any] | None  # once the solver has ended


def hosted(
    client: Any, solver: Callable[[Graph, Run], Steps[None]], graph: Graph, run: Run
) -> Steps[dict[str, Any]]:
    """Run the solver with one job until the run stops. Returns its `stats`, if it saw the end."""
    connection, failures = Connection(client, run.limits), 0
    while not run.stopped:
        if failures == ATTEMPTS:
            raise give_up(KILLED)
        if not (threads := (yield from _workers(connection, run))):
            continue
        with _placement(connection, threads) as (address, name):
            failures += 1
            start: bytes | None = pack(
                (solver, graph, run.limits, run.seed, run.standing.allowance)
            )
            while reply := _ask(connection, address, name, start, run):
                deliver(reply.news, run)
                if reply.stats is not None and run.stopped:
                    return reply.stats
                start, failures = None, 0
                yield reply.work
    return {}


def _workers(connection: Connection, run: Run) -> Steps[dict[str, int]]:
    """Wait for any worker. An adaptive cluster starts one only while a task is waiting."""
    if not (threads := connection.threads()):
        demand = connection.submit(int)
        while not (run.stopped or (threads := connection.threads())):
            time.sleep(POLL)
            yield SLICE
        demand.release()
    return threads


@contextmanager
def _placement(connection: Connection, threads: dict[str, int]) -> Iterator[tuple[str, str]]:
    """Choose the worker with the fewest solvers for each thread, and tidy up there afterwards."""
    with _placing:
        address, name = min(threads, key=lambda a: _load[a] / threads[a]), secrets.token_hex(8)
        _load[address] += 1
    try:
        yield address, name
    finally:
        with _placing:
            _load[address] -= 1
        client = connection.client
        present = briefly(client, client.nthreads)
        if client.status == "running" and (present is None or address in present):
            fire_and_forget(client.submit(_release, name, workers=[address], pure=False))


def _ask(
    connection: Connection, address: str, name: str, start: bytes | None, run: Run
) -> _Reply | None:
    """Have one turn taken. Returns None if the solver is gone, or the run has stopped meanwhile."""
    terms = _Terms(run.best, run.threshold, run.bound, min(_TURN, run.seconds_left))
    future = connection.submit(partial(_take_turn, name, start, pack(terms)), workers=[address])
    reply: _Reply | None = connection.result(
        future, lambda threads: address in threads and not run.proved
    )
    return reply


class _RemoteSolver:
    """A solver on its worker. Its turns may come on any thread, so it keeps a clock of its own."""

    def __init__(self, start: bytes) -> None:
        solver, graph, limits, seed, allowance = pickle.loads(start)
        self._in_use, self._context = threading.Lock(), clock.shared_context()
        self._run = run_under(limits, graph, seed=seed)
        self._run.stats, self._run.standing.allowance = {"presolve": {}, "parts": []}, allowance
        self._steps: Steps[None] = solver(graph, self._run)

    def take_turn(self, terms: _Terms) -> _Reply:
        with self._in_use:
            return self._context.run(self._take_turn, terms)

    def close(self) -> None:
        self._run.limits.cancel()
        with self._in_use:
            self._steps.close()

    def _take_turn(self, terms: _Terms) -> _Reply:
        run, until = self._run, clock.now() + terms.seconds
        catch_up(run, terms.best, terms.threshold, terms.bound)
        total, stats = 0, None
        for work in self._steps:
            total += work
            if clock.now() >= until and not run.stopped:
                break
        else:
            stats = run.stats
        return _Reply(run.standing.news(), total, stats)


def _take_turn(name: str, start: bytes | None, terms: bytes) -> _Reply | None:
    if start:
        _solvers[name] = _RemoteSolver(start)
    if not (solver := _solvers.get(name)):
        return None
    reply = solver.take_turn(pickle.loads(terms))
    if reply.stats is not None:
        _release(name)
    return reply


def _release(name: str) -> None:
    if solver := _solvers.pop(name, None):
        solver.close()
