"""The maximal independent sets or cliques, as frozensets."""

import gc
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from lagrange_mwis.driver.tracking import Timer
from lagrange_mwis.enumeration.pieces import needs_pieces
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, ranges
from lagrange_mwis.structure.bron_kerbosch import cliques_in_batches, sets_in_batches


def maximal_sets(
    graph: Any, *, problem: str = "independent-set", time_limit: float | None = None
) -> Iterator[frozenset[Any]]:
    """Yield every independent set, or clique, to which no vertex can be added.

    >>> import networkx as nx
    >>> sorted(map(sorted, maximal_sets(nx.path_graph(4))))
    [[0, 2], [0, 3], [1, 3]]
    """
    graph, timer = as_graph(graph, None), Timer(time_limit)
    if needs_pieces(graph, problem):
        batches = cliques_in_batches(graph)
    elif graph.n:
        batches = sets_in_batches(graph.complement() if problem == "clique" else graph)
    else:
        return iter([frozenset()])
    labels = np.fromiter(graph.labels, object, graph.n)
    found = (_as_sets(labels, *batch) for batch in timer.watching(batches))
    return timer.watching(chain.from_iterable(found))


def _as_sets(labels: AnyArray, members: Int64Array, sizes: Int64Array) -> list[frozenset[Any]]:
    """Build the sets a size at a time, which runs no bytecode for each.

    The garbage collector waits meanwhile. Its passes over so many new sets would double the time.
    """
    found: list[frozenset[Any]] = []
    starts, was_enabled = np.cumsum(sizes) - sizes, gc.isenabled()
    gc.disable()
    try:
        for size in np.unique(sizes).tolist():
            firsts = starts[sizes == size]
            listed = labels[members[ranges(firsts, np.full(len(firsts), size))]].tolist()
            found += map(frozenset, zip(*[iter(listed)] * size, strict=True))
    finally:
        if was_enabled:
            gc.enable()
    return found
