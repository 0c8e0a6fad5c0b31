"""The one way to take turns: generators that yield the work of each step, in nanoseconds."""

from collections.abc import Callable, Generator
from contextlib import closing
from typing import TypeVar

from lagrange_mwis.kernels import deadlines
from lagrange_mwis.runs.limits import Stoppable
from lagrange_mwis.runs.run import Run

Outcome = TypeVar("Outcome")
Steps = Generator[int, None, Outcome]


def finish(steps: Steps[Outcome], run: Stoppable | None = None) -> Outcome | None:
    """Take all steps and return the outcome, or None if the run stops first."""
    try:
        while not (run and run.stopped):
            next(steps)
            deadlines.check()
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]
    return None


def complete(steps: Steps[None]) -> None:
    """Take all steps, and let them tidy up if an exception cuts them short."""
    with closing(steps):
        finish(steps)


def until_stopped(steps: Steps[None], run: Stoppable) -> Steps[None]:
    """Take the same steps, which need not look at the run themselves, until that stops."""
    with closing(steps):
        while not run.stopped and (work := next(steps, None)) is not None:
            yield work


def counted(steps: Steps[Outcome], spend: Callable[[int], None]) -> Steps[Outcome]:
    """Take the same steps, and tell `spend` of each."""
    try:
        while True:
            spend(work := next(steps))
            yield work
    except StopIteration as end:
        return end.value  # type: ignore[no-any-return]


def turns(
    run: Run,
    work: Callable[[], int],
    advance: Callable[[], None],
    least: int,
    growth: Callable[[], int] = lambda: 50,
) -> Steps[None]:
    """Advance a search again and again, pausing its run.

    Each turn has some set-up, so turns grow, up to `growth()` times the least work.
    """
    while True:
        before = work()
        until = before + min(least + before // 8, growth() * least)
        with run.limits.pausing(lambda: work() >= until):  # noqa: B023
            advance()
        yield work() - before + 1
