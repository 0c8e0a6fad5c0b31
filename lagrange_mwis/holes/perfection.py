"""Odd holes and antiholes, looked for in all reduced pieces side by side."""

from collections import deque
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.classes.chordal.recognition import recognise
from lagrange_mwis.driver.tracking import Tick, tracked
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import Graph, induced, labels_of, neighbours_of
from lagrange_mwis.holes.paths import odd_hole
from lagrange_mwis.holes.reduction import reduced_pieces
from lagrange_mwis.runs.steps import Steps

_SMALL = 300  # vertices


class Witness(NamedTuple):
    """Why a graph is not perfect.

    Attributes
    ----------
    kind
        "hole" if the cycle is in the graph, and "antihole" if it is in the complement.
    cycle
        The labels along a chordless cycle of odd length, which is five or more.
    """

    kind: str
    cycle: list[Any]


def find_odd_hole(
    graph: Any, *, time_limit: float | None = None, progress: bool = False
) -> list[Any] | None:
    """Return the vertices of an odd hole in order, or None if the graph has none.

    The search is exact, and takes exponential time at worst.

    Raises
    ------
    TimeoutError
        If the time runs out before the answer is known.
    """
    with tracked(time_limit, progress) as tick:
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
    with tracked(time_limit, progress) as tick:
        return _first(_searches(as_graph(graph, None), tick, antiholes=True), tick)


def is_perfect(graph: Any, *, time_limit: float | None = None, progress: bool = False) -> bool:
    """Say whether `imperfection` finds nothing."""
    return imperfection(graph, time_limit=time_limit, progress=progress) is None


def _searches(graph: Graph, tick: Tick, antiholes: bool) -> Iterator[Steps[Witness | None]]:
    """Yield a search for each piece, and for its complement: the reduction keeps antiholes too."""
    if not recognise(graph).flaw:
        return
    for piece in reduced_pieces(graph, tick):
        if _is_dense(piece) and not recognise(piece.complement()).flaw:
            continue
        yield _search(piece, "hole")
        for region in _antihole_regions(piece, tick) if antiholes else ():
            yield from (
                _search(co_piece, "antihole")
                for co_piece in reduced_pieces(region.complement(), tick)
            )


def _antihole_regions(graph: Graph, tick: Tick) -> Iterator[Graph]:
    """Yield subgraphs that hold every antihole of seven or more, and have modest complements.

    Each vertex of one has at least four neighbours in it, and is within two steps of all the rest.
    """
    graph = _without_low_degrees(graph)
    if graph.n <= _SMALL or _is_dense(graph):
        yield graph
        return
    for v in range(graph.n):
        tick(f"looking for antiholes: {v:,} of {graph.n:,} vertices")
        near = neighbours_of(graph, v)
        second, common_neighbours = np.unique(graph.neighbours(near), return_counts=True)
        ball = np.union1d(near, second[common_neighbours >= 3])
        yield _without_low_degrees(induced(graph, ball[ball >= v].astype(np.int64)))


def _without_low_degrees(graph: Graph) -> Graph:
    for _ in range(5):
        graph = induced(graph, np.flatnonzero(graph.degrees() >= 4))
    return graph


def _is_dense(graph: Graph) -> bool:
    return 8 * graph.m > graph.n**2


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
