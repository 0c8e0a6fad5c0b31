"""The compiled branch-and-bound, which works through open nodes one slice at a time.

A node stands for the independent sets that hold its chosen vertices and any of its candidates.
When a slice ends, the unfinished part of the stack is handed back as more such nodes. No state
stays behind, so any worker can go on from any node.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import FEW_VERTICES, deferred_kernel, inlined
from lagrange_mwis.search.tuned import sides
from lagrange_mwis.search.tuned.branching import Brancher, cover_bound, find_branches, new_brancher
from lagrange_mwis.search.tuned.relabelling import Relabeller, new_relabeller
from lagrange_mwis.search.tuned.stack import (
    MAX_DEPTH,
    TOP,
    Stack,
    can_relabel,
    graph_at,
    new_stack,
    push,
    relabel_frame,
    take_branch,
)

_MAX_SPREAD = 2048  # the most children of one node that a slice hands back

# Relabelling pays at a node with this many branches. Nodes are cheaper when weights are equal.
_MANY_BRANCHES, _MANY_BRANCHES_IF_EQUAL = 5, 16


class Nodes(NamedTuple):
    """Open nodes, one to a row."""

    bounds: Int64Array
    chosen: Int64Array
    candidates: Int64Array


class Workspace(NamedTuple):
    """All the memory of one worker."""

    stack: Stack
    brancher: Brancher
    relabeller: Relabeller
    side_sums: sides.SideSums
    handed_back: Nodes  # in the order in which the search would have gone on
    reached: Bitset  # the chosen vertices of the node at which the slice ended
    chosen: Bitset
    candidates: Bitset


class Slice(NamedTuple):
    """What one call of `search_slice` did."""

    taken: int  # nodes from the front of the batch; all but the last of them are closed
    handed_back: int  # the open nodes that remain of that last one
    nodes: int
    work: int


def new_workspace(
    graph: BitGraph, keeps_order: bool = False, constraints: sides.Sides | None = None
) -> Workspace:
    """Allocate for one worker. With `keeps_order`, subgraphs keep the graph's vertex order."""
    n, words = graph.n, graph.words
    rows = min(n, MAX_DEPTH) + 2 + min(n, _MAX_SPREAD)
    return Workspace(
        new_stack(n, words),
        new_brancher(n, words),
        new_relabeller(words, keeps_order),
        sides.new_side_sums(constraints),
        Nodes(*(np.empty(shape, np.int64) for shape in (rows, (rows, words), (rows, words)))),
        *(np.empty(words, np.int64) for _ in range(3)),
    )


@deferred_kernel(lambda top, *_: top.n <= FEW_VERTICES)
def search_slice(
    top: BitGraph, space: Workspace, batch: Nodes, threshold: int, quota: int, hand_back_quota: int
) -> tuple[int, int, int, int]:
    """Search the batch for a set above the threshold, until one is found or the quota is spent.

    Handing back may take `hand_back_quota` more work. Returns the fields of a `Slice`.
    """
    work = space.brancher.cover.work
    work[0] = taken = nodes = 0
    while taken < len(batch.bounds) and work[0] <= quota:
        load(top, space, batch.chosen[taken], batch.candidates[taken])
        depth, found, visited = descend(top, space, 0, threshold, quota)
        nodes += visited
        taken += 1
        if depth >= 0:
            until = work[0] + hand_back_quota
            count = _hand_back(top, space, depth, batch.bounds[taken - 1], found, until)
            return taken, count, nodes, work[0]
    return taken, 0, nodes, work[0]


@inlined
def load(top: BitGraph, space: Workspace, chosen: Bitset, candidates: Bitset) -> None:
    """Make an open node the first frame."""
    frame = space.stack.frames[0]
    frame["weight"], frame["start"], frame["equal"] = 0, TOP, False
    vertices = bitsets.members(chosen, top.words, space.brancher.pending)
    for v in vertices:
        frame["weight"] += top.weights[v]
    if sides.is_constrained(space.side_sums):
        sides.begin_with(space.side_sums, vertices)
    bitsets.copy(space.reached, chosen, top.words)
    bitsets.copy(space.stack.candidates[0], candidates, top.words)


@inlined
def descend(
    top: BitGraph, space: Workspace, depth: int, threshold: int, quota: int
) -> tuple[int, bool, int]:
    """Search on from the frame at this depth, until all below the first frame is done.

    Returns the depth at which it paused or else -1, whether it paused at a set above the
    threshold, and the number of nodes.
    """
    stack, nodes = space.stack, 0
    while True:
        nodes += 1
        graph = _open(top, space, depth, threshold)
        v = bitsets.highest(stack.branches[depth], graph.words)
        if sides.is_constrained(space.side_sums):
            if sides.is_better_solution(space.side_sums, depth):
                return depth, True, nodes
        elif v < 0 and stack.frames[depth]["weight"] > threshold:
            return depth, True, nodes
        if depth == MAX_DEPTH or (depth > 0 and space.brancher.cover.work[0] > quota):
            return depth, False, nodes
        while v < 0:
            depth -= 1
            if depth < 0:
                return depth, False, nodes
            graph = graph_at(top, stack, depth)
            v = bitsets.highest(stack.branches[depth], graph.words)
        push(graph, stack, depth, v)
        depth += 1


