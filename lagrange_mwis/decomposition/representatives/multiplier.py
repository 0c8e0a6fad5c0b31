"""The multiplier update, lines 13 and 29 of Algorithm 1."""

import math
from collections.abc import Callable
from numbers import Real
from typing import NamedTuple

from lagrange_mwis.decomposition.representatives.queue import Queue
from lagrange_mwis.errors import InputError

_LEAST_STEP = 0.05


class LoopState(NamedTuple):
    """What a rule knows before a round, in the method's integer weights."""

    round: int  # from 1
    bounds: list[int]  # of the open subproblems, largest first
    incumbent: int
    multiplier: int | None  # of the last round


Rule = Callable[[LoopState], float]


class PapersRule:
    """λ falls from the second largest bound by a step π, which halves as it goes."""

    def __init__(self, step: float) -> None:
        self._step = step

    def __call__(self, state: LoopState) -> float:
        """Return a level that the two largest bounds reach, or for a last one the lowest."""
        second = max([state.incumbent, *state.bounds[1:2]])
        fall = math.ceil(min(self._step / len(state.bounds), 1) * (second - state.incumbent))
        self._step = max(self._step / 2, _LEAST_STEP)
        return second - fall


class Multiplier:
    """Yields λ for each round, and keeps any rule's choice where a round makes progress."""

    def __init__(self, rule: Rule) -> None:
        self._rule, self._round = rule, 0
        self._last: int | None = None

    def next(self, queue: Queue, incumbent: int) -> int:
        """Return a level above the incumbent that the largest bound reaches."""
        self._round += 1
        wanted = self._rule(LoopState(self._round, queue.bounds(), incumbent, self._last))
        if not isinstance(wanted, Real) or math.isnan(wanted):
            raise InputError(f"The update rule must return a number, not {wanted!r:.80}.")
        self._last = math.floor(max(min(wanted, queue.bound()), incumbent + 1))
        return self._last
