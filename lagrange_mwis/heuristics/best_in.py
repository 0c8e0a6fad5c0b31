"""The best-in greedy heuristic on bitsets, for independent sets and for cliques."""

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import count_ones, trailing_zeros
from lagrange_mwis.kernels.jit import inlined


@inlined
def _weight_in_word(graph: BitGraph, equal: bool, k: int, word: int) -> int:
    if equal:
        return int(count_ones(word) * graph.weights[0])
    total = 0
    while word:
        total += graph.weights[64 * k + trailing_zeros(word)]
        word &= word - 1
    return total


@inlined
def weight_of(graph: BitGraph, equal: bool, vertices: Bitset) -> int:
    """Sum the weights of a set. `equal` says that all of the graph's are the same."""
    total = 0
    for k in range(graph.words):
        total += _weight_in_word(graph, equal, k, vertices[k])
    return total


@inlined
def neighbours_weight(graph: BitGraph, equal: bool, v: int, among: Bitset) -> int:
    """Sum the weights of v's neighbours within a set."""
    total = 0
    for k in range(graph.words):
        total += _weight_in_word(graph, equal, k, graph.rows[v * graph.words + k] & among[k])
    return total


@inlined
def most_promising(graph: BitGraph, equal: bool, among: Bitset, for_clique: bool) -> int:
    """Return the vertex of most weight for the weight that it rules out, or -1 if there is none."""
    total, best, best_merit = weight_of(graph, equal, among) if for_clique else 0, -1, 0.0
    for k in range(graph.words):
        word = among[k]
        while word:
            v = 64 * k + trailing_zeros(word)
            word &= word - 1
            near = neighbours_weight(graph, equal, v, among)
            merit = graph.weights[v] / (
                1 + (total - near - graph.weights[v] if for_clique else near)
            )
            if merit > best_merit:
                best, best_merit = v, merit
    return best


@inlined
def take_greedily(graph: BitGraph, equal: bool, free: Bitset, taken: Bitset) -> None:
    """Add a maximal independent set of the free vertices to `taken`. It empties `free`."""
    while True:
        v = most_promising(graph, equal, free, False)
        if v < 0:
            break
        bitsets.add(taken, v)
        bitsets.discard(free, v)
        bitsets.subtract(free, free, bitsets.row(graph, v), graph.words)
