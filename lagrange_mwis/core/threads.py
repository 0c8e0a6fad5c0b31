"""Extra workers, on joblib's threads."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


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
