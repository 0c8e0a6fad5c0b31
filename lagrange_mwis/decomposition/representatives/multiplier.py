"""The multiplier update, lines 13 and 29 of Algorithm 1."""

import math

from lagrange_mwis.decomposition.representatives.queue import Queue

_LEAST_STEP = 0.05


class Multiplier:
    """Yields λ for each round, from a step π that halves as it goes."""

    def __init__(self, step: float) -> None:
        self._step = step

    def next(self, queue: Queue, incumbent: int) -> int:
        """Return a level above the incumbent that the two largest bounds both reach.

        A last subproblem gets the lowest level, and so is solved to the end.
        """
        second = max(queue.bound(rank=2), incumbent)
        fall = math.ceil(min(self._step / len(queue), 1) * (second - incumbent))
        self._step = max(self._step / 2, _LEAST_STEP)
        return max(second - fall, incumbent + 1)
