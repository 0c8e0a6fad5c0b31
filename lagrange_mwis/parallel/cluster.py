"""Tasks and their data on a Dask cluster, which needs the extra `cluster`."""

import logging
import os
import pickle
import secrets
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any

from distributed import Client, WorkerPlugin, get_worker, worker_client
from distributed.utils import silence_logging_cmgr, thread_state
from joblib import parallel_config

from lagrange_mwis.errors import InputError
from lagrange_mwis.parallel.connection import Connection, briefly
from lagrange_mwis.runs.run import Run

_CONNECT_SECONDS, _COUNT_SECONDS = 10, 2


@contextmanager
def scheduler_at(address: str) -> Iterator[None]:
    """Make the cluster with this scheduler joblib's back end."""
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None
    try:
        with parallel_config(backend="dask"):
            yield
    finally:
        with silence_logging_cmgr(logging.CRITICAL):  # A reconnecting client logs a traceback.
            client.close()


def thread_count(client: Any) -> int:
    """Count a cluster's threads. An empty one may grow once it has tasks, so it gets several."""
    threads = briefly(client, client.nthreads, _COUNT_SECONDS) or {}
    return sum(threads.values()) or max(os.cpu_count() or 0, 2)


def dispatch(backend: Any, run: Run, calls: Iterable[Callable[[], Any]]) -> list[Any]:
    """Make the calls on joblib's cluster. joblib itself would wait for ever for a lost task."""
    connection = Connection(backend.client, run.limits)
    futures = [connection.submit(call, **backend.submit_kwargs) for call in calls]
    try:  # If this is itself a task, its thread must be free for the new ones.
        with worker_client() if hasattr(thread_state, "execution_state") else nullcontext():
            return list(map(connection.result, futures))
    finally:
        for future in futures:
            future.release()


class _Delivery(WorkerPlugin):
    """Reaches each worker once, also one that joins later or replaces one that died."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed
        self._payload: Any = None

    def payload(self) -> Any:
        if self._payload is None:
            self._payload = pickle.loads(self._packed)
        return self._payload


@contextmanager
def delivered(client: Any, packed: bytes, run: Run) -> Iterator[Callable[[], Any]]:
    """Keep a pickled object on all workers, and yield the function that gets it there."""
    name = f"lagrange-mwis-{secrets.token_hex(8)}"
    try:
        Connection(client, run.limits).ask(
            partial(client.register_plugin, _Delivery(packed), name=name)
        )
        yield partial(_fetch, name)
    finally:
        briefly(client, partial(client.unregister_worker_plugin, name))


def _fetch(name: str) -> Any:
    return get_worker().plugins[name].payload()
