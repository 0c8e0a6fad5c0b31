"""What is particular to Dask. Only this module needs the extra `cluster`."""

import pickle
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from distributed import Client, WorkerPlugin, get_worker
from joblib import parallel_config

from lagrange_mwis.core.errors import InputError

_CONNECT_SECONDS = 10

# By name. Whenever a cluster is down to one thread, joblib runs the tasks in this process instead.
_sent_from_here: dict[str, "_Delivery"] = {}


@contextmanager
def scheduler_at(address: str) -> Iterator[None]:
    """Make the cluster with this scheduler joblib's back end."""
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None
    with client, parallel_config(backend="dask"):
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"The Dask cluster at {address} has no workers.") from None
        yield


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
def delivered(client: Any, packed: bytes) -> Iterator[Callable[[], Any]]:
    """Keep a pickled object on all workers, and yield the function that gets it there."""
    name = f"lagrange-mwis-{secrets.token_hex(8)}"
    delivery = _Delivery(packed)
    # Dask fails a call to all workers if one has just died, though the others get it.
    try:
        client.register_plugin(delivery, name=name)
    except OSError:
        client.register_plugin(delivery, name=name)
    _sent_from_here[name] = delivery
    try:
        yield partial(_fetch, name)
    finally:
        del _sent_from_here[name]
        with suppress(OSError):  # Tidying up must not cost the answer.
            client.unregister_worker_plugin(name)


def _fetch(name: str) -> Any:
    return (_sent_from_here.get(name) or get_worker().plugins[name]).payload()
