"""The path from an open node down to the node in hand, with the subgraphs relabelled on it."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import AnyArray, Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.search.tuned.cover import NARROW
from lagrange_mwis.search.tuned.relabelling import Relabeller, relabel

MAX_DEPTH = 256  # A deeper dive ends its slice, and goes on in the next.
TOP = -1  # the `start` of a frame that is numbered as the whole graph is
_SHRINK = 10  # Each subgraph is a tenth smaller than the last, so all fit in ten times the first.

_FRAME = np.dtype(
    [
        ("weight", np.int64),  # of the vertices chosen on the way here
        ("vertex", np.int64),  # the branch being explored, in the whole graph's numbering
        ("start", np.int64),  # with n: the stretch of the stack's vertices that is its subgraph
        ("n", np.int64),
        ("equal", np.bool_),  # whether all weights in its subgraph are equal
    ],
    align=True,
)


class Stack(NamedTuple):
    """One frame for each depth. Its bitsets are in the numbering of its own subgraph."""

    frames: AnyArray
    candidates: Int64Array  # without the branches already taken
    branches: Int64Array  # the candidates still to branch on, last first
    rows: Int64Array  # with weights and origin: the subgraphs, end to end
    weights: Int64Array
    origin: Int64Array


def new_stack(n: int, words: int, deepest: int = MAX_DEPTH) -> Stack:
    """Make room for searching a graph of this size."""
    depth, room = min(n, deepest) + 1, _SHRINK * min(n, NARROW)
    shapes = (depth, words), (depth, words), room * min(words, NARROW // 64), room, room
    return Stack(np.empty(depth, _FRAME), *(np.empty(shape, np.int64) for shape in shapes))


@inlined
def graph_at(top: BitGraph, stack: Stack, depth: int) -> BitGraph:
    """Return the subgraph that a frame works in."""
    start, n = stack.frames[depth]["start"], stack.frames[depth]["n"]
    if start == TOP:
        return top
    rows = stack.rows[start * min(top.words, NARROW // 64) :]
    return BitGraph(n, bitsets.words_for(n), rows, stack.weights[start:], stack.origin[start:])


@inlined
def can_relabel(stack: Stack, depth: int, n: int) -> bool:
    """Say whether the stack has room for a subgraph of n of this frame's vertices."""
    frame = stack.frames[depth]
    return n <= NARROW and (frame["start"] == TOP or _SHRINK * n <= (_SHRINK - 1) * frame["n"])


@inlined
def relabel_frame(top: BitGraph, stack: Stack, depth: int, n: int, scratch: Relabeller) -> BitGraph:
    """Give a frame a subgraph of its own, on its n candidates."""
    frame, source = stack.frames[depth], graph_at(top, stack, depth)
    frame["start"] = 0 if frame["start"] == TOP else frame["start"] + frame["n"]
    frame["n"] = n
    target = graph_at(top, stack, depth)
    relabel(source, stack.candidates[depth], target, scratch)
    bitsets.fill(stack.candidates[depth], target.words, n)
    differences = 0
    for v in range(n):
        differences |= target.weights[v] ^ target.weights[0]
    frame["equal"] = differences == 0
    return target


@inlined
def take_branch(graph: BitGraph, stack: Stack, depth: int, v: int, child: Bitset) -> None:
    """Strike v from a frame, and write the candidates that go with it into `child`."""
    candidates = stack.candidates[depth]
    bitsets.discard(stack.branches[depth], v)
    bitsets.discard(candidates, v)
    bitsets.subtract(child, candidates, bitsets.row(graph, v), graph.words)


@inlined
def push(graph: BitGraph, stack: Stack, depth: int, v: int) -> None:
    """Make the next frame the child of this one that holds v."""
    take_branch(graph, stack, depth, v, stack.candidates[depth + 1])
    stack.frames[depth]["vertex"] = graph.origin[v]
    stack.frames[depth + 1] = stack.frames[depth]
    stack.frames[depth + 1]["weight"] += graph.weights[v]
