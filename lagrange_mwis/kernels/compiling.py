"""What goes on around a compilation: the clock stops, and the user hears of it.

Processes that share a cache take turns at each kernel, so that none is compiled twice.
"""

import logging
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from numba.core import event

from lagrange_mwis.kernels import clock

_NEWS_EVERY, _POLL = 2.0, 0.05  # seconds
_PATIENCE = 120  # seconds; a process that holds a kernel for longer may have been suspended

is_compiler = ContextVar("is_compiler", default=False)  # whether this process only fills the cache
may_skip = ContextVar("may_skip", default=False)  # a kernel that another process has in hand


class KernelBusy(BaseException):
    """Another process is compiling this kernel, so this one turns to its next task."""


class _Progress(event.Listener):
    """It logs a line every few seconds. Numba tells it of each helper function that it begins."""

    def __init__(self) -> None:
        self.kernel, self.count = "", 0
        self._due = 0.0

    def begin(self, kernel: str) -> None:
        if not self.count:
            self._log("Compiling kernels for this machine. Later runs load them from a cache.")
        self.kernel, self.count = kernel, self.count + 1

    def on_start(self, _: object = None) -> None:
        if self.kernel and time.monotonic() >= self._due:
            self._log(
                f"  {clock.current().seconds_paused:3.0f} s: kernel {self.count}, {self.kernel}"
            )

    on_end = on_start

    def _log(self, line: str) -> None:
        self._due = time.monotonic() + _NEWS_EVERY
        logging.getLogger("lagrange_mwis").warning(line)


_progress = _Progress()
event.register("numba:compile", _progress)


@contextmanager
def compiling(kernel: str, lock: Path | None) -> Iterator[None]:
    """Wait until no other process is at this kernel, and keep them away during the block."""
    with clock.paused(), ExitStack() as stack:
        _progress.begin(kernel)
        stack.callback(setattr, _progress, "kernel", "")
        if lock:
            _acquire(lock, stack)
        yield


def _acquire(lock: Path, stack: ExitStack) -> None:
    from filelock import FileLock, Timeout

    until = time.monotonic() + _PATIENCE
    with suppress(OSError, NotImplementedError):  # Without locks, work may only be done twice.
        while time.monotonic() < until:
            try:
                stack.enter_context(FileLock(lock, timeout=0))
                return
            except Timeout:
                if may_skip.get():
                    raise KernelBusy from None
                _progress.on_start()
                time.sleep(_POLL)
