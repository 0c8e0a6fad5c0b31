"""The limits and the progress line of long work that has no partial answer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from lagrange_mwis.driver.progress import live_line
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.kernels import clock

Item = TypeVar("Item")
Tick = Callable[[str], None]  # Call it between slices, with how far the work has come.


class Timer:
    """A time limit that runs from now."""

    def __init__(self, time_limit: float | None = None) -> None:
        self._time_limit, self.deadline = time_limit, deadline_of(clock.now(), time_limit)

    def check(self, text: str = "") -> None:
        """Raise `TimeoutError` once the time is up."""
        if clock.now() >= self.deadline:
            within = f"within {self._time_limit:g} s"
            raise TimeoutError(
                f"No answer {within} ({text})." if text else f"Not finished {within}."
            )

    def seconds_left(self) -> float:
        """Return the time limit for a call that is part of the work."""
        return max(self.deadline - clock.now(), 0)

    def watching(self, items: Iterator[Item]) -> Iterator[Item]:
        """Pass the items on until the time is up."""
        return items if self._time_limit is None else (self.check() or own for own in items)  # type: ignore[func-returns-value]


@contextmanager
def tracked(time_limit: float | None, progress: bool) -> Iterator[Tick]:
    """Yield a function that shows its text, and raises `TimeoutError` once the time is up."""
    timer = Timer(time_limit)
    with live_line(progress) as show:

        def tick(text: str) -> None:
            show(text)
            timer.check(text)

        yield tick
