"""All independent sets of a small subgraph, as a zero-suppressed decision diagram.

A node stands for the vertices that are still free, and branches on the first of them. Once the
diagram is built, one pass over it finds the heaviest set for any weights.

A node looks only 63 places ahead in the order. An edge that spans more is ignored, which can only
add sets. So a right side that comes from a diagram is always valid.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.instructions import trailing_zeros
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.linear.cuts.balls import Ball

_REACH = 62
_MIXER = 0x5BD1E995


class Diagram(NamedTuple):
    """Node 0 is the end, and children come before their parents. The last node is the root."""

    vertex: AnyArray  # by node: the member that it branches on
    skipped: AnyArray  # its child without that member
    taken: AnyArray
    blocked: Int64Array  # by node: bit i says that the i-th place after its own is not free
    table: Int32Array  # the nodes by hash
    order: Int32Array  # the members, by place
    rank: Int32Array  # the reverse
    ahead: Int64Array  # by place: its neighbours, as bits like those of `blocked`
    stack: Int64Array  # for each open node: its place, its bits, and its first child


def new_diagram(size: int, nodes: int) -> Diagram:
    """Make room for so many vertices, and for a number of nodes that is a power of two."""
    return Diagram(  # type: ignore[call-arg]
        *np.zeros((3, nodes), np.uint32),
        np.zeros(nodes, np.int64),
        np.zeros(4 * nodes, np.int32),
        *np.zeros((2, size), np.int32),
        np.zeros(size, np.int64),
        np.zeros((size + 1, 3), np.int64),
    )


@inlined
def build(diagram: Diagram, ball: Ball, size: int) -> int:
    """Build it for the ball's first members. Returns its root, or 0 if it does not fit."""
    _arrange(diagram, ball, size)
    stack, count, depth = diagram.stack, 1, 0
    place = blocked = child = 0
    while count < len(diagram.vertex):
        shift = trailing_zeros(~blocked)
        place, blocked = place + shift, blocked >> shift
        child = 0 if place >= size else diagram.table[_slot(diagram, place, blocked)]
        if place < size and not child:
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = place, blocked, -1
            depth, blocked = depth + 1, blocked | 1
            continue
        while depth and stack[depth - 1, 2] >= 0 and count < len(diagram.vertex):
            depth -= 1
            place, blocked = stack[depth, 0], stack[depth, 1]
            diagram.vertex[count], diagram.blocked[count] = diagram.order[place], blocked
            diagram.skipped[count], diagram.taken[count] = stack[depth, 2], child
            diagram.table[_slot(diagram, place, blocked)] = count
            child, count = count, count + 1
        if not depth:
            break
        place, stack[depth - 1, 2] = stack[depth - 1, 0], child
        blocked = stack[depth - 1, 1] | diagram.ahead[place] | 1
    for node in range(count - 1, 0, -1):  # In this order, no search meets a gap too early.
        diagram.table[_slot(diagram, diagram.rank[diagram.vertex[node]], diagram.blocked[node])] = 0
    return 0 if depth else count - 1


@inlined
def heaviest(diagram: Diagram, root: int, weights: AnyArray, values: AnyArray) -> float:
    """Weigh the heaviest set below each node, and return the root's. values[0] must be 0."""
    for node in range(1, root + 1):
        held = weights[diagram.vertex[node]] + values[diagram.taken[node]]
        without = values[diagram.skipped[node]]
        values[node] = held if held > without else without
    return values[root]  # type: ignore[no-any-return]


@inlined
def list_heaviest(diagram: Diagram, root: int, values: AnyArray, out: Int32Array) -> int:
    """Write down the members of that set, and count them."""
    node, count = root, 0
    while node:
        if values[node] > values[diagram.skipped[node]]:
            out[count], count = diagram.vertex[node], count + 1
            node = np.int64(diagram.taken[node])  # type: ignore[assignment]
        else:
            node = np.int64(diagram.skipped[node])  # type: ignore[assignment]
    return count


@inlined
def _slot(diagram: Diagram, place: int, blocked: int) -> int:
    """Return where the table has this node, or else where it would go."""
    mask, member = len(diagram.table) - 1, diagram.order[place]
    slot = ((blocked ^ blocked >> 31 ^ place << 23) & 0x7FFFFFFF) * _MIXER >> 20 & mask
    while diagram.table[slot]:
        node = diagram.table[slot]
        if diagram.blocked[node] == blocked and diagram.vertex[node] == member:
            break
        slot = (slot + 1) & mask
    return slot


@inlined
def _arrange(diagram: Diagram, ball: Ball, size: int) -> None:
    """Order the members breadth first from a remote one, which keeps the diagram narrow."""
    order, rank, start = diagram.order, diagram.rank, size - 1
    for _ in range(2):
        for member in range(size):
            rank[member] = -1
        count = unseen = 0
        for place in range(size):
            if place == count:
                while rank[start] >= 0:
                    start, unseen = unseen, unseen + 1
                order[count], rank[start], count = start, count, count + 1
            diagram.ahead[place] = 0
            for v in adjacency_list(ball.indptr, ball.indices, ball.members[order[place]]):
                member = ball.place[v]
                if member >= 0:
                    if rank[member] < 0:
                        order[count], rank[member], count = member, count, count + 1
                    if 0 < rank[member] - place <= _REACH:
                        diagram.ahead[place] |= 1 << (rank[member] - place)
        start = order[size - 1]
