"""Waiting for a Dask cluster, for no longer than a run lasts.

A client's own calls block without limit when workers are gone, and for long when the scheduler is.
So each is made on a thread, which is left behind if the run ends first.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import Any

from distributed import KilledWorker

from lagrange_mwis.kernels import clock
from lagrange_mwis.parallel.losses import ATTEMPTS, KILLED, WorkersLost, give_up
from lagrange_mwis.runs.limits import Limits

POLL = 0.05  # seconds
_GRACE = 0.2  # seconds; tasks end at the deadline too, and may bring a better set
_PATIENCE = 60  # seconds without any worker, if there is no time limit
_NO_SCHEDULER = "The connection to the Dask scheduler is lost"


class Connection:
    """A client whose calls return None once it is too late, or raise `WorkersLost`."""

    def __init__(self, client: Any, limits: Limits) -> None:
        self.client, self._limits = client, limits
        self._over_since, self._empty_since = limits.deadline, math.inf

    @property
    def _too_late(self) -> bool:
        """Whether the limits have been over for more than a moment."""
        if self._limits.are_over:
            self._over_since = min(self._over_since, clock.now())
        return clock.now() >= self._over_since + _GRACE

    def ask(self, request: Callable[[], Any]) -> Any:
        """Make a call on the client. One to all workers fails if any has just died, so retry."""
        for _ in range(ATTEMPTS):
            reply = self._wait(request, lambda: True)
            if not (reply and isinstance(reply.exception(), OSError | CancelledError)):
                return reply and reply.result()
        raise give_up(_NO_SCHEDULER)

    def threads(self) -> dict[str, int]:
        """Count the threads of each worker. Without a deadline, do not find none for ever."""
        threads = self.ask(self.client.nthreads) or {}
        self._empty_since = math.inf if threads else min(self._empty_since, clock.now())
        if self._limits.deadline == math.inf and clock.now() - self._empty_since > _PATIENCE:
            raise give_up(
                f"The Dask cluster has had no worker for {_PATIENCE} s (a time limit waits longer)"
            )
        return threads

    def submit(self, call: Callable[[], Any], **options: Any) -> Any:
        """Start a task. Dask cancels it once its future is released."""
        self._require_scheduler()
        return self.client.submit(call, **options | {"pure": False})

    def result(self, future: Any, is_wanted: Callable[[dict[str, int]], bool] | None = None) -> Any:
        """Wait for a task, while `is_wanted` holds of the workers' threads, and release it."""

        def goes_on() -> bool:
            threads = self.threads()
            return is_wanted is None or is_wanted(threads)

        try:
            if self._too_late and not future.done():
                return None
            if (reply := self._wait(future.result, goes_on)) is None:
                return None
            if isinstance(error := reply.exception(), KilledWorker):
                raise give_up(KILLED)
            if isinstance(error, OSError | CancelledError) and future.status != "error":
                raise give_up("Dask has cancelled a task, as it does when it loses its scheduler")
            return reply.result()
        finally:
            future.release()

    def _wait(self, request: Callable[[], Any], goes_on: Callable[[], bool]) -> Future[Any] | None:
        reply = Future[Any]()

        def call() -> None:
            try:
                reply.set_result(request())
            except BaseException as error:
                reply.set_exception(error)

        self._require_scheduler()
        threading.Thread(target=call, daemon=True).start()
        while not wait([reply], POLL).done:
            self._require_scheduler()
            if self._too_late or not goes_on():
                return None
        if reply.exception():
            self._require_scheduler()
        return reply

    def _require_scheduler(self) -> None:
        if self.client.status != "running":
            raise give_up(_NO_SCHEDULER)


def briefly(client: Any, request: Callable[[], Any], seconds: float = 0) -> Any:
    """Make a call that must not cost the answer, and return None if it is slow or fails."""
    connection = Connection(client, Limits.after(seconds))
    try:
        return connection.ask(request) if client.status == "running" else None
    except (WorkersLost, Exception):
        return None
