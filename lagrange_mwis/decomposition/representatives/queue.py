"""The priority queue Q of Algorithm 1."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import Any, NamedTuple

from lagrange_mwis.parallel.batches import Task

_BOUND = attrgetter("bound")


class Subproblem(NamedTuple):
    """What is left of one representative's search tree."""

    bound: int
    tasks: list[Task]


class Queue:
    """The open subproblems, in order of their bounds."""

    def __init__(self, tasks: Iterable[Task]) -> None:
        self._ascending: list[Subproblem] = []
        self.put_back(tasks)

    def __len__(self) -> int:
        return len(self._ascending)

    def bound(self) -> int:
        """Return the largest bound, or 0 if there is none."""
        return self._ascending[-1].bound if self._ascending else 0

    def bounds(self) -> list[int]:
        """List the bounds, largest first."""
        return list(map(_BOUND, reversed(self._ascending)))

    def tasks(self) -> list[Any]:
        """List the tasks of all subproblems."""
        return [task for subproblem in self._ascending for task in subproblem.tasks]

    def pop_reaching(self, level: int) -> list[Any]:
        """Remove the subproblems whose bounds reach the level, and return their tasks."""
        first = bisect_left(self._ascending, level, key=_BOUND)
        tasks = [task for subproblem in self._ascending[first:] for task in subproblem.tasks]
        del self._ascending[first:]
        return tasks

    def put_back(self, tasks: Iterable[Task]) -> None:
        """Queue the subproblems that these tasks are all that is left of."""
        by_owner = defaultdict(list)
        for task in tasks:
            by_owner[task.owner].append(task)
        for group in by_owner.values():
            insort(self._ascending, Subproblem(max(map(_BOUND, group)), group), key=_BOUND)

    def discard_up_to(self, threshold: int) -> None:
        """Drop the subproblems that cannot beat the threshold."""
        del self._ascending[: bisect_right(self._ascending, threshold, key=_BOUND)]
