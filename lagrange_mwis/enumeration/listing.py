"""All independent sets, as rows or one by one."""

import math
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, takewhile
from typing import Any

import numpy as np

from lagrange_mwis.driver.tracking import Timer
from lagrange_mwis.enumeration.flashlight import branches, reaching
from lagrange_mwis.enumeration.many_valued import Row
from lagrange_mwis.enumeration.pieces import Piece, pieces
from lagrange_mwis.enumeration.splitting import ONE, ZERO, Splitting
from lagrange_mwis.errors import InputError, require_integer
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import (
    Graph,
    WeightsLike,
    induced,
    labels_of,
    numbers_by_label,
    vertices_labelled,
)
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.structure.components import component_numbers

_FEW = 20  # vertices in a set; up to here, the weak bound of rows does well enough


def rows(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    order: Iterable[Hashable] | None = None,
    problem: str = "independent-set",
    time_limit: float | None = None,
) -> Iterator[Row]:
    """Yield disjoint rows that together hold every independent set, or every clique.

    `order` lists the vertices whose anti-implications are imposed, and must cover every edge. By
    default it is a greedy vertex cover, by falling degree. The weights serve only `Row.heaviest`.

    >>> import networkx as nx
    >>> [row.size for row in rows(nx.path_graph(5))]
    [10, 3]
    """
    graph, timer = as_graph(graph, weights), Timer(time_limit)
    if order is not None and problem != "independent-set":
        raise InputError("order is for independent sets. For cliques, pass the complement.")
    cover = None if order is None else _checked_cover(graph, order)
    found = (row for piece in pieces(graph, problem) for row in _rows(graph, piece, timer, cover))
    return timer.watching(found)


def sets(
    graph: Any,
    size: int | None = None,
    min_size: int | None = None,
    *,
    problem: str = "independent-set",
    time_limit: float | None = None,
) -> Iterator[frozenset[Any]]:
    """Yield every independent set or clique, or those of one size, or of at least a size.

    >>> import networkx as nx
    >>> sorted(map(sorted, sets(nx.path_graph(4), size=2)))
    [[0, 2], [0, 3], [1, 3]]
    """
    if size is not None and min_size is not None:
        raise InputError("Give size or min_size, not both.")
    least = 0 if min_size is None else require_integer("min_size", min_size)
    least, most = (least, math.inf) if size is None else (require_integer("size", size),) * 2
    graph, timer = as_graph(graph, None), Timer(time_limit)
    large = takewhile(lambda piece: piece.ceiling >= least, pieces(graph, problem))
    most = int(min(most, graph.n))
    return timer.watching(
        chain.from_iterable(_sized(graph, piece, least, most, timer) for piece in large)
    )


def _sized(
    graph: Graph, piece: Piece, least: int, most: int, timer: Timer
) -> Iterator[frozenset[Any]]:
    for part in _simple_parts(piece, least - len(piece.fixed), most - len(piece.fixed), timer):
        fixed = frozenset(labels_of(graph, part.fixed))
        low, high = least - len(fixed), most - len(fixed)
        for symbols in _symbols(part.graph, timer, None, min(low - 1, graph.n), high):
            members = Row(part.graph, symbols).members(low, high)
            yield from map(fixed.union, members) if fixed else members


def _simple_parts(piece: Piece, least: int, most: int, timer: Timer) -> Iterator[Piece]:
    """Split a piece whose sets must be so large that its rows would take long to find one."""
    graph = piece.graph
    if least <= _FEW or 2 * least <= len(greedy_set(graph)) or _has_few_rows(graph):
        yield piece
    elif (witness := reaching(graph, least, timer)) is not None:
        for taken, free, _ in branches(graph, least, witness[:most], _has_few_rows, timer, most):
            kept = np.flatnonzero(free)
            fixed, members = piece.lift(np.flatnonzero(taken)), piece.members[kept]
            yield Piece(fixed, members, induced(graph, kept), piece.ceiling)


def _has_few_rows(graph: Graph) -> bool:
    """Look at the large components. A lone vertex or edge never splits a row."""
    numbers = component_numbers(graph)
    return bool(np.count_nonzero(np.bincount(numbers)[numbers[greedy_set(graph)]] > 2) <= _FEW)


def _rows(
    graph: Graph, piece: Piece, timer: Timer, order: Int64Array | None = None
) -> Iterator[Row]:
    for local in _symbols(piece.graph, timer, order):
        if piece.graph.n == graph.n:
            yield Row(graph, local)
            continue
        symbols = np.full(graph.n, ZERO, np.int32)
        symbols[piece.fixed] = ONE
        symbols[piece.members] = np.where(local < 0, local, piece.members[local.clip(min=0)])
        yield Row(graph, symbols)


def _symbols(
    graph: Graph, timer: Timer, order: Int64Array | None, *limits: int
) -> Iterator[Int32Array]:
    splitting = Splitting(graph.with_weights(None), order)
    while not splitting.is_done:
        timer.check()
        yield from splitting.advance(*limits)


def _checked_cover(graph: Graph, order: Iterable[Hashable]) -> Int64Array:
    order = list(order) if isinstance(order, Iterable) and not isinstance(order, str) else order
    covered, edges = vertices_labelled(graph, order, "order"), graph.edges()
    if len(missed := edges[~covered[edges].any(axis=1)]):
        u, v = labels_of(graph, missed[0])
        raise InputError(f"order must cover every edge, but has neither {u!r} nor {v!r}.")
    number = numbers_by_label(graph)
    return np.array([number[label] for label in dict.fromkeys(order)], np.int64)
