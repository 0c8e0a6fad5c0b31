"""The priority queue Q of Algorithm 1."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from operator import attrgetter
from typing import NamedTuple

from lagrange_mwis.search.tree import Node

_BOUND = attrgetter("bound")


class Subproblem(NamedTuple):
    """What is left of one representative's search tree."""

    bound: int
    nodes: list[Node]


class Queue:
    """The open subproblems, in order of their bounds."""

    def __init__(self, roots: list[Node]) -> None:
        self._ascending = sorted((Subproblem(root.bound, [root]) for root in roots), key=_BOUND)

    def __len__(self) -> int:
        return len(self._ascending)

    def bound(self, rank: int = 1) -> int:
        """Return the largest bound, or the second largest, and so on; 0 if there is none."""
        return self._ascending[-rank].bound if rank <= len(self) else 0

    def pop_reaching(self, level: int) -> list[Node]:
        """Remove the subproblems whose bounds reach the level, and return their nodes."""
        first = bisect_left(self._ascending, level, key=_BOUND)
        nodes = [node for subproblem in self._ascending[first:] for node in subproblem.nodes]
        del self._ascending[first:]
        return nodes

    def put_back(self, nodes: list[Node]) -> None:
        """Queue the subproblems that these nodes are all that is left of."""
        by_owner = defaultdict(list)
        for node in nodes:
            by_owner[node.owner].append(node)
        for own in by_owner.values():
            insort(self._ascending, Subproblem(max(map(_BOUND, own)), own), key=_BOUND)

    def discard_up_to(self, threshold: int) -> None:
        """Drop the subproblems that cannot beat the threshold."""
        del self._ascending[: bisect_right(self._ascending, threshold, key=_BOUND)]
