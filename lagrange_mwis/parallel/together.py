"""Independent computations in steps: one after the other with one job, and at once with more."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from lagrange_mwis.parallel.threads import workers
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Outcome, Steps, counted, finish


def together(tasks: Sequence[Callable[[], Steps[Outcome]]], run: Run) -> Steps[list[Outcome]]:
    """Return each task's outcome. A task must pickle, and may change nothing that others read.

    If the run ends first, so do these steps, for good.
    """
    if run.n_jobs == 1 or len(tasks) < 2:
        return (yield from in_order(tasks))
    with workers(run) as dispatch:
        answers = dispatch([partial(_finish, task, run.limits.narrowed()) for task in tasks])
    yield sum(answer[1] for answer in answers if answer)
    while not all(answers):
        yield 0  # The caller sees that the run has stopped, and closes these steps.
    return [outcome for outcome, _ in answers]


def in_order(tasks: Sequence[Callable[[], Steps[Outcome]]]) -> Steps[list[Outcome]]:
    """Do the same on the calling thread alone."""
    outcomes = []
    for task in tasks:
        outcomes.append((yield from task()))
    return outcomes


def _finish(task: Callable[[], Steps[Any]], limits: Limits) -> tuple[Any, int] | None:
    spent: list[int] = []
    outcome = finish(counted(task(), spent.append), limits)
    return None if limits.stopped else (outcome, sum(spent))
