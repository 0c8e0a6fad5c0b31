"""Computations that can pause: generators that yield the work of each step, in nanoseconds."""

from collections.abc import Callable, Generator
from typing import TypeVar

from lagrange_mwis.core.run import Run
from lagrange_mwis.kernels import deadlines

Outcome = TypeVar("Outcome")
Steps = Generator[int, None, Outcome]


def finish(steps: Steps[Outcome], run: Run | None = None) -> Outcome | None:
    """Take all steps and return the outcome, or None if the run stops first."""
    try:
        while not (run and run.stopped):
            next(steps)
            deadlines.check()
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]
    return None


def counted(steps: Steps[Outcome], spend: Callable[[int], None]) -> Steps[Outcome]:
    """Take the same steps, and tell `spend` of each."""
    try:
        while True:
            spend(work := next(steps))
            yield work
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]
