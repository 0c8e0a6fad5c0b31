"""Ctrl-C as a request to stop."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lagrange_mwis.core import clock


@contextmanager
def interruptible(interrupt: threading.Event) -> Iterator[None]:
    """Set `interrupt` on Ctrl-C, and let no KeyboardInterrupt out of the block.

    The first Ctrl-C lets the method finish its slice of work. A second one, or one during
    compilation, breaks off at once. A handler that the caller installed is left in place.
    """

    def handle(*_: object) -> None:
        at_once = interrupt.is_set() or clock.is_paused()
        interrupt.set()
        if at_once:
            raise KeyboardInterrupt

    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, handle)
    try:
        yield
    except KeyboardInterrupt:
        interrupt.set()
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
