"""How many workers there are and of what kind, and extra workers on joblib's threads."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Integral

from lagrange_mwis.core.errors import InputError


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

    from joblib import Parallel, delayed

    def guarded(worker: int) -> BaseException | None:
        try:
            task(worker)
        except BaseException as error:  # Raised here, joblib would abandon the other tasks.
            dismiss()
            return error
        return None

    parallel = Parallel(n_jobs, require="sharedmem", return_as="generator", batch_size=1)
    outcomes = parallel(delayed(guarded)(worker) for worker in range(1, n_jobs))
    try:
        yield
    finally:
        dismiss()
        errors = [error for error in outcomes if error is not None]
    if errors:
        raise errors[0]
