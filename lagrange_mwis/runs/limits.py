"""The one way to stop: a deadline, Ctrl-C, or a call of `cancel`."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from lagrange_mwis.kernels import clock


class Stoppable(Protocol):
    """`Limits`, or a `Run`, which also stops once it is proved."""

    @property
    def stopped(self) -> bool:
        """Whether the work should return."""

    @property
    def seconds_left(self) -> float:
        """The time up to the deadline."""


class Limits:
    """When some work must stop. Any thread may cancel it.

    Narrower limits, made for a part of the work, are over whenever these are. A pickle holds only
    the time that is left, so that limits can travel to a process with another clock.
    """

    def __init__(
        self, deadline: float = math.inf, interrupt: threading.Event | None = None
    ) -> None:
        self.deadline, self.interrupt = deadline, interrupt or threading.Event()
        self._clock = clock.current()
        self._wider: Limits | None = None
        self._is_cancelled = False
        self._pauses: tuple[Callable[[], bool], ...] = ()

    @staticmethod
    def after(seconds: float) -> "Limits":
        """Make limits whose time runs from now."""
        return Limits(clock.now() + seconds)

    def __reduce__(self) -> tuple[Any, ...]:
        return Limits.after, (self.seconds_left,)

    def narrowed(self, deadline: float = math.inf) -> "Limits":
        """Make the limits of a part of the work, which can be cancelled or paused alone."""
        narrower = Limits(min(deadline, self.deadline), self.interrupt)
        narrower._clock, narrower._wider = self._clock, self
        return narrower

    def cancel(self) -> None:
        """End the work for good, with all its parts."""
        self._is_cancelled = True

    @property
    def is_cancelled(self) -> bool:
        """Whether these limits, or any wider ones, were cancelled."""
        return self._is_cancelled or (self._wider is not None and self._wider.is_cancelled)

    @property
    def seconds_left(self) -> float:
        """The time up to the deadline, which may be infinite. After `cancel` there is none."""
        return 0 if self.is_cancelled else max(self.deadline - self._clock.now(), 0)

    @property
    def are_over(self) -> bool:
        """Whether the work has ended for good."""
        return self.interrupt.is_set() or not self.seconds_left

    @property
    def stopped(self) -> bool:
        """Whether the work should return, for good or until its next turn."""
        return self.are_over or any(is_due() for is_due in self._pauses)

    @contextmanager
    def pausing(self, is_due: Callable[[], bool]) -> Iterator[None]:
        """Within the block, count as stopped once the condition holds.

        Only the search that takes the turn can go on later. So a pause does not reach narrower
        limits, and what runs under those is finished first.
        """
        earlier, self._pauses = self._pauses, (*self._pauses, is_due)
        try:
            yield
        finally:
            self._pauses = earlier
