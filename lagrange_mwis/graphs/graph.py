"""The one graph type."""

import warnings
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.capacity import require_graph_size, require_memory, require_within
from lagrange_mwis.graphs.edges import (
    adjacency,
    endpoints,
    is_adjacency_dict,
    listed_edges,
    numbered_edges,
)
from lagrange_mwis.graphs.frames import keyed, weights_by_label
from lagrange_mwis.graphs.geometry import Arrangement, of_boxes, of_points
from lagrange_mwis.graphs.packing import Cliques, conflicts, items_of_sets
from lagrange_mwis.graphs.selection import selected
from lagrange_mwis.graphs.source import Source
from lagrange_mwis.graphs.weights import Weights
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import (
    AnyArray,
    BoolArray,
    Int32Array,
    Int64Array,
    offsets,
    ranges,
)

if TYPE_CHECKING:
    import networkx as nx

WeightsLike = Mapping[Any, Any] | Iterable[Any] | None

_ARCS_AT_ONCE = 2**21
_BLOCK_CELLS = 2**18  # The complement is built in blocks of rows that stay in cache.


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable, simple, undirected graph with a weight and a label on each vertex.

    Vertices are numbered 0..n-1. Results and errors speak of `labels[v]`, not of v. Make a graph
    with `from_edges`, `lagrange_mwis.read` or a generator.

    Attributes
    ----------
    labels
        The caller's name for each vertex, in vertex order.
    indptr, indices
        The adjacency lists: `indices[indptr[v] : indptr[v + 1]]` are v's neighbours, in order.
    exact_weights
        The weights as integers over one denominator. `weights` has them as plain numbers.
    known_cliques
        The cliques that the graph came with, such as the items of a set packing problem, or None.
        The clique formulation and its dual start from them.
    source
        How the graph's file was read, or None if it is not the graph of a file.

    Examples
    --------
    >>> path = Graph.from_edges([(0, 1), (1, 2)], weights=[2, 3, 2])
    >>> path.n, path.m, path.complement().m
    (3, 2, 1)
    """

    indptr: Int64Array
    indices: Int32Array
    exact_weights: Weights
    labels: Sequence[Any]
    known_cliques: Cliques | None = None
    _looped: "Graph | None" = None  # vertices that a reader left out, as every cover holds them
    source: Source | None = None
    _shapes: AnyArray | None = None  # the points or boxes that the vertices stand for, to draw

    def __post_init__(self) -> None:
        for array in (self.indptr, self.indices, self.exact_weights.numerators):
            array.flags.writeable = False

    def __reduce__(self) -> tuple[Any, ...]:
        # Unpickled arrays may be writable, and each kernel would compile again for that type.
        return Graph, (
            self.indptr,
            self.indices,
            self.exact_weights,
            self.labels,
            self.known_cliques,
            self._looped,
            self.source,
            self._shapes,
        )

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m})"

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Any],
        weights: WeightsLike = None,
        n: int | None = None,
        *,
        labels: bool | Iterable[Hashable] = False,
    ) -> "Graph":
        """Build a graph from pairs of vertices, a pandas frame of edges or an adjacency dict.

        An array has the shape (m, 2), or else (2, m).
        Repeated and reversed edges count once, and self-loops are ignored with a warning.

        Parameters
        ----------
        edges
            Integers stand for the vertices 0..n-1, and any other hashable values are labels.
        weights
            A sequence in vertex order, None for all ones, or a mapping, whose keys are then the
            vertices.
        n
            The number of vertices. By default it is the fewest that the edges and weights need,
            with a warning if that makes vertices that nothing names.
        labels
            True if integers are labels too, or a list of all the vertices in order.

        Examples
        --------
        >>> Graph.from_edges([(1001, 1002), (1002, 1003)], labels=True).labels
        (1001, 1002, 1003)
        """
        if hasattr(weights := keyed(weights), "items"):
            weights = weights_by_label(weights)
        if is_adjacency_dict(edges):
            edges, vertices = listed_edges(edges, weights if isinstance(weights, dict) else ())
            labels = vertices if isinstance(labels, bool) else labels
        return labelled_graph(*numbered_edges(edges, weights, n, labels)).with_weights(weights)

    @classmethod
    def from_sets(cls, sets: Any, weights: WeightsLike = None) -> "Graph":
        """Build the graph of a set packing problem, in which sets that share an item conflict.

        `sets` is a mapping from labels to collections of items, a list of such collections, or a
        SciPy or NumPy matrix with a row for each item and a column for each set.

        >>> bids = Graph.from_sets({"ann": ["fig", "pear"], "bo": ["pear"], "cy": ["plum"]})
        >>> bids.labels, bids.edges().tolist()
        (('ann', 'bo', 'cy'), [[0, 1]])
        """
        cliques, labels = items_of_sets(sets)
        graph = labelled_graph(conflicts(cliques), labels)
        return replace(graph, known_cliques=cliques).with_weights(weights)

    @classmethod
    def from_points(
        cls, points: Any, radius: Any, weights: WeightsLike = None, metric: str = "euclidean"
    ) -> "Graph":
        """Build the graph in which points that are at most `radius` apart conflict.

        Parameters
        ----------
        points
            A row of coordinates for each point: an array, a mapping by label, or a pandas frame.
        radius
            A distance, or one for each point. Then the larger radius of two points counts.
        weights
            A sequence in the order of the points, a mapping by label, or None for all ones.
        metric
            "euclidean", or "haversine" for latitude and longitude in degrees and a radius in
            kilometres.

        Examples
        --------
        >>> Graph.from_points([(0, 0), (3, 4), (9, 9)], radius=5).edges().tolist()
        [[0, 1]]
        """
        return _arranged(of_points(points, radius, metric)).with_weights(weights)

    @classmethod
    def from_boxes(cls, boxes: Any, weights: WeightsLike = None, groups: Any = None) -> "Graph":
        """Build the graph in which boxes conflict if they overlap. Touching is no conflict.

        `boxes` has a row x0, y0, x1, y1 for each box: an array, a mapping by label, or a pandas
        frame. `groups` names the group of each box, or None. Only one of a group may be chosen.

        >>> boxes = [(0, 0, 2, 1), (2, 0, 4, 1), (1, 0, 3, 1), (7, 7, 8, 8)]
        >>> Graph.from_boxes(boxes, groups=["a", "b", "c", "a"]).edges().tolist()
        [[0, 2], [0, 3], [1, 2]]
        """
        return _arranged(of_boxes(boxes, groups)).with_weights(weights)

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.indptr) - 1

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.indices) // 2

    @cached_property
    def weights(self) -> AnyArray:
        """The weights in vertex order: integers if they all are, and else floats."""
        values = self.exact_weights.to_array()
        values.flags.writeable = False
        return values

    def degrees(self) -> Int64Array:
        """Count the neighbours of each vertex."""
        return np.diff(self.indptr)

    def neighbours(self, vertices: AnyArray | Sequence[int] | int) -> Int32Array:
        """Concatenate the neighbour lists of the vertices with these numbers."""
        numbers = np.asarray(vertices)
        if not numbers.size:
            return self.indices[:0]
        if numbers.dtype.kind not in "iu" or numbers.min() < 0 or numbers.max() >= self.n:
            raise InputError(
                f"neighbours takes vertex numbers in 0..{self.n - 1}, not {vertices!r:.80}. The "
                "number of a label is graph.labels.index(label)."
            )
        starts = self.indptr[numbers]
        return self.indices[ranges(starts, self.indptr[1:][numbers] - starts)]

    def edges(self) -> Int64Array:
        """List each edge once, as a row (u, v) of vertex numbers with u < v."""
        tails = np.repeat(np.arange(self.n), self.degrees())
        upward = tails < self.indices
        return np.column_stack((tails[upward], self.indices[upward]))

    def with_weights(self, weights: WeightsLike) -> "Graph":
        """Return the same graph with other weights: a sequence, a mapping by label, or None."""
        origin = "all 1" if weights is None else "given in Python"
        source = self.source and replace(self.source, weights=origin)
        if weights is None:
            return replace(self, exact_weights=Weights.ones(self.n), source=source)
        if hasattr(weights := keyed(weights), "items"):
            by_label = weights_by_label(weights)
            _flagged(self, by_label, "weights")
            for label in self.labels:
                if label not in by_label:
                    raise InputError(f"Vertex {label!r} has no weight.")
            weights = [by_label[label] for label in self.labels]
        return replace(self, exact_weights=Weights.of(weights, self.labels), source=source)

    def subgraph(self, vertices: Iterable[Hashable]) -> "Graph":
        """Return the graph on the vertices with these labels. They keep labels and weights."""
        kept = np.flatnonzero(vertices_labelled(self, vertices, "subgraph"))
        shapes = None if self._shapes is None else self._shapes[kept]
        return replace(induced(self, kept), _shapes=shapes)

    def with_edges(self, edges: Iterable[Any]) -> "Graph":
        """Return the graph with these edges too. They are pairs of the labels that it has."""
        return self._on_edges(np.concatenate((self.edges(), self._numbered(edges))))

    def without_edges(self, edges: Iterable[Any]) -> "Graph":
        """Return the graph without these edges, which are pairs of labels. Each must be there."""
        present, gone = self.edges(), np.sort(self._numbered(edges), axis=1)
        own_keys, gone_keys = present @ [self.n, 1], gone @ [self.n, 1]
        if (is_absent := ~np.isin(gone_keys, own_keys)).any():
            u, v = labels_of(self, gone[is_absent.argmax()])
            raise InputError(f"There is no edge between {u!r} and {v!r}.")
        return self._on_edges(present[~np.isin(own_keys, gone_keys)])

    def _numbered(self, edges: Iterable[Any]) -> Int64Array:
        ends, number = list(endpoints(edges, are_labels=True)), numbers_by_label(self)
        _flagged(self, ends, "An edge")
        return np.array([number[end] for end in ends], np.int64).reshape(-1, 2)

    def _on_edges(self, pairs: Int64Array) -> "Graph":
        graph = labelled_graph(pairs, self.labels)
        return replace(graph, exact_weights=self.exact_weights, _shapes=self._shapes)

    def complement(self) -> "Graph":
        """Return the graph with an edge wherever this one has none."""
        n = self.n
        indptr = offsets(n - 1 - self.degrees())
        require_within("edges", int(indptr[-1]) // 2, "The complement of this graph would have")
        require_memory(4 * int(indptr[-1]), "The complement of this graph")
        indices = np.empty(indptr[-1], np.int32)
        height = max(_BLOCK_CELLS // max(n, 1), 1)
        columns = np.tile(np.arange(n, dtype=np.int32), min(height, n))
        for top in range(0, n, height):
            deadlines.check()
            block = np.arange(top, min(top + height, n))
            starts = self.indptr[top : block[-1] + 2]
            absent = np.ones(len(block) * n, np.bool_)
            cells = np.repeat((block - top) * n, np.diff(starts))
            absent[cells + self.indices[starts[0] : starts[-1]]] = False
            absent[(block - top) * n + block] = False
            indices[indptr[top] : indptr[block[-1] + 1]] = columns[: len(absent)][absent]
        return replace(
            self, indptr=indptr, indices=indices, known_cliques=None, _looped=None, source=None
        )

    def to_networkx(self) -> "nx.Graph[Any]":
        """Convert to NetworkX, with the weights in the vertex attribute "weight"."""
        import networkx as nx

        labels = self.labels
        converted: nx.Graph[Any] = nx.Graph()
        attributes = ({"weight": weight} for weight in self.weights.tolist())
        converted.add_nodes_from(zip(labels, attributes, strict=True))
        converted.add_edges_from((labels[u], labels[v]) for u, v in self.edges().tolist())
        return converted


class LabelsAt(Sequence[Hashable]):
    """The labels of a subgraph, which are looked up only when asked for."""

    def __init__(self, labels: Sequence[Hashable], vertices: AnyArray) -> None:
        self._labels, self._vertices = labels, vertices

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (list(self),)

    def __len__(self) -> int:
        return len(self._vertices)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return LabelsAt(self._labels, self._vertices[place])
        return self._labels[self._vertices[place]]


class LabelSet(frozenset[Any]):
    """A result's vertices. They know whose labels they are, so that a run can tell from numbers."""

    labels: Sequence[Hashable] = ()

    def __repr__(self) -> str:
        return repr(frozenset(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return frozenset, (list(self),)

    def belongs_to(self, labels: Sequence[Hashable]) -> bool:
        """Say whether they are of a graph with these labels, or of a subgraph of it."""
        inner = self.labels
        while inner is not labels and isinstance(inner, LabelsAt):
            inner = inner._labels
        return inner is labels or list(self.labels) == list(labels)


def label_set(graph: Graph, vertices: AnyArray) -> LabelSet:
    """Return the labels of the vertices with these numbers, as a result holds them."""
    found = LabelSet(labels_of(graph, vertices))
    found.labels = graph.labels
    return found


def with_looped(graph: Graph) -> Graph:
    """Put back the vertices that were left out for their self-loops.

    They come last, and without edges, since they cover all of theirs.
    """
    if (looped := graph._looped) is None:
        return graph
    weights = [
        Fraction(numerator, exact.denominator)
        for exact in (graph.exact_weights, looped.exact_weights)
        for numerator in exact.numerators.tolist()
    ]
    whole = labelled_graph(graph.edges(), (*graph.labels, *looped.labels))
    return whole.with_weights(weights)


def reweighted(graph: Graph, weights: Int64Array) -> Graph:
    """Give a graph other integer weights, which need no check."""
    return replace(graph, exact_weights=Weights(weights))


def labelled_graph(
    pairs: AnyArray, labels: Sequence[Hashable], warn: Callable[[str], None] = warnings.warn
) -> Graph:
    """Build a graph with unit weights from an (m, 2) array of vertex numbers."""
    require_graph_size(len(labels), len(pairs))
    loops = pairs[:, 0] == pairs[:, 1]
    if count := int(loops.sum()):
        warn(f"Ignored {count} self-loop{'s' * (count > 1)}.")
        pairs = pairs[~loops]
    return Graph(*adjacency(pairs, len(labels)), Weights.ones(len(labels)), labels)


def _arranged(shapes: Arrangement) -> Graph:
    graph = labelled_graph(shapes.pairs, shapes.labels)
    return replace(graph, known_cliques=shapes.cliques, _shapes=shapes.shapes)


def numbers_by_label(graph: Graph) -> dict[Hashable, int]:
    """Map each label to its vertex's number."""
    return {label: v for v, label in enumerate(graph.labels)}


def labels_of(graph: Graph, vertices: AnyArray | list[int]) -> list[Hashable]:
    """List the labels of the vertices with these numbers."""
    return list(map(graph.labels.__getitem__, np.asarray(vertices).tolist()))


def vertices_labelled(graph: Graph, labels: Iterable[Hashable], argument: str) -> BoolArray:
    """Flag the vertices that the caller passed as `argument`, by their labels or as a mask."""
    return _flagged(graph, selected(graph.labels, labels, argument), argument)


def _flagged(graph: Graph, wanted: Collection[Hashable], argument: str) -> BoolArray:
    flags = np.zeros(graph.n, np.bool_)
    if wanted:
        number = numbers_by_label(graph)
        for label in wanted:
            try:
                flags[number[label]] = True
            except (KeyError, TypeError):
                raise InputError(f"{argument} names {label!r}, which is not a vertex.") from None
    return flags


def neighbours_of(graph: Graph, v: int) -> Int32Array:
    """List the neighbours of one vertex, in increasing order."""
    return graph.indices[graph.indptr[v] : graph.indptr[v + 1]]


def neighbour_sums(graph: Graph, values: AnyArray) -> AnyArray:
    """Sum a value over the neighbours of each vertex."""
    deadlines.check()
    sums = np.add.reduceat(np.append(values[graph.indices], 0), graph.indptr[:-1])
    return np.asarray(sums * (graph.degrees() > 0))


def induced(graph: Graph, vertices: Int64Array) -> Graph:
    """Return the subgraph on these vertices, which must be in increasing order."""
    if len(vertices) == graph.n:
        return graph
    place = np.full(graph.n, -1, np.int32)
    place[vertices] = np.arange(len(vertices))
    found = subgraph(graph, vertices, place.__getitem__)
    return with_cliques_of(graph, found, place)


def with_cliques_of(source: Graph, graph: Graph, place: Int32Array) -> Graph:
    """Carry over the known cliques. `place` has each vertex's new number, or -1."""
    if source.known_cliques is None:
        return graph
    return replace(graph, known_cliques=source.known_cliques.renumbered(place))


def subgraph(
    graph: Graph, vertices: Int64Array, renumber: Callable[[Int32Array], Int32Array]
) -> Graph:
    """Do what `induced` does, given a function that renumbers vertices and gives all others -1."""
    starts = offsets(graph.indptr[vertices + 1] - graph.indptr[vertices])
    cuts = starts.searchsorted(range(_ARCS_AT_ONCE, starts[-1], _ARCS_AT_ONCE)).tolist()
    indptr, lists = np.zeros(len(starts), np.int64), []
    for first, end in pairwise([0, *cuts, len(vertices)]):
        deadlines.check()
        heads = renumber(graph.neighbours(vertices[first:end]))
        kept = heads >= 0
        indptr[first : end + 1] = (
            indptr[first] + offsets(kept)[starts[first : end + 1] - starts[first]]
        )
        lists.append(heads[kept])
    weights, labels = graph.exact_weights[vertices], LabelsAt(graph.labels, vertices)
    return Graph(indptr, np.concatenate(lists), weights, labels)
