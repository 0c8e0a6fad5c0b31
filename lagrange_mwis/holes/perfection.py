"""Odd holes and antiholes, looked for in all reduced pieces side by side."""

from collections import deque
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from lagrange_mwis.classes.chordal.recognition import recognise
from lagrange_mwis.core.convert import as_graph
from lagrange_mwis.core.graph import Graph, labels_of
from lagrange_mwis.core.steps import Steps
from lagrange_mwis.core.watch import Tick, watched
from lagrange_mwis.holes.paths import odd_hole
from lagrange_mwis.holes.reduction import reduced_pieces


class Witness(NamedTuple):
    """Why a graph is not perfect."""

    kind: str  # "hole", or "antihole" if the cycle is one of the complement
    cycle: list[Hashable]


def find_odd_hole(
    graph: Any, *, time_limit: float | None = None, progress: bool = False
) -> list[Hashable] | None:
    """Return the vertices of an odd hole in order, or None if the graph has none.

    The search is exact, and takes exponential time at worst.

    Raises
    ------
    TimeoutError
        If the time runs out before the answer is known.
    """
    with watched(time_limit, progress) as tick:
        found = _first(_searches(as_graph(graph, None), tick, antiholes=False), tick)
    return found.cycle if found else None


def imperfection(
    graph: Any, *, time_limit: float | None = None, progress: bool = False
) -> Witness | None:
    """Return an odd hole or an odd antihole, or None for a perfect graph. See `find_odd_hole`.

    >>> import networkx as nx
    >>> imperfection(nx.complement(nx.cycle_graph(7))).kind
    'antihole'
    """
    with watched(time_limit, progress) as tick:
        return _first(_searches(as_graph(graph, None), tick, antiholes=True), tick)


def is_perfect(graph: Any, *, time_limit: float | None = None, progress: bool = False) -> bool:
    """Say whether `imperfection` finds nothing."""
    return imperfection(graph, time_limit=time_limit, progress=progress) is None


def _searches(graph: Graph, tick: Tick, antiholes: bool) -> Iterator[Steps[Witness | None]]:
    """Yield a search for each piece, and for its complement: the reduction keeps antiholes too."""
    if not recognise(graph).flaw:
        return
    for piece in reduced_pieces(graph, tick):
        is_dense = 8 * piece.m > piece.n**2  # A sparser piece's complement is rarely chordal.
        if is_dense and not recognise(piece.complement()).flaw:
            continue
        yield _search(piece, "hole")
        if antiholes:
            yield from (
                _search(own, "antihole") for own in reduced_pieces(piece.complement(), tick)
            )


def _search(piece: Graph, kind: str) -> Steps[Witness | None]:
    cycle = yield from odd_hole(piece)
    return None if cycle is None else Witness(kind, labels_of(piece, cycle))


def _first(searches: Iterator[Steps[Witness | None]], tick: Tick) -> Witness | None:
    """Begin one more search in each round, so that no hard one keeps an easy one waiting."""
    running: deque[Steps[Witness | None]] = deque()
    slices = 0
    while True:
        if newest := next(searches, None):
            running.appendleft(newest)
        if not running:
            return None
        try:
            next(running[0])
            running.rotate(-1)
        except StopIteration as end:
            if end.value:
                return end.value  # type: ignore[no-any-return]
            running.popleft()
        tick(f"searching {len(running):,} pieces, slice {(slices := slices + 1):,}")
