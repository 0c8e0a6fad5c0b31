"""The reduction of section IV.C, which keeps an odd hole of each length that the graph has."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.driver.tracking import Tick, tracked
from lagrange_mwis.errors import require_function
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike, induced, labels_of, neighbour_sums
from lagrange_mwis.holes.separators import atoms
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.structure.subgraphs import components_of

_SMALLEST_HOLE = 5
_MAX_BLOCK_EDGES = 200_000  # NetworkX takes about half a second for so many.


class Step(NamedTuple):
    """One rule, applied to one subgraph.

    Attributes
    ----------
    rule
        "bipartite", "twins", "non-neighbours", "blocks" or "clique-separators".
    removed
        The labels of the subgraph's vertices that are in none of the pieces.
    pieces
        The vertex sets into which the rule split the subgraph, if they have five or more vertices.
    """

    rule: str
    removed: frozenset[Any]
    pieces: tuple[frozenset[Any], ...]


def reduce(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    on_step: Callable[[Step], object] | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> list[Graph]:
    """Return induced subgraphs that together have an odd hole of each length that the graph has.

    Each is biconnected and not bipartite, and has no clique separator, no twins, no pseudo-twins,
    and no vertex whose non-neighbours span no edge. `on_step` gets each `Step` that changes
    anything. It raises `TimeoutError` if the time runs out.

    >>> import networkx as nx
    >>> house_on_a_stick = nx.Graph([*nx.cycle_graph("abcde").edges, "af", "bf", "fg"])
    >>> [sorted(piece.labels) for piece in reduce(house_on_a_stick)]
    [['a', 'b', 'c', 'd', 'e']]
    """
    require_function("on_step", on_step, "one step")
    with tracked(time_limit, progress) as tick:
        return list(reduced_pieces(as_graph(graph, weights), tick, on_step))


def reduced_pieces(
    graph: Graph, tick: Tick, on_step: Callable[[Step], object] | None = None
) -> Iterator[Graph]:
    """Yield the pieces as they are found. The cheapest rule that applies goes first."""
    waiting = [(np.arange(graph.n), False)] if graph.n else []  # each with whether it is an atom
    while waiting:
        tick(f"reducing: {len(waiting):,} subgraphs wait")
        vertices, is_atom = waiting.pop()
        piece = induced(graph, vertices)
        for rule, parts in _outcomes(piece, is_atom, tick):
            if len(parts) != 1 or len(parts[0]) < piece.n:
                parts = [vertices[part] for part in parts if len(part) >= _SMALLEST_HOLE]
                waiting += [(part, rule == "clique-separators") for part in parts]
                if on_step:
                    kept = tuple(frozenset(labels_of(graph, part)) for part in parts)
                    on_step(Step(rule, frozenset(piece.labels).difference(*kept), kept))
                break
        else:
            yield piece


def _outcomes(graph: Graph, is_atom: bool, tick: Tick) -> Iterator[tuple[str, list[Int64Array]]]:
    """Yield each rule's name with the parts that it would leave."""
    if not two_colour(graph).flaw:
        yield "bipartite", []
    yield "non-neighbours", [np.flatnonzero(_has_remote_edge(graph))]
    yield "twins", [_without_twins(graph)]
    if not is_atom:
        yield "blocks", _blocks(graph)
        yield "clique-separators", atoms(graph, tick)


def _without_twins(graph: Graph) -> Int64Array:
    """Keep the first of the vertices with the same neighbours, or the same closed neighbourhood."""
    seen, kept = set[bytes](), []
    for v, row in enumerate(np.split(graph.indices, graph.indptr[1:-1])):
        place = row.searchsorted(v)
        keys = {row.tobytes(), b"".join((row[:place].data, np.int32(v).data, row[place:].data))}
        if seen.isdisjoint(keys):
            kept.append(v)
        seen |= keys
    return np.array(kept, np.int64)


def _blocks(graph: Graph) -> list[Int64Array]:
    if graph.m > _MAX_BLOCK_EDGES:  # The clique separators include the cut vertices.
        pieces = components_of(graph)
        return list(map(pieces.members, range(len(pieces))))
    import networkx as nx

    blocks = nx.biconnected_components(nx.Graph(graph.edges().tolist()))
    return [np.array(sorted(block), np.int64) for block in blocks]


def _has_remote_edge(graph: Graph) -> BoolArray:
    """Flag the vertices whose non-neighbours span an edge. Only those can be on a hole."""
    found = neighbour_sums(graph, graph.degrees()) < graph.m
    _find_remote_edges(graph.indptr, graph.indices, found, np.full(graph.n, -1, np.int32))
    return found


@kernel
def _find_remote_edges(
    indptr: Int64Array, indices: Int32Array, found: BoolArray, neighbour_of: Int32Array
) -> None:
    for v in range(len(found)):
        if found[v]:
            continue
        for u in adjacency_list(indptr, indices, v):
            neighbour_of[u] = v
        for u in range(len(found)):
            if neighbour_of[u] != v and not found[v]:
                for x in adjacency_list(indptr, indices, u):
                    found[v] |= neighbour_of[x] != v
