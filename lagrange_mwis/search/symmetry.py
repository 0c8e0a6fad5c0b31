"""Orbits of a weighted graph's automorphisms, by colour refinement and individualisation.

Each automorphism is verified, so vertices in one orbit are truly equivalent. The search does not
backtrack far, and so may leave an orbit in pieces.
"""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list

_TRIES = 8  # vertices of one cell to try as an image, below the first level


class Symmetry:
    """The search for one graph's orbits, within an amount of work in about nanoseconds."""

    def __init__(self, graph: Graph, budget: int) -> None:
        self._graph, self._budget, self.work = graph, budget, 0
        self._scratch = np.empty(graph.n, np.int64)

    def orbits(self) -> Int64Array:
        """Return for each vertex the lowest vertex that is known to be equivalent."""
        orbit = np.arange(self._graph.n)
        colours = self._refined(self._graph.weights.copy())
        models: dict[int, list[AnyArray]] = {}  # by invariant: the path from an orbit's vertex
        for v in np.flatnonzero(_cell_sizes(colours) > 1).tolist():
            if self.work > self._budget:
                break
            if orbit[v] == v:
                refined = self._singled_out(colours, v)
                path = models.setdefault(_invariant(refined), [refined])
                if path[0] is not refined and (image := self._match(path, 0, refined)) is not None:
                    orbit = _merged(orbit, image)
        return orbit

    def _refined(self, colours: Int64Array) -> Int64Array:
        """Split the colours by their neighbours' colours, until none splits."""
        graph, before, count = self._graph, 0, 1
        while before < count < graph.n:
            _mix_with_neighbours(graph.indptr, graph.indices, colours, self._scratch)
            before, count = count, 1 + int(np.count_nonzero(np.diff(np.sort(colours))))
            self.work += 10_000 + 20 * graph.n + graph.m
        return colours

    def _singled_out(self, colours: Int64Array, v: int) -> Int64Array:
        colours = colours.copy()
        colours[v] ^= 1
        return self._refined(colours)

    def _match(self, path: list[AnyArray], depth: int, colours: Int64Array) -> Int64Array | None:
        """Find an automorphism that takes a colouring of the path, which may grow, to this one."""
        while self.work <= self._budget:
            model, image = path[depth], np.arange(len(colours))
            moved = np.flatnonzero(model != colours)
            sources, targets = (
                moved[np.argsort(c[moved], kind="stable")] for c in (model, colours)
            )
            image[sources] = targets
            if self._is_automorphism(image):
                return image
            if (sizes := _cell_sizes(model)).max() == 1:
                break
            v = int(sizes.argmax())
            if depth + 1 == len(path):
                path.append(self._singled_out(model, v))
            cell, depth = np.flatnonzero(colours == model[v]), depth + 1
            options = (self._singled_out(colours, u) for u in cell[:_TRIES].tolist())
            fitting = (trial for trial in options if _invariant(trial) == _invariant(path[depth]))
            if (following := next(fitting, None)) is None:
                break
            colours = following
        return None

    def _is_automorphism(self, image: Int64Array) -> bool:
        graph = self._graph
        self.work += 60_000 + 60 * graph.n
        return bool((graph.weights[image] == graph.weights).all()) and _keeps_edges(
            graph.indptr, graph.indices, image, self._scratch
        )


def _cell_sizes(colours: Int64Array) -> Int64Array:
    _, cell, sizes = np.unique(colours, return_inverse=True, return_counts=True)
    return sizes[cell]


def _invariant(colours: Int64Array) -> int:
    return int(colours.sum())


def _merged(orbit: Int64Array, image: Int64Array) -> Int64Array:
    """Join the orbit of each vertex with that of its image."""
    while (orbit != orbit[image]).any():
        joined = orbit.copy()
        for source, other in ((orbit, orbit[image]), (orbit[image], orbit)):
            np.minimum.at(joined, source, other)
        while (joined != joined[joined]).any():
            joined = joined[joined]
        orbit = joined[orbit]
    return orbit


@inlined
def _scrambled(x: int) -> int:
    x = (x ^ (x >> 31)) * 0x2545F4914F6CDD1D + 1
    return (x ^ (x >> 29)) * 0x3C79AC492BA7B653


@kernel
def _mix_with_neighbours(
    indptr: Int64Array, indices: Int32Array, colours: Int64Array, hashes: Int64Array
) -> None:
    for v in range(len(colours)):
        hashes[v] = _scrambled(colours[v])
    for v in range(len(colours)):
        total = _scrambled(hashes[v])
        for u in adjacency_list(indptr, indices, v):
            total += hashes[u]
        colours[v] = _scrambled(total)


@kernel
def _keeps_edges(
    indptr: Int64Array, indices: Int32Array, image: Int64Array, beside: Int64Array
) -> bool:
    """Say whether a permutation takes every edge to an edge."""
    for v in range(len(image)):
        beside[v] = -1
    for v in range(len(image)):
        for u in indices[indptr[image[v]] : indptr[image[v] + 1]]:
            beside[u] = v
        for u in adjacency_list(indptr, indices, v):
            if beside[image[u]] != v:
                return False
    return True
