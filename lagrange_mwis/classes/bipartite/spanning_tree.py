"""Frahling and Faigle's algorithm: solve a spanning tree, and exchange edges until that suffices.

A vertex's margin is what its subtree gains by holding it rather than not: the paper's ω_j - ω_n.
The tree's best set holds v if it lacks v's parent and v's margin is positive, or is 0 and v is on
the left (lemma 3.2). By that tie rule every exchange makes the set worse, so no tree recurs.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.bipartite.recognition import Sides
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array, record_type
from lagrange_mwis.kernels.heaps import Heap, pop_lowest, sift_up
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.runs.run import SLICE, Run

_NONE = -1
_NODE = record_type("parent", "child", "next", "previous", field=np.int32)
_STATE = record_type("exchanges", "suspects", "work")


class _Forest(NamedTuple):
    indptr: Int64Array
    indices: Int32Array
    left: BoolArray
    nodes: AnyArray  # each one's parent, first child, and siblings
    margins: Int64Array
    chosen: BoolArray
    touched: Int64Array  # the last exchange whose cycle, or way to the root, held the vertex
    suspects: Heap  # by falling margin; every edge within the set has an end here
    is_suspect: BoolArray
    stack: Int32Array
    state: AnyArray


def solve_by_trees(sides: Sides, p: int, q: int, run: Run) -> None:
    """Exchange edges until the tree's set is independent. Its weight is a bound all along."""
    graph, n = sides.graph, sides.graph.n
    forest = _Forest(
        *(graph.indptr, graph.indices, sides.left),
        np.full(4 * n, _NONE, np.int32).view(_NODE),
        graph.weights.copy(),
        np.zeros(n, np.bool_),
        np.zeros(n, np.int64),
        Heap(np.empty(n, np.int64), np.empty(n, np.int32), np.empty(n, np.int32)),
        np.zeros(n, np.bool_),
        np.empty(n, np.int32),
        np.zeros(1, _STATE),
    )
    _plant(forest, sides.order, sides.parent)
    while not run.stopped:
        if _exchange_for_a_while(forest, min(p, n), min(q, graph.m + 1)):
            run.offer(np.flatnonzero(forest.chosen))
        run.stats["exchanges"] = int(forest.state[0]["exchanges"])
        run.report(int(graph.weights[forest.chosen].sum()))


@kernel
def _plant(forest: _Forest, order: Int32Array, parent: Int32Array) -> None:
    for place in range(len(order) - 1, -1, -1):
        if parent[order[place]] != order[place]:
            _link(forest, order[place], parent[order[place]])
    for v in order:
        _decide(forest, v)


@kernel
def _exchange_for_a_while(forest: _Forest, p: int, q: int) -> bool:
    """Say whether the set has become independent."""
    state = forest.state[0]
    state["work"] = 0
    while state["work"] < SLICE:
        a, b = _entering_edge(forest, p, q)
        if a == _NONE:
            return True
        state["exchanges"] += 1
        _exchange(forest, a, b)
    return False


