"""A clock that stands still while kernels compile, so that time limits count solving alone."""

import time

# Replaced whole, never updated in place, so that other threads read a consistent pair.
_pause: tuple[float, float | None] = (0.0, None)  # (seconds spent paused, start of this pause)


def now() -> float:
    """Return seconds since an arbitrary origin, less all compilation."""
    spent, since = _pause
    return (time.perf_counter() if since is None else since) - spent


def is_paused() -> bool:
    """Say whether a kernel is being compiled."""
    return _pause[1] is not None


def pause() -> None:
    """Stop the clock."""
    global _pause
    _pause = (_pause[0], time.perf_counter())


def resume() -> None:
    """Let the clock go on from where it stopped."""
    global _pause
    _pause = (time.perf_counter() - now(), None)
