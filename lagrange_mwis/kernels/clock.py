"""Clocks that stand still while kernels compile, so that time limits count solving alone.

Each thread of the caller has its own clock, and shares it with the threads that work for it. So
compiling stops only the run that waits for it.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import Context, ContextVar, copy_context


class Clock:
    """Seconds since an arbitrary origin, less all pauses."""

    def __init__(self) -> None:
        # The seconds spent paused, and the start of this pause. The pair is replaced whole, so that
        # other threads read a consistent one.
        self._pause: tuple[float, float | None] = (0.0, None)
        self._pausers, self._lock = 0, threading.RLock()

    def now(self) -> float:
        """Read it."""
        spent, since = self._pause
        return (time.perf_counter() if since is None else since) - spent

    @property
    def is_paused(self) -> bool:
        """Whether one of its threads is compiling."""
        return self._pause[1] is not None

    @property
    def seconds_paused(self) -> float:
        """The time that compiling has taken."""
        return time.perf_counter() - self.now()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop during the block. Blocks may nest, or overlap on several threads."""
        try:
            with self._lock:
                self._pausers += 1
                self._pause = (self._pause[0], self._pause[1] or time.perf_counter())
            yield
        finally:
            with self._lock:
                self._pausers -= 1
                if not self._pausers:
                    self._pause = (self.seconds_paused, None)


class _OfThread(threading.local):
    def __init__(self) -> None:
        self.clock = Clock()


_of_thread = _OfThread()
_shared: ContextVar[Clock | None] = ContextVar("clock", default=None)


def current() -> Clock:
    """Return the clock of the work in hand."""
    return _shared.get() or _of_thread.clock


def now() -> float:
    """Read that clock."""
    return current().now()


def paused() -> AbstractContextManager[None]:
    """Stop that clock during the block."""
    return current().paused()


def shared_context() -> Context:
    """Return the context in which another thread works for this one, on the same clock."""
    context = copy_context()
    context.run(_shared.set, current())
    return context
