"""A library call that cannot return half done, made to take turns from a thread of its own."""

import threading
from collections.abc import Callable
from queue import SimpleQueue

from lagrange_mwis.kernels import clock
from lagrange_mwis.parallel.pool import ThreadPool
from lagrange_mwis.runs.steps import Steps

Pause = Callable[[int], bool]  # Takes a turn's work, waits for the next, and says whether to stop.


def in_turns(function: Callable[[Pause], None]) -> Steps[None]:
    """Run the function, which ends each step by calling its argument. Only one side runs at a time.

    If the steps are closed early, the function is told to stop, and waited for.
    """
    works: SimpleQueue[int | None] = SimpleQueue()
    turn, closed = threading.Semaphore(0), threading.Event()

    def pause(work: int) -> bool:
        if not closed.is_set():
            works.put(work)
            turn.acquire()
        return closed.is_set()

    with ThreadPool(1) as thread:
        try:
            outcome = thread.submit(clock.shared_context().run, function, pause)
            outcome.add_done_callback(lambda _: works.put(None))
            while (work := works.get()) is not None:
                yield work
                turn.release()
            outcome.result()
        finally:
            closed.set()
            turn.release()
