"""Each representative with the vertices that it can represent, in a chosen order."""

from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from lagrange_mwis.decomposition.representatives.dominance import dominated_vertices
from lagrange_mwis.decomposition.representatives.ordering import representatives_order
from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.graph import Graph, neighbours_of, numbers_by_label, vertices_labelled
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.structure.bit_matrix import bit_graph

ORDERINGS = ("degeneracy", "degree", "natural")


def checked_order(graph: Graph, ordering: str | Sequence[Hashable]) -> Int64Array:
    """Return the vertex numbers in a named order, or in that of a list of all the labels."""
    if not isinstance(ordering, str):
        ordering = list(ordering) if isinstance(ordering, Iterable) else ordering
        listed = vertices_labelled(graph, ordering, "ordering")
        if not listed.all():
            raise InputError(f"The ordering misses vertex {graph.labels[int(listed.argmin())]!r}.")
        if len(ordering) != graph.n:
            raise InputError("The ordering repeats a vertex.")
        number = numbers_by_label(graph)
        return np.array([number[label] for label in ordering], np.int64)
    if ordering not in ORDERINGS:
        raise unknown("ordering", ordering, ORDERINGS)
    if ordering == "degeneracy":
        order = representatives_order(graph)
        assert order is not None
        return order
    return (
        np.argsort(-graph.degrees(), kind="stable") if ordering == "degree" else np.arange(graph.n)
    )


def blocks(
    graph: Graph, order: Int64Array, drop_dominated: bool
) -> Iterator[tuple[int, Int64Array]]:
    """Yield each representative u, with the vertices of G+(u) in increasing number."""
    dominated = dominated_vertices(bit_graph(graph, order[::-1])) if drop_dominated else None
    later = np.ones(graph.n, np.bool_)
    for place, u in enumerate(order.tolist()):
        later[u] = False
        if dominated is None or not dominated[-1 - place]:
            represented = later.copy()
            represented[neighbours_of(graph, u)] = False
            yield u, np.flatnonzero(represented)
