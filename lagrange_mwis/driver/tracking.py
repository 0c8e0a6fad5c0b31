"""The limits and the progress line of long work that has no partial answer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lagrange_mwis.driver.progress import live_line
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.kernels import clock

Tick = Callable[[str], None]  # Call it between slices, with how far the work has come.


@contextmanager
def tracked(time_limit: float | None, progress: bool) -> Iterator[Tick]:
    """Yield a function that shows its text, and raises `TimeoutError` once the time is up."""
    deadline = deadline_of(clock.now(), time_limit)
    with live_line(progress) as show:

        def tick(text: str) -> None:
            show(text)
            if clock.now() >= deadline:
                raise TimeoutError(f"No answer within {time_limit:g} s ({text}).")

        yield tick
