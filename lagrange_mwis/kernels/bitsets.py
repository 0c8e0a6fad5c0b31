"""Sets of vertices as arrays of words, and graphs as rows of such sets."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, Bitset, Int64Array
from lagrange_mwis.kernels.instructions import count_ones, leading_zeros, trailing_zeros
from lagrange_mwis.kernels.jit import inlined, vectorised, view


class BitGraph(NamedTuple):
    """A graph as a bit matrix, with its vertices numbered in the order that suits a search."""

    n: int
    words: int  # the length of one row
    rows: Int64Array  # the neighbours of v are the bitset at rows[v * words:]
    weights: Int64Array
    origin: Int64Array  # in a relabelled subgraph: each vertex's number in the whole BitGraph


def pack(vertices: Int64Array, words: int) -> Bitset:
    """Make a bitset of vertices."""
    flags = np.zeros(64 * words, np.uint8)
    flags[vertices] = 1
    return np.packbits(flags, bitorder="little").view(np.int64)


def unpack(bitset: Bitset) -> Int64Array:
    """List a bitset's vertices."""
    return np.flatnonzero(np.unpackbits(bitset.view(np.uint8), bitorder="little"))


@view
def row(graph: BitGraph, v: int) -> Bitset:
    """Return the neighbours of v."""
    return graph.rows[v * graph.words : (v + 1) * graph.words]


@inlined
def words_for(n: int) -> int:
    """Count the words that hold n bits."""
    return (n + 63) >> 6


@inlined
def add(bitset: Bitset, v: int) -> None:
    """Put v in the set."""
    bitset[v >> 6] |= 1 << (v & 63)


@inlined
def discard(bitset: Bitset, v: int) -> None:
    """Take v out of the set."""
    bitset[v >> 6] &= ~(1 << (v & 63))


@inlined
def contains(bitset: Bitset, v: int) -> bool:
    """Say whether v is in the set."""
    return bool(bitset[v >> 6] >> (v & 63) & 1)


@inlined
def first_bits(count: int) -> int:
    """Return the word whose lowest `count` bits are set; none if count < 0, all if count > 64."""
    return -1 if count >= 64 else (1 << max(count, 0)) - 1


@inlined
def fill(bitset: Bitset, words: int, n: int) -> None:
    """Make the set 0..n-1."""
    for k in range(words):
        bitset[k] = first_bits(n - 64 * k)


@inlined
def copy(target: Bitset, source: Bitset, words: int) -> None:
    """Make the target equal to the source."""
    for k in range(words):
        target[k] = source[k]


@inlined
def subtract(target: Bitset, source: Bitset, removed: Bitset, words: int) -> None:
    """Make the target the source's vertices that are not in `removed`."""
    for k in range(words):
        target[k] = source[k] & ~removed[k]


@inlined
def intersect(target: Bitset, other: Bitset, words: int) -> None:
    """Keep only the target's vertices that are in the other set too."""
    for k in range(words):
        target[k] &= other[k]


@vectorised
def copy_many(target: AnyArray, source: AnyArray, count: int) -> None:
    """Copy the front of a long array."""
    for i in range(count):
        target[i] = source[i]


@inlined
def size(bitset: Bitset, words: int) -> int:
    """Count the vertices."""
    total = 0
    for k in range(words):
        total += count_ones(bitset[k])
    return total


@inlined
def highest(bitset: Bitset, words: int) -> int:
    """Return the last vertex, or -1 for an empty set."""
    for k in range(words - 1, -1, -1):
        if bitset[k]:
            return 64 * k + 63 - leading_zeros(bitset[k])
    return -1


@view
def members(bitset: Bitset, words: int, out: Int64Array) -> Int64Array:
    """List the vertices, in increasing order, at the front of `out`."""
    count = 0
    for k in range(words):
        word = bitset[k]
        while word:
            out[count] = 64 * k + trailing_zeros(word)
            count += 1
            word &= word - 1
    return out[:count]