@inlined
def _entering_edge(forest: _Forest, p: int, q: int) -> tuple[int, int]:
    """Look at up to q edges within the set, from the p suspects of highest margin (section 3.4.1).

    Returns the edge whose lower margin is highest.
    """
    state, margins, best, a, b, tried = forest.state[0], forest.margins, -1, _NONE, _NONE, 0
    while state["suspects"] > 0 and tried < p and q > 0:
        v = pop_lowest(forest.suspects, state["suspects"])
        state["suspects"] -= 1
        forest.is_suspect[v] = False
        if not forest.chosen[v]:
            continue
        share, seen = max(q // (p - tried), 1), 0
        for u in adjacency_list(forest.indptr, forest.indices, v):
            state["work"] += 1
            if forest.chosen[u]:
                if min(margins[u], margins[v]) > best:
                    best, a, b = min(margins[u], margins[v]), v, u
                seen += 1
                if seen == share:
                    break
        if seen:
            forest.stack[tried], tried, q = v, tried + 1, q - seen
        state["work"] += 50
    for v in forest.stack[:tried]:
        _suspect(forest, v)
    return a, b


@inlined
def _suspect(forest: _Forest, v: int) -> None:
    state, heap = forest.state[0], forest.suspects
    if not forest.is_suspect[v]:
        forest.is_suspect[v], heap.keys[v] = True, -forest.margins[v]
        sift_up(heap, v, state["suspects"])
        state["suspects"] += 1
    elif -forest.margins[v] < heap.keys[v]:
        heap.keys[v] = -forest.margins[v]
        sift_up(heap, v, heap.places[v])


@inlined
def _exchange(forest: _Forest, a: int, b: int) -> None:
    """Add the edge ab, and drop one of its cycle that has no end in the set (section 3.2)."""
    nodes, stamp = forest.nodes, forest.state[0]["exchanges"]
    root = top = a
    while top != _NONE:
        forest.touched[top], root, top = stamp, top, nodes[top]["parent"]
        forest.state[0]["work"] += 10
    top = b
    while forest.touched[top] != stamp:
        forest.touched[top], top = stamp, nodes[top]["parent"]

    length = _way_to_a_free_edge(forest, a, top)
    if length == 0:
        a, b = b, a
        length = _way_to_a_free_edge(forest, a, top)
    _cut(forest, forest.stack[length - 1])
    for i in range(length - 1, 0, -1):
        _cut(forest, forest.stack[i - 1])
        _link(forest, forest.stack[i], forest.stack[i - 1])
    _link(forest, a, b)
    _update_set(forest, root)


@inlined
def _way_to_a_free_edge(forest: _Forest, v: int, top: int) -> int:
    """Stack the way up from v to the first edge outside the set. Returns its length, or 0."""
    length = 0
    while v != top:
        forest.stack[length], length, parent = v, length + 1, forest.nodes[v]["parent"]
        if not (forest.chosen[v] or forest.chosen[parent]):
            return length
        v = parent
    return 0


@inlined
def _charge(forest: _Forest, v: int, amount: int) -> None:
    """Take from v's margin, and pass the change up for as long as there is one (section 3.4.2)."""
    while v != _NONE and amount != 0:
        before = max(forest.margins[v], 0)
        forest.margins[v] -= amount
        amount, v = max(forest.margins[v], 0) - before, forest.nodes[v]["parent"]


@inlined
def _link(forest: _Forest, v: int, parent: int) -> None:
    node, first = forest.nodes[v], forest.nodes[parent]["child"]
    node["parent"], node["next"], node["previous"] = parent, first, _NONE
    forest.nodes[parent]["child"] = v
    if first != _NONE:
        forest.nodes[first]["previous"] = v
    _charge(forest, parent, max(forest.margins[v], 0))


@inlined
def _cut(forest: _Forest, v: int) -> None:
    nodes, node = forest.nodes, forest.nodes[v]
    if node["previous"] == _NONE:
        nodes[node["parent"]]["child"] = node["next"]
    else:
        nodes[node["previous"]]["next"] = node["next"]
    if node["next"] != _NONE:
        nodes[node["next"]]["previous"] = node["previous"]
    _charge(forest, node["parent"], -max(forest.margins[v], 0))
    node["parent"] = _NONE


@inlined
def _decide(forest: _Forest, v: int) -> bool:
    """Put v in the set or out of it, and say whether that is a change."""
    parent, was = forest.nodes[v]["parent"], forest.chosen[v]
    is_free = parent == _NONE or not forest.chosen[parent]
    forest.chosen[v] = is_free and forest.margins[v] + forest.left[v] > 0
    if forest.chosen[v] and (forest.is_suspect[v] or not was):
        _suspect(forest, v)
    return bool(forest.chosen[v] != was)


@inlined
def _update_set(forest: _Forest, root: int) -> None:
    """Go down only where a margin or a parent's choice has changed (section 3.4.3)."""
    state, forest.stack[0], size = forest.state[0], root, 1
    while size:
        size -= 1
        v = forest.stack[size]
        changed, child = _decide(forest, v), forest.nodes[v]["child"]
        while child != _NONE:
            forest.stack[size] = child
            size += changed or forest.touched[child] == state["exchanges"]
            child = forest.nodes[child]["next"]
            state["work"] += 8
