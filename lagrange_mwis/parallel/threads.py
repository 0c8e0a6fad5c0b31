"""How many workers there are and of what kind, and the use of joblib's."""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from functools import partial
from numbers import Integral
from typing import Any

from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.deadlines import DeadlineExceeded
from lagrange_mwis.parallel.losses import ATTEMPTS, KILLED, give_up
from lagrange_mwis.parallel.pool import ThreadPool
from lagrange_mwis.runs.run import Run

# Makes calls at once. The outcome is None for one that has not returned when the run is over.
Dispatch = Callable[[Iterable[Callable[[], Any]]], list[Any]]

# Held around a late import. Two threads that load SciPy at once may see half-made modules.
importing = threading.RLock()


def job_count(n_jobs: int) -> int:
    """Count as joblib does: -1 is every core of the machine or the cluster, -2 all but one."""
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise InputError(f"n_jobs must be a positive integer, or -1 for all cores, not {n_jobs!r}.")
    if n_jobs > 0:
        return int(n_jobs)
    if client := cluster_client(2):
        from lagrange_mwis.parallel.cluster import thread_count

        most = thread_count(client)
    else:
        from joblib import effective_n_jobs

        most = effective_n_jobs(-1)
    return max(int(most + 1 + n_jobs), 1)


def active_backend() -> Any:
    """Return joblib's back end, which is threads unless `joblib.parallel_config` says otherwise."""
    from joblib.parallel import get_active_backend, parallel_config

    with parallel_config() as config:
        prefer = "processes" if config["prefer"] == "processes" else "threads"
    return get_active_backend(prefer=prefer)[0]


def _is_plain(n_jobs: int) -> bool:
    """Say whether no back end can matter. joblib is slow to load, and cannot at shutdown."""
    return n_jobs == 1 or "joblib" not in sys.modules


def shares_memory(n_jobs: int) -> bool:
    """Say whether workers are threads."""
    return _is_plain(n_jobs) or bool(getattr(active_backend(), "supports_sharedmem", False))


def cluster_client(n_jobs: int) -> Any:
    """Return the Dask client, if several jobs are wanted and that is joblib's back end."""
    if _is_plain(n_jobs):
        return None
    backend = active_backend()
    return backend.client if type(backend).__name__ == "DaskDistributedBackend" else None


@contextmanager
def helpers(
    n_jobs: int, task: Callable[[int], None], release: Callable[[], None]
) -> Iterator[None]:
    """Run task(1) .. task(n_jobs - 1) beside the caller, who is worker 0.

    `release` must make every task return soon. It is called when the block ends or a task fails.
    No task outlives the block, and a task's exception is raised in the caller.
    """
    if n_jobs == 1:
        yield
        return

    with ThreadPool(n_jobs - 1) as threads:
        try:
            calls = (_guarded(partial(task, worker), release) for worker in range(1, n_jobs))
            outcomes = list(map(threads.submit, calls))
            yield
        finally:
            release()
    raise_any([outcome.result() for outcome in outcomes])


@contextmanager
def workers(run: Run) -> Iterator[Dispatch]:
    """Keep joblib's workers at hand, and yield a function that makes calls on them.

    If a call on a thread fails, the run is cancelled so that the others return soon.
    """
    if shares_memory(run.n_jobs):  # joblib's own threads are polled, at 10 ms for each round.
        with ThreadPool(run.n_jobs) as threads:
            yield partial(_on_threads, threads, run)
    elif cluster_client(run.n_jobs):
        from lagrange_mwis.parallel.cluster import dispatch

        yield partial(dispatch, active_backend(), run)
    else:
        from joblib import Parallel

        with Parallel(run.n_jobs, batch_size=1, max_nbytes=None) as parallel:
            yield partial(_on_processes, parallel, run)


def _on_threads(threads: ThreadPool, run: Run, calls: Iterable[Callable[[], Any]]) -> list[Any]:
    futures = [threads.submit(_guarded(call, run.limits.cancel)) for call in calls]
    return raise_any([future.result() for future in futures])


def _on_processes(parallel: Any, run: Run, calls: Iterable[Callable[[], Any]]) -> list[Any]:
    """Repeat all the calls if a process dies, which loky does not do by itself."""
    tasks = [(call, (), dict[str, Any]()) for call in calls]
    for _ in range(ATTEMPTS):
        with suppress(BrokenExecutor):
            return list(parallel(tasks))
        if run.limits.are_over:
            return [None] * len(tasks)
    raise give_up(KILLED)


def _guarded(call: Callable[[], Any], on_failure: Callable[[], None]) -> Callable[[], Any]:
    """Return an exception as the outcome. The other calls are told, and waited for."""
    context = clock.shared_context()

    def guarded() -> Any:
        try:
            return context.run(call)
        except BaseException as error:
            on_failure()
            return error

    return guarded


def raise_any(outcomes: list[Any]) -> list[Any]:
    """Raise the exception among these outcomes that the caller most needs to see, if any."""
    if errors := [outcome for outcome in outcomes if isinstance(outcome, BaseException)]:
        raise min(errors, key=lambda error: isinstance(error, DeadlineExceeded | GeneratorExit))
    return outcomes
