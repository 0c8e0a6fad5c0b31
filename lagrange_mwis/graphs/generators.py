"""Random and structured graphs.

Every generator takes a `seed`, and a `max_weight`: weights are drawn uniformly from 1..max_weight.

>>> gnp(50, 0.2, max_weight=10, seed=1).n
50
"""

import math
from itertools import combinations

import numpy as np

from lagrange_mwis.errors import InputError, require_integer, require_number
from lagrange_mwis.graphs.capacity import require_graph_size, require_vertex_count
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, offsets, ranges

__all__ = ["bipartite", "geometric", "gnp", "hamming", "interval", "johnson", "regular"]


def __dir__() -> list[str]:
    return __all__


def gnp(n: int, p: float, *, max_weight: int = 1, seed: int = 0) -> Graph:
    """Join each pair of n vertices with probability p."""
    random = _random(seed)
    n = require_vertex_count(n)
    pairs = _sample(n * (n - 1) // 2, p, random)
    starts = offsets(np.arange(n))  # Pair number starts[v] + u is (u, v), for u < v.
    later = np.searchsorted(starts, pairs, side="right") - 1
    return _weighted(np.column_stack((pairs - starts[later], later)), n, max_weight, random)


def regular(n: int, degree: int, *, max_weight: int = 1, seed: int = 0) -> Graph:
    """Draw a graph on n vertices in which every vertex has the same degree."""
    import networkx as nx

    random = _random(seed)
    n, degree = require_vertex_count(n), require_integer("degree", degree)
    if degree >= max(n, 1) or n * degree % 2:
        raise InputError(
            f"No graph on {n} vertices is {degree}-regular: the degree must be below n, and "
            "their product even."
        )
    require_graph_size(0, n * degree / 2)
    # Random pairing rarely succeeds on a dense graph, so that is drawn by its complement.
    sparser = min(degree, n - 1 - degree)
    edges = nx.random_regular_graph(sparser, n, seed=int(seed)).edges() if n else []
    graph = _weighted(np.array(list(edges), np.int64), n, max_weight, random)
    return graph if sparser == degree else graph.complement()


def geometric(n: int, radius: float, *, max_weight: int = 1, seed: int = 0) -> Graph:
    """Scatter n points on the unit square, and join those within the radius of each other."""
    from scipy.spatial import KDTree

    random = _random(seed)
    n, radius = require_vertex_count(n), require_number("radius", radius)
    require_graph_size(0, n * n / 2 * min(math.pi * radius * radius, 1))
    edges = KDTree(random.random((n, 2))).query_pairs(radius, output_type="ndarray")
    return _weighted(edges, n, max_weight, random)


def bipartite(left: int, right: int, p: float, *, max_weight: int = 1, seed: int = 0) -> Graph:
    """Join each of the first `left` vertices to each of the next `right` with probability p."""
    random = _random(seed)
    left, right = require_integer("left", left), require_integer("right", right)
    n = require_vertex_count(left + right)
    u, v = np.divmod(_sample(left * right, p, random), max(right, 1))
    return _weighted(np.column_stack((u, left + v)), n, max_weight, random)


def interval(n: int, length: float, *, max_weight: int = 1, seed: int = 0) -> Graph:
    """Start n intervals in 0..1, of lengths up to `length`, and join those that overlap."""
    random = _random(seed)
    starts = np.sort(random.random(require_vertex_count(n)))
    ends = starts + random.random(n) * require_number("length", length)
    vertices = np.arange(n)
    later = np.searchsorted(starts, ends, side="right") - vertices - 1
    require_graph_size(0, later.sum())
    edges = np.column_stack((np.repeat(vertices, later), ranges(vertices + 1, later)))
    return _weighted(random.permutation(n)[edges], n, max_weight, random)


def hamming(bits: int, distance: int, *, max_weight: int = 1, seed: int = 0) -> Graph:
    """Join the binary words of a length that differ in at least `distance` places.

    As in the DIMACS graphs of this name, a clique is an error-correcting code.
    """
    require_graph_size(0, 4 ** min(require_integer("bits", bits), 64) / 2)
    words = np.arange(2**bits)[:, None] >> np.arange(bits) & 1
    return _code_graph(words, distance, max_weight, seed)


def johnson(bits: int, ones: int, distance: int, *, max_weight: int = 1, seed: int = 0) -> Graph:
    """Join the binary words with so many ones that differ in at least `distance` places.

    As in the DIMACS graphs of this name, a clique is a constant-weight code.
    """
    if require_integer("ones", ones) > require_integer("bits", bits):
        raise InputError(f"A word of {bits} bits cannot have {ones} ones.")
    n = require_vertex_count(math.comb(bits, ones))
    require_graph_size(0, n * n / 2)
    words = np.zeros((n, bits), np.int64)
    for word, places in zip(words, combinations(range(bits), ones), strict=True):
        word[list(places)] = 1
    return _code_graph(words, distance, max_weight, seed)


def _code_graph(words: AnyArray, distance: int, max_weight: int, seed: int) -> Graph:
    signs = (2 * words - 1).astype(np.float32)  # A product is the length less twice the distance.
    far = signs @ signs.T <= words.shape[1] - 2 * require_integer("distance", distance, least=1)
    return _weighted(np.argwhere(np.triu(far)), len(words), max_weight, _random(seed))


def _random(seed: int) -> "np.random.Generator":
    return np.random.default_rng(require_integer("seed", seed))


def _sample(population: int, p: float, random: "np.random.Generator") -> Int64Array:
    """Keep each of 0..population-1 with probability p, in time linear in those kept."""
    require_graph_size(0, population * require_number("p", p, most=1))
    return random.choice(population, random.binomial(population, p), replace=False)


def _weighted(edges: AnyArray, n: int, max_weight: int, random: "np.random.Generator") -> Graph:
    if require_integer("max_weight", max_weight, least=1) >= 2**63:
        raise InputError(f"max_weight must be below 2**63, not {max_weight}.")
    return Graph.from_edges(edges, random.integers(1, max_weight, n, endpoint=True), n)
