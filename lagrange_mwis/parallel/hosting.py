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
from lagrange_mwis.parallel.cluster import connect
from lagrange_mwis.parallel.connection import POLL, Connection, briefly
from lagrange_mwis.parallel.losses import ATTEMPTS, KILLED, give_up
from lagrange_mwis.runs.run import SLICE, Run, allow_rounding, raise_tolerance, rounding_allowed
from lagrange_mwis.runs.steps import Steps

_TURN = 0.2  # seconds

_load: Counter[str] = Counter()  # here: the solvers on each worker
_placing = threading.Lock()
_guests: dict[str, "_Guest"] = {}  # on a worker: its solvers


class _Terms(NamedTuple):
    best: Int64Array
    threshold: int
    bound: int
    seconds: float


class _News(NamedTuple):
    best: Int64Array
    bound: int
    nodes: int
    tolerance: int
    work: int
    stats: dict[str, Any] | None  # once the solver has ended


def hosted(
    client: Any, solver: Callable[[Graph, Run], Steps[None]], graph: Graph, run: Run
) -> Steps[dict[str, Any]]:
    """Run the solver with one job until the run stops. Returns its `stats`, if it saw the end."""
    connection, failures = connect(client, run), 0
    while not run.stopped:
        if failures == ATTEMPTS:
            raise give_up(KILLED)
        if not (threads := (yield from _workers(connection, run))):
            continue
        with _lodging(connection, threads) as (address, name):
            left, failures = run.deadline - clock.now(), failures + 1
            start: bytes | None = pack((solver, graph, left, run.seed, rounding_allowed(run)))
            while news := _ask(connection, address, name, start, run):
                raise_tolerance(run, news.tolerance)
                run.offer(news.best)
                run.report(news.bound, news.nodes)
                if news.stats is not None and run.stopped:
                    return news.stats
                start, failures = None, 0
                yield news.work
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
def _lodging(connection: Connection, threads: dict[str, int]) -> Iterator[tuple[str, str]]:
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
            fire_and_forget(client.submit(_dismiss, name, workers=[address], pure=False))


def _ask(
    connection: Connection, address: str, name: str, start: bytes | None, run: Run
) -> _News | None:
    """Have one turn taken. Returns None if the solver is gone, or the run has stopped meanwhile."""
    terms = _Terms(run.best, run.threshold, run.bound, min(_TURN, run.deadline - clock.now()))
    future = connection.submit(partial(_take_turn, name, start, pack(terms)), workers=[address])
    news: _News | None = connection.result(
        future, lambda threads: address in threads and not run.proved
    )
    return news


class _Guest:
    """A solver on its worker."""

    def __init__(self, start: bytes) -> None:
        solver, graph, seconds, seed, allowance = pickle.loads(start)
        self._floor, self.in_use = 0, threading.Lock()
        self.run = Run(graph, deadline=clock.now() + seconds, seed=seed, cutoff=self._cutoff)
        self.run.stats = {"presolve": {}, "parts": []}
        allow_rounding(self.run, allowance)
        self.steps: Steps[None] = solver(graph, self.run)

    def _cutoff(self, weight: int) -> int:
        return max(weight, self._floor)

    def take_turn(self, terms: _Terms) -> _News:
        run, self._floor, until = self.run, terms.threshold, clock.now() + terms.seconds
        run.threshold = self._cutoff(run.best_weight)
        run.offer(terms.best)
        run.report(terms.bound)
        nodes, total, stats = run.nodes, 0, None
        for work in self.steps:
            total += work
            if clock.now() >= until and not run.stopped:
                break
        else:
            stats = run.stats
        return _News(run.best, run.bound, run.nodes - nodes, run.tolerance, total, stats)


def _take_turn(name: str, start: bytes | None, terms: bytes) -> _News | None:
    if start:
        _guests[name] = _Guest(start)
    if not (guest := _guests.get(name)):
        return None
    with guest.in_use:
        news = guest.take_turn(pickle.loads(terms))
    if news.stats is not None:
        _dismiss(name)
    return news


def _dismiss(name: str) -> None:
    if guest := _guests.pop(name, None):
        guest.run.interrupt.set()
        with guest.in_use:
            guest.steps.close()
