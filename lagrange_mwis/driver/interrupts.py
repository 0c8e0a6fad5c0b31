"""Ctrl-C as a request to stop."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lagrange_mwis.kernels import clock

# `timeout`, job schedulers and launchers may deliver one request as several signals.
_ECHO = 0.3  # seconds
_last_request = -math.inf


def break_off(*_: object) -> None:
    """Handle a signal as Python handles Ctrl-C, but ignore its echo."""
    if _is_new():
        raise KeyboardInterrupt


@contextmanager
def interruptible(interrupt: threading.Event) -> Iterator[None]:
    """Set `interrupt` on Ctrl-C, and let no KeyboardInterrupt out of the block.

    The first Ctrl-C lets the method finish its slice of work. A second one, or one during
    compilation, breaks off at once. A handler that the caller installed is left in place.
    """

    def handle(*_: object) -> None:
        is_new, is_first = _is_new(), not interrupt.is_set()
        interrupt.set()
        is_first_while_compiling = is_first and clock.current().is_paused
        is_second_request = is_new and not is_first
        if is_first_while_compiling or is_second_request:
            raise KeyboardInterrupt

    try:
        with _handled_by(handle):
            yield
    except KeyboardInterrupt:
        interrupt.set()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C during the short work that delivers an answer."""
    with _handled_by(lambda *_: _is_new()):
        yield


def _is_new() -> bool:
    global _last_request
    if is_new := time.monotonic() > _last_request + _ECHO:
        _last_request = time.monotonic()
    return is_new


@contextmanager
def _handled_by(handler: Callable[..., object]) -> Iterator[None]:
    """Take over those signals that would raise KeyboardInterrupt."""
    is_main = threading.current_thread() is threading.main_thread()
    previous = {
        number: old
        for number in (signal.SIGINT, signal.SIGTERM)
        if is_main and (old := signal.getsignal(number)) in (signal.default_int_handler, break_off)
    }
    try:
        for number in previous:
            signal.signal(number, handler)
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)
