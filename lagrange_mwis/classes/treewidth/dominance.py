"""Dropping each state of a sweep that another makes needless.

A state dominates another if it weighs at least as much, and blocks only vertices that the other
blocks too. Equal states are merged that way as well. The states are sorted into a k-d tree, whose
nodes know what all their states block and the most that one weighs, so a query skips most of it.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel, vectorised
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

# States are the columns of an array. These are its first rows; any others are carried along.
LOW, HIGH, WEIGHT = range(3)  # The first two are the words of the blocked vertices.
FRONTIER_BITS = 128

_START, _END, _NEXT = range(3, 6)  # more fields of a node: its states, and the node after its own
_LEAF, _SAMPLE = 96, 32
_SPLIT_SHARE = 0.7  # It is best to split on a vertex that this share of the states block.
_UNSPLIT = _DROPPED = -1


class _Tree(NamedTuple):
    states: Int64Array
    nodes: Int64Array  # in preorder
    waiting: Int64Array  # a stack of the stretches of states that have no node yet
    counts: Int64Array  # scratch, by bit
    spread: int  # states whose weights differ by this much are told apart by weight first


def drop_dominated(states: Int64Array, count: int, spread: int) -> Steps[int]:
    """Move the undominated ones of the first `count` states to the front, and count them."""
    waiting, counts = np.zeros((2 * FRONTIER_BITS, 2), np.int64), np.empty(FRONTIER_BITS, np.int64)
    tree = _Tree(states, np.empty((2 * count, 6), np.int64), waiting, counts, spread)
    waiting[0, 1], depth, size, done = count, 1, 0, 0
    while depth:
        depth, size, work = _build_some(tree, depth, size)
        yield work
    while done < count:
        done, work = _query_some(tree, size, done, count)
        yield work
    kept = np.flatnonzero(states[WEIGHT, :count] != _DROPPED)
    states[:, : len(kept)] = states[:, kept]
    return len(kept)


@kernel
def _build_some(tree: _Tree, depth: int, size: int) -> tuple[int, int, int]:
    nodes, waiting, work = tree.nodes, tree.waiting, 0
    while depth and work < SLICE:
        depth -= 1
        node, start, end = nodes[size], waiting[depth, 0], waiting[depth, 1]
        node[_START], node[_END], node[_NEXT] = start, end, size + 1
        middle = _split(tree, node)
        if middle < end:
            waiting[depth, 0], waiting[depth + 1, 0], waiting[depth + 1, 1] = middle, start, middle
            node[_NEXT], depth = 0, depth + 2
        size, work = size + 1, work + 500 + 8 * (end - start)
    for i in range(0 if depth else size):
        node = nodes[size - 1 - i]
        if not node[_NEXT]:  # Its first child is the next node, and its second comes after that.
            node[_NEXT] = nodes[nodes[size - i, _NEXT], _NEXT]
    return depth, size, work


@inlined
def _split(tree: _Tree, node: Int64Array) -> int:
    """Sum up a node's states, and split them in two. Returns where the second part begins."""
    states, start, end = tree.states, node[_START], node[_END]
    varying_low, varying_high, lightest = _summarise(states, node)
    if end - start <= _LEAF:
        return int(end)
    by_weight = node[WEIGHT] - lightest >= tree.spread
    bit = 0 if by_weight else _best_bit(tree, start, end, varying_low, varying_high)
    if bit == _UNSPLIT:
        return int(end)
    middle, limit = start, (lightest + node[WEIGHT]) // 2
    for i in range(start, end):
        if states[WEIGHT, i] <= limit if by_weight else not states[bit >> 6, i] >> (bit & 63) & 1:
            for row in range(len(states)):
                states[row, i], states[row, middle] = states[row, middle], states[row, i]
            middle += 1
    return int(middle)


@vectorised
def _summarise(states: Int64Array, node: Int64Array) -> tuple[int, int, int]:
    """Fill in a node. Returns the bits in which its states differ, and their least weight."""
    low, high, any_low, any_high, heaviest, lightest = -1, -1, 0, 0, 0, states[WEIGHT, node[_START]]
    for i in range(node[_START], node[_END]):
        low, any_low = low & states[LOW, i], any_low | states[LOW, i]
        high, any_high = high & states[HIGH, i], any_high | states[HIGH, i]
        heaviest, lightest = max(heaviest, states[WEIGHT, i]), min(lightest, states[WEIGHT, i])
    node[LOW], node[HIGH], node[WEIGHT] = low, high, heaviest
    return low ^ any_low, high ^ any_high, lightest


@vectorised
def _best_bit(tree: _Tree, start: int, end: int, varying_low: int, varying_high: int) -> int:
    counts, best, least = tree.counts, _UNSPLIT, np.inf
    counts[:] = 0
    for k in range(_SAMPLE):
        i = start + k * (end - start) // _SAMPLE
        low, high = tree.states[LOW, i], tree.states[HIGH, i]
        for bit in range(64):
            counts[bit] += low >> bit & 1
            counts[64 + bit] += high >> bit & 1
    for bit in range(FRONTIER_BITS):
        miss = abs(counts[bit] - _SPLIT_SHARE * _SAMPLE) + _SAMPLE * (counts[bit] % _SAMPLE == 0)
        if (varying_low if bit < 64 else varying_high) >> (bit & 63) & 1 and miss < least:
            best, least = bit, miss
    return best


@kernel
def _query_some(tree: _Tree, size: int, done: int, count: int) -> tuple[int, int]:
    """Drop each state that one not yet dropped dominates."""
    states, nodes, work, last = tree.states, tree.nodes, 0, 0
    while done < count and work < SLICE:
        low, high, weight = ~states[LOW, done], ~states[HIGH, done], states[WEIGHT, done]
        states[WEIGHT, done], i = _DROPPED, 0
        # The leaf that dominated the last state often dominates this one.
        is_dominated = last > 0 and _any_dominates(states, nodes[last], low, high, weight)
        while i < size and not is_dominated:
            node, work = nodes[i], work + 12
            if (node[LOW] & low | node[HIGH] & high != 0) | (node[WEIGHT] < weight):
                i = node[_NEXT]
                continue
            if node[_NEXT] == i + 1:
                is_dominated, work = _any_dominates(states, node, low, high, weight), work + 45
                last = i if is_dominated else last
            i += 1
        if not is_dominated:
            states[WEIGHT, done] = weight
        done, work = done + 1, work + 40
    return done, work


@vectorised
def _any_dominates(states: Int64Array, leaf: Int64Array, low: int, high: int, weight: int) -> bool:
    """Look for a state of at least this weight that blocks none of these vertices."""
    found = 0
    for i in range(leaf[_START], leaf[_END]):
        found += (states[LOW, i] & low | states[HIGH, i] & high == 0) & (
            states[WEIGHT, i] >= weight
        )
    return found > 0
