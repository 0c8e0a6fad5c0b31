"""Breaking off work that cannot pause, once a run is well past its end.

Methods stop by themselves between slices. But on a huge graph one step of set-up may take seconds.
Such a step calls `check`, or its kernel returns early when the `alarm` rings and its caller then
does. `DeadlineExceeded` unwinds to the top of the run, whose incumbent and bound are always valid.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

import numpy as np

from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array

_GRACE, _GRACE_SHARE = 0.1, 0.02  # seconds, and a share of the time limit, to stop in good order
_GRACE_AFTER_INTERRUPT = 1.0
_POLL = 0.02
_COPIED_AT_ONCE = 2**24  # bytes

_SILENT: Int64Array = np.zeros(1, np.int64)
_alarm = ContextVar("alarm", default=_SILENT)


class DeadlineExceeded(BaseException):
    """The run's time is over."""


def alarm() -> Int64Array:
    """Return one number that turns nonzero when the run is overdue. Keep it for one step only."""
    return _alarm.get()


def check() -> None:
    """Break off if the run is overdue."""
    if _alarm.get()[0]:
        raise DeadlineExceeded


def copy(source: AnyArray, target: AnyArray) -> None:
    """Copy to the start of a longer array. Fresh memory can take a second for each gigabyte."""
    step = max(_COPIED_AT_ONCE // max(source[:1].nbytes, 1), 1)
    for start in range(0, len(source), step):
        check()
        part = source[start : start + step]
        target[start : start + len(part)] = part


@contextmanager
def enforced(deadline: float, interrupt: threading.Event, needed: bool) -> Iterator[None]:
    """Watch the block from another thread, if `needed`, and let no `DeadlineExceeded` out of it."""
    is_due, done = np.zeros(1, np.int64), threading.Event()

    def watch() -> None:
        due = deadline + _GRACE + _GRACE_SHARE * max(deadline - clock.now(), 0)
        while not done.wait(_POLL):
            due = min(due, clock.now() + _GRACE_AFTER_INTERRUPT if interrupt.is_set() else math.inf)
            is_due[0] |= clock.now() >= due

    watcher = threading.Thread(target=clock.shared_context().run, args=[watch], daemon=True)
    token = _alarm.set(is_due)
    try:
        if needed:
            watcher.start()
        with suppress(DeadlineExceeded):
            yield
    finally:
        done.set()
        _alarm.reset(token)
        if watcher.ident:
            watcher.join()
