"""Sending one large object to each worker process once, however many tasks use it."""

import pickle
import secrets
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar

from lagrange_mwis.parallel.threads import active_backend, cluster_client
from lagrange_mwis.runs.run import Run

Payload = TypeVar("Payload")


@contextmanager
def broadcast(payload: Payload, run: Run) -> Iterator[Callable[[], Payload]]:
    """Yield a small function that returns the payload on any worker of joblib's active back end."""
    from joblib.parallel import LokyBackend, MultiprocessingBackend

    backend, packed = active_backend(), pack(payload)
    if client := cluster_client(2):
        from lagrange_mwis.parallel.cluster import delivered

        with delivered(client, packed, run) as fetch:
            yield fetch
    elif isinstance(backend, LokyBackend | MultiprocessingBackend):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, secrets.token_hex(8))
            path.write_bytes(packed)
            yield partial(_read, path)
    else:  # Nothing is known of where these workers run, so each task carries the payload.
        yield partial(pickle.loads, packed)


def pack(payload: object) -> bytes:
    """Pickle, even a class or function that was defined in a script or a notebook."""
    import cloudpickle

    return bytes(cloudpickle.dumps(payload))


@lru_cache(maxsize=1)
def _read(path: Path) -> Any:
    return pickle.loads(path.read_bytes())
