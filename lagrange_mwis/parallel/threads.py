"""How many workers there are and of what kind, and the use of joblib's."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from functools import partial
from numbers import Integral
from typing import Any

from lagrange_mwis.core.errors import InputError
from lagrange_mwis.kernels.deadlines import DeadlineExceeded

Dispatch = Callable[[Iterable[Callable[[], Any]]], list[Any]]

# Held around a late import. Two threads that load SciPy at once may see half-made modules.
importing = threading.RLock()


def job_count(n_jobs: int) -> int:
    """Count as joblib does: -1 is every core of the machine or the cluster, -2 all but one."""
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise InputError(f"n_jobs must be a positive integer, or -1 for all cores, not {n_jobs!r}.")
    if n_jobs > 0:
        return int(n_jobs)
    from joblib import effective_n_jobs

    return max(int(effective_n_jobs(-1) + 1 + n_jobs), 1)


def shares_memory(n_jobs: int) -> bool:
    """Say whether workers are threads, as they are unless `joblib.parallel_config` says not."""
    if n_jobs == 1:
        return True
    from joblib.parallel import get_active_backend

    return bool(getattr(get_active_backend(prefer="threads")[0], "supports_sharedmem", False))


def cluster_client(n_jobs: int) -> Any:
    """Return the Dask client, if several jobs are wanted and that is joblib's back end."""
    if n_jobs == 1:
        return None
    from joblib.parallel import get_active_backend

    backend = get_active_backend()[0]
    return backend.client if type(backend).__name__ == "DaskDistributedBackend" else None


@contextmanager
def helpers(
    n_jobs: int, task: Callable[[int], None], dismiss: Callable[[], None]
) -> Iterator[None]:
    """Run task(1) .. task(n_jobs - 1) beside the caller, who is worker 0.

    `dismiss` must make every task return soon. It is called when the block ends or a task fails.
    No task outlives the block, and a task's exception is raised in the caller.
    """
    if n_jobs == 1:
        yield
        return

    with ThreadPoolExecutor(n_jobs - 1) as threads:
        try:
            calls = (_guarded(partial(task, worker), dismiss) for worker in range(1, n_jobs))
            outcomes = list(map(threads.submit, calls))
            yield
        finally:
            dismiss()
    raise_any([outcome.result() for outcome in outcomes])


@contextmanager
def workers(n_jobs: int, on_failure: Callable[[], None]) -> Iterator[Dispatch]:
    """Keep joblib's workers at hand, and yield a function that makes calls on them.

    If a call on a thread fails, `on_failure` must make the others return soon.
    """
    if shares_memory(n_jobs):  # joblib's own threads are polled, which costs 10 ms for each round.
        with ThreadPoolExecutor(n_jobs) as threads:
            yield lambda calls: raise_any(
                [own.result() for own in [threads.submit(_guarded(c, on_failure)) for c in calls]]
            )
        return
    from joblib import Parallel, delayed

    with Parallel(n_jobs, batch_size=1, max_nbytes=None) as parallel:
        yield lambda calls: list(parallel([delayed(call)() for call in calls]))


def _guarded(call: Callable[[], Any], on_failure: Callable[[], None]) -> Callable[[], Any]:
    """Return an exception as the outcome. The other calls are told, and waited for."""
    context = copy_context()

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