@inlined
def _open(top: BitGraph, space: Workspace, depth: int, threshold: int) -> BitGraph:
    """Find a frame's branches, in a subgraph of its own if that pays. Returns its graph."""
    stack, work = space.stack, space.brancher.cover.work
    frame, candidates, branches = (
        stack.frames[depth],
        stack.candidates[depth],
        stack.branches[depth],
    )
    graph, side_sums = graph_at(top, stack, depth), space.side_sums
    if sides.is_constrained(side_sums):
        if depth > 0:
            sides.add_vertex(side_sums, depth, stack.frames[depth - 1]["vertex"])
        sides.drop_misfits(graph, side_sums, depth, candidates)
        work[0] += graph.n * side_sums.sums.shape[1]
    n = bitsets.size(candidates, graph.words)
    work[0] += 50 + graph.words

    allowed = n > 0 and can_relabel(stack, depth, n)
    wasteful = frame["start"] == TOP or graph.words > 2 * bitsets.words_for(n) + 2
    relabel_now = allowed and wasteful
    while True:
        if relabel_now:
            work[0] += n * (n // 2 + graph.words + 20)
            graph = relabel_frame(top, stack, depth, n, space.relabeller)
        bitsets.copy(branches, candidates, graph.words)
        weighed, equal, budget = graph, frame["equal"], max(threshold - frame["weight"], 0)
        if sides.is_constrained(side_sums):
            budget = threshold - frame["weight"] + side_sums.sums[depth, sides.PENALTY]
            if budget < 0:  # The Lagrangian weights rule out nothing here, but the true ones may.
                weighed, equal = sides.by_true_weights(graph, side_sums), False
                budget = side_sums.sides.floor[0] - side_sums.sums[depth, sides.WEIGHT]
            if budget >= 0:
                sides.keep_positive(weighed, side_sums, branches)
        if budget >= 0:
            find_branches(weighed, equal, space.brancher, branches, budget)
        if sides.is_constrained(side_sums):
            sides.branch_on_a_broken_row(graph, side_sums, depth, candidates, branches)
        many = _MANY_BRANCHES_IF_EQUAL if frame["equal"] else _MANY_BRANCHES
        if relabel_now or not allowed or bitsets.size(branches, graph.words) < many:
            return graph
        relabel_now = True


@inlined
def _hand_back(
    top: BitGraph, space: Workspace, depth: int, bound: int, found: bool, until: int
) -> int:
    """Turn each unfinished frame into an open node, and return the number of nodes.

    The shallowest holds most of the work. It may be spread into its children, so that they can be
    shared out. Once the work counter passes `until`, spreading ends and nodes inherit the bound.
    A set that was just found may have branches, under side constraints. One is always split off.
    """
    stack, work, count, shallowest = space.stack, space.brancher.cover.work, 0, -1
    for d in range(depth):
        bitsets.add(space.reached, stack.frames[d]["vertex"])
    for d in range(depth, -1, -1):
        is_open = bitsets.highest(stack.branches[d], graph_at(top, stack, d).words) >= 0
        if is_open and not found and depth < MAX_DEPTH:
            shallowest = d

    bitsets.copy(space.chosen, space.reached, top.words)
    for d in range(depth, -1, -1):
        graph, weight = graph_at(top, stack, d), stack.frames[d]["weight"]
        if d < depth:
            bitsets.discard(space.chosen, stack.frames[d]["vertex"])
        for _ in range(bitsets.size(stack.branches[d], graph.words)):
            is_spread = d == shallowest and work[0] < until and count < _MAX_SPREAD
            if not (is_spread or (found and d == depth and count == 0)):
                bitsets.copy(space.candidates, stack.candidates[d], graph.words)
                _store(graph, space, count, weight, bound, until)
                count += 1
                break
            v = bitsets.highest(stack.branches[d], graph.words)
            take_branch(graph, stack, d, v, space.candidates)
            _store(graph, space, count, weight + graph.weights[v], bound, until)
            bitsets.add(space.handed_back.chosen[count], graph.origin[v])
            count += 1
    return count


@inlined
def _store(
    graph: BitGraph, space: Workspace, place: int, weight: int, bound: int, until: int
) -> None:
    """Hand back the workspace's chosen vertices and candidates, in the whole graph's numbering."""
    nodes, words = space.handed_back, len(space.chosen)
    bitsets.copy(nodes.chosen[place], space.chosen, words)
    bitsets.fill(nodes.candidates[place], words, 0)
    for v in bitsets.members(space.candidates, graph.words, space.brancher.pending):
        bitsets.add(nodes.candidates[place], graph.origin[v])
    if space.brancher.cover.work[0] < until:
        bound = min(bound, weight + cover_bound(graph, space.brancher.cover, space.candidates))
    nodes.bounds[place] = bound
