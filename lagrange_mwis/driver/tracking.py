"""The limits and the progress line of long work that has no partial answer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from lagrange_mwis.driver.progress import live_line
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.limits import Limits

Item = TypeVar("Item")
Tick = Callable[[str], None]  # Call it between slices, with how far the work has come.


class Timer(Limits):
    """A time limit that runs from now."""

    def __init__(self, time_limit: float | None = None) -> None:
        super().__init__(deadline_of(clock.now(), time_limit))
        self._time_limit = time_limit

    def check(self, text: str = "") -> None:
        """Raise `TimeoutError` once the time is up."""
        if not self.seconds_left:
            within = f"within {self._time_limit:g} s"
            raise TimeoutError(
                f"No answer {within} ({text})." if text else f"Not finished {within}."
            )

    def watching(self, items: Iterator[Item]) -> Iterator[Item]:
        """Pass the items on until the time is up."""
        return items if self._time_limit is None else (self.check() or item for item in items)  # type: ignore[func-returns-value]


@contextmanager
def tracked(time_limit: float | None, progress: bool) -> Iterator[Tick]:
    """Yield a function that shows its text, and raises `TimeoutError` once the time is up."""
    timer = Timer(time_limit)
    with live_line(progress) as show:

        def tick(text: str) -> None:
            show(text)
            timer.check(text)

        yield tick
