"""Turns among the activities of one method. Each has a share, and more while it closes the gap."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lagrange_mwis.runs.steps import Steps

_FADING = 3  # A gain counts by this power of the share of the work that lay before it.
_MOST_PROMISE = 4


@dataclass(eq=False)
class Activity:
    """One kind of turn, and what its turns have cost and gained."""

    turn: Callable[[], Steps[None]]
    share: float
    work: int = 0
    start: float = 0  # when its last turn was due
    _last: int = 0  # the work of that turn
    _promise: float = 0  # what its gains add to its share
    _gain: float = 0  # lately, as is the next
    _spent: float = 0

    @property
    def rate(self) -> float:
        """The gap that it has lately closed for each unit of work."""
        return max(self._gain, 0) / (self._spent or 1)

    @property
    def due(self) -> float:
        """The least goes next. A turn is paid off at the present share, which may have risen."""
        return self.start + self._last / (self.share + self._promise)

    def record(self, work: int, gain: float, horizon: float) -> None:
        """Count a turn. The horizon is all work so far, divided by the gap that is left."""
        self.work += work
        fading = (1 - work / (self.work + 1)) ** _FADING
        self._gain, self._spent = fading * self._gain + gain, fading * self._spent + work
        self.start, self._last = self.due, work
        self._promise = min(self.rate * horizon, _MOST_PROMISE)


def next_due(activities: Iterable[Activity]) -> Activity:
    """Choose the one that is furthest behind its share."""
    return min(activities, key=lambda activity: activity.due)
