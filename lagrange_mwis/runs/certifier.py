"""What a method is offered when its run must leave a certificate."""

from collections.abc import Callable, Iterable
from typing import Any, Protocol


class Certifier(Protocol):
    """The kinds of reasoning that can be written down. A method calls one of them, once.

    Each goes on from the run's incumbent, reports the bounds that it has proved, and returns when
    the run stops.
    """

    def by_structure(self) -> None:
        """Prove each component in the way that suits it."""

    def by_search(self) -> None:
        """Prove the graph by the tuned clique-cover search."""

    def by_cuts(self, cuts: Iterable[Any], branching: Callable[..., Any] | None = None) -> None:
        """Prove it by branch-and-cut, with the families "clique" and "odd-cycle" or fewer."""

    def by_elimination(self) -> None:
        """Prove a chordal graph by Frank's clique cover."""

    def by_flow(self) -> None:
        """Prove a bipartite graph by a maximum flow."""
