"""Timing a call."""

import time
from collections.abc import Callable
from typing import Any


def timed(action: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """Return the least seconds of three calls, and the outcome."""
    runs = []
    for _ in range(3):
        started = time.perf_counter()
        outcome = action(*arguments)
        runs.append(time.perf_counter() - started)
    return min(runs), outcome


def fastest(action: Callable[[], Any]) -> float:
    """Return the least seconds of three calls."""
    return timed(action)[0]
