"""The parts of a decomposition, and the rows that link them."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from lagrange_mwis.classes.chordal.method import Chordal
from lagrange_mwis.classes.lexicographic import lexicographic_order
from lagrange_mwis.decomposition.dantzig_wolfe.choice import choose_parts
from lagrange_mwis.decomposition.dantzig_wolfe.metis import LEAST_PART, metis_parts, warn_if_absent
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, induced, vertices_labelled
from lagrange_mwis.graphs.weights import Weights
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.stab import covering_rows
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import covering_cliques
from lagrange_mwis.runs.method import as_method
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import finish
from lagrange_mwis.structure.subgraphs import Subgraphs

_SPARSE_PART = 60  # vertices; the search prices a sparse part of this size within a millisecond


class Partition:
    """A graph's vertices in parts, none of them empty."""

    def __init__(self, graph: Graph, part: Int64Array) -> None:
        self.graph, self.part = graph, np.unique(part, return_inverse=True)[1]  # by vertex
        self.pieces = Subgraphs(graph.with_weights(None), self.part)
        self.count = len(self.pieces)
        self.members = list(map(self.pieces.members, range(self.count)))
        self.inside: BoolArray = self.part.repeat(graph.degrees()) == self.part[graph.indices]
        self.linking_edges = graph.m - int(np.count_nonzero(self.inside)) // 2

    def linking_rows(self, kind: str, run: Run | None = None) -> Rows:
        """Return a row for each "edge" between parts, or for each "clique" of a cover of those."""
        return covering_rows(self.graph, kind, run, self.inside)


def check_partition(graph: Graph, options: Options) -> None:
    """Refuse a caller's partition unless it holds each vertex of their graph once."""
    if isinstance(options.partition, str):
        return
    listed = [label for part in options.partition for label in part]
    require_every_vertex(graph, listed)
    seen: set[Hashable] = set()
    for label in listed:
        if label in seen:
            raise InputError(f"The partition repeats vertex {label!r}.")
        seen.add(label)


def require_every_vertex(graph: Graph, labels: Iterable[Hashable]) -> None:
    """Refuse the labels of a caller's parts, unless they name all vertices and nothing else."""
    if not (held := vertices_labelled(graph, labels, "The partition")).all():
        raise InputError(f"The partition misses vertex {graph.labels[int(held.argmin())]!r}.")


def find_parts(graph: Graph, options: Options, run: Run | None = None) -> Int64Array:
    """Return the part of each vertex, as the options ask."""
    seed = run.seed if run else 0
    if not isinstance(options.partition, str):
        return _as_listed(graph, options.partition)
    if options.partition == "chordal":
        return _made_chordal(graph, np.zeros(graph.n, np.int64))
    part = _by_structure(graph, seed, run) if options.partition == "auto" else None
    if part is None:
        part = _by_metis(graph, options.parts or _fitting_count(graph), seed)
    return _made_chordal(graph, part) if isinstance(as_method(options.pricer), Chordal) else part


def _by_structure(graph: Graph, seed: int, run: Run | None) -> Int64Array | None:
    graph = replace(graph, exact_weights=Weights(graph.weights.clip(min=0)))
    dual = None
    if graph.m and graph.weights.any() and (cliques := finish(covering_cliques(graph), run)):
        finish((dual := CliqueDual(graph, cliques)).steps(), run)
    choice = finish(choose_parts(graph, dual.in_integers() if dual else None, seed), run)
    return choice.part if choice else None


def _as_listed(graph: Graph, partition: Iterable[Iterable[Hashable]]) -> Int64Array:
    number = {label: i for i, part in enumerate(partition) for label in part}
    try:
        return np.array([number[label] for label in graph.labels], np.int64)
    except KeyError as missing:
        raise InputError(f"The partition misses vertex {missing}.") from None


def _made_chordal(graph: Graph, part: Int64Array) -> Int64Array:
    """Split each part into maximal chordal subgraphs, one after the other (section II.D)."""
    finer, count, pieces = np.empty(graph.n, np.int64), 0, Subgraphs(graph, part)
    for i in range(len(pieces)):
        piece, left = pieces.graph(i), np.arange(pieces.sizes[i])
        while len(left):
            taken = lexicographic_order(induced(piece, left), chordal_only=True)[0]
            finer[pieces.members(i)[left[taken]]] = count
            left, count = np.delete(left, taken), count + 1
    return finer


def _fitting_count(graph: Graph) -> int:
    """Return the fewest parts that are quick to price, as fewer give a stronger bound."""
    sparsity = 1 - 2 * graph.m / max(graph.n * (graph.n - 1), 1)
    return max(math.ceil(graph.n * sparsity**1.5 / _SPARSE_PART), 2)


def _by_metis(graph: Graph, count: int, seed: int) -> Int64Array:
    if count == 1 or graph.m == 0 or graph.n < LEAST_PART * count:
        return np.argsort(lexicographic_order(graph)[0]) * min(count, graph.n) // graph.n
    warn_if_absent()
    return metis_parts(graph, count, seed)
