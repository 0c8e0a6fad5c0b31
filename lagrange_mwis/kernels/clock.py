"""A clock that stands still while kernels compile, so that time limits count solving alone."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# Replaced whole, never updated in place, so that other threads read a consistent pair.
_pause: tuple[float, float | None] = (0.0, None)  # (seconds spent paused, start of this pause)
_pausers, _lock = 0, threading.RLock()


def now() -> float:
    """Return seconds since an arbitrary origin, less all compilation."""
    spent, since = _pause
    return (time.perf_counter() if since is None else since) - spent


def is_paused() -> bool:
    """Say whether a kernel is being compiled."""
    return _pause[1] is not None


def seconds_paused() -> float:
    """Return the time that compiling has taken in this process."""
    return time.perf_counter() - now()


@contextmanager
def paused() -> Iterator[None]:
    """Stop the clock during the block. Blocks may nest, or overlap on several threads."""
    global _pause, _pausers
    try:
        with _lock:
            _pausers += 1
            _pause = (_pause[0], _pause[1] or time.perf_counter())
        yield
    finally:
        with _lock:
            _pausers -= 1
            if not _pausers:
                _pause = (seconds_paused(), None)
