"""Compiling on spare cores: child processes run small tasks, which fill the kernel cache."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import cache

from lagrange_mwis.kernels.compiling import KernelBusy, is_compiler, may_skip, on_compiling
from lagrange_mwis.parallel.child_process import Message, Send, child
from lagrange_mwis.parallel.threads import job_count

Task = Callable[[], object]  # It calls some kernels on small inputs.
Tasks = Callable[[], Sequence[Task]]  # a module's function, which a child can import

_MOST_HELPERS = 3


@contextmanager
def compiling_ahead(tasks: Tasks) -> Iterator[None]:
    """If the block has to compile anything, let spare cores do these tasks until it ends."""
    with ExitStack() as stack:

        @cache
        def start() -> None:
            with suppress(OSError):  # The block can do without them.
                for _ in range(min(job_count(-1) - 1, _MOST_HELPERS)):
                    stack.enter_context(compiler(tasks))

        stack.callback(on_compiling.reset, on_compiling.set(on_compiling.get() or start))
        yield


def compiler(tasks: Tasks) -> AbstractContextManager[Callable[[], Message]]:
    """Start a process that does the tasks, and sends "done" with the name of each."""
    return child("numba", _work_through, tasks)


def _work_through(send: Send, tasks: Tasks) -> None:
    """Put off a task whose kernel another process has in hand."""
    logging.getLogger("lagrange_mwis").setLevel(logging.ERROR)
    is_compiler.set(True)
    on_compiling.set(lambda: None)
    waiting = deque((task, True) for task in tasks())
    while waiting:
        task, is_first_try = waiting.popleft()
        may_skip.set(is_first_try)
        try:
            task()
            send("done", task.__name__)
        except KernelBusy:
            waiting.append((task, False))
