"""All independent sets, as rows or one by one."""

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from lagrange_mwis.core.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.core.errors import InputError, require_integer
from lagrange_mwis.core.graph import (
    Graph,
    WeightsLike,
    labels_of,
    numbers_by_label,
    vertices_labelled,
)
from lagrange_mwis.enumeration.many_valued import Row
from lagrange_mwis.enumeration.splitting import Splitting
from lagrange_mwis.kernels.arrays import Int64Array


def rows(
    graph: Any, weights: str | WeightsLike = OWN_WEIGHTS, *, order: Iterable[Hashable] | None = None
) -> Iterator[Row]:
    """Yield disjoint rows that together hold every independent set.

    `order` lists the vertices whose anti-implications are imposed, and must cover every edge. By
    default it is a greedy vertex cover, by falling degree. The weights serve only `Row.heaviest`.

    >>> import networkx as nx
    >>> [row.size for row in rows(nx.path_graph(5))]
    [10, 3]
    """
    graph = as_graph(graph, weights)
    return _rows(graph, None if order is None else _checked_cover(graph, order))


def sets(
    graph: Any, size: int | None = None, min_size: int | None = None
) -> Iterator[frozenset[Hashable]]:
    """Yield every independent set, or those of one size, or those of at least a size.

    >>> import networkx as nx
    >>> sorted(map(sorted, sets(nx.path_graph(4), size=2)))
    [[0, 2], [0, 3], [1, 3]]
    """
    if size is not None and min_size is not None:
        raise InputError("Give size or min_size, not both.")
    least = 0 if min_size is None else require_integer("min_size", min_size)
    least, most = (least, math.inf) if size is None else (require_integer("size", size),) * 2
    graph = as_graph(graph, None)
    found = _rows(graph, None, min(least - 1, graph.n), int(min(most, graph.n)))
    return (member for row in found for member in row.members(least, most))


def _rows(graph: Graph, order: Int64Array | None, *limits: int) -> Iterator[Row]:
    splitting = Splitting(graph.with_weights(None), order)
    while not splitting.is_done:
        for symbols in splitting.advance(*limits):
            yield Row(graph, symbols)


def _checked_cover(graph: Graph, order: Iterable[Hashable]) -> Int64Array:
    order = list(order) if isinstance(order, Iterable) and not isinstance(order, str) else order
    covered, edges = vertices_labelled(graph, order, "order"), graph.edges()
    if len(missed := edges[~covered[edges].any(axis=1)]):
        u, v = labels_of(graph, missed[0])
        raise InputError(f"order must cover every edge, but has neither {u!r} nor {v!r}.")
    number = numbers_by_label(graph)
    return np.array([number[label] for label in dict.fromkeys(order)], np.int64)
