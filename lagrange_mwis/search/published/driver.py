"""The branch-and-bound that all published rules share: Balas and Yu's branching scheme."""

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.best_in import neighbours_weight, take_greedily, weight_of
from lagrange_mwis.heuristics.incumbents import Incumbents
from lagrange_mwis.kernels import bitsets, clock, deadlines
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.records import OpenNodes
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.stages import NodeStore, keeps_record, stage_end
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.published.expansion import Expansion, expand, new_expansion
from lagrange_mwis.search.published.frontier import (
    DIVE,
    Frontier,
    enlarged,
    frontier_of,
    node_bytes,
    open_nodes,
    pop,
    push,
)
from lagrange_mwis.search.published.rules import SINGLETONS, Rule
from lagrange_mwis.structure.bit_matrix import bit_graph

MAX_VERTICES = 5000  # One cover of this size takes up to a second.


def search(graph: Graph, run: Run, rule: Rule, memory: float, local_search: bool) -> Steps[None]:
    """Search best-first while the open nodes fit in `memory` bytes, and else depth-first."""
    if graph.n > MAX_VERTICES:
        raise InputError(
            f"The published rules take at most {MAX_VERTICES:,} vertices, and this graph has "
            f'{graph.n:,}. Use rule="tuned" or method="auto".'
        )
    keys = graph.degrees() if rule.cover == SINGLETONS else -graph.weights
    order = np.argsort(keys, kind="stable")
    bits = bit_graph(graph, order)
    node = new_expansion(bits, rule.cover)
    chosen, best = np.zeros((2, bits.words), np.int64)
    limit = int(min(memory / node_bytes(bits.words), 2**40))

    incumbents = Incumbents(graph, run, local_search) if local_search else None
    for start in _starts(bits, node, rule.heuristic):
        if run.stopped:
            break
        _greedy_from(bits, node, start)
        run.offer(order[bitsets.unpack(node.found)])

    store, all_work, until = NodeStore(run, "published", graph), 0, stage_end(run)
    root = run.bound, np.zeros(bits.words, np.int64), bitsets.pack(order, bits.words)
    frontier = frontier_of(store.restored(order) or OpenNodes.of(order, [root]), limit)
    while not run.stopped:
        if (needed := frontier.counts[0] + graph.n) > len(frontier.heap):
            room = min(4 * needed, limit) if needed < limit else needed + 16 * graph.n
            frontier = enlarged(frontier, room)
        nodes, work = _search_slice(
            bits, node, frontier, rule.bounds_children, limit, run.threshold, chosen, best
        )
        deadlines.check()  # A cover that heard the alarm is incomplete.
        run.offer(order[bitsets.unpack(best)])
        run.report(int(frontier.bounds.max()), nodes)
        all_work += work
        if incumbents:
            incumbents.keep_up(all_work)
        if keeps_record(run) and (run.stopped or clock.now() >= until):
            store.keep(open_nodes(frontier, order))
            yield work
            until = stage_end(run)
    run.stats |= {"open_node_bytes": len(frontier.heap) * node_bytes(bits.words)}


def _starts(graph: BitGraph, node: Expansion, heuristic: str) -> list[int]:
    """List the vertices that the heuristic starts from. -1 leaves it the choice."""
    if heuristic != "starts":
        return [-1] if heuristic == "once" else []
    _weigh_neighbours(graph, node, near := np.empty(graph.n, np.int64))
    return np.argsort(-graph.weights / (1 + near), kind="stable")[: 10 + graph.n // 50].tolist()  # type: ignore[no-any-return]


@kernel
def _weigh_neighbours(graph: BitGraph, node: Expansion, out: Int64Array) -> None:
    bitsets.fill(node.free, graph.words, graph.n)
    for v in range(graph.n):
        out[v] = neighbours_weight(graph, node.equal, v, node.free)


@kernel
def _greedy_from(graph: BitGraph, node: Expansion, start: int) -> None:
    bitsets.fill(node.free, graph.words, graph.n)
    bitsets.fill(node.found, graph.words, 0)
    if start >= 0:  # Without its neighbours, it is sure to be taken.
        bitsets.subtract(node.free, node.free, bitsets.row(graph, start), graph.words)
    take_greedily(graph, node.equal, node.free, node.found)


@kernel
def _search_slice(
    graph: BitGraph,
    node: Expansion,
    frontier: Frontier,
    bounds_children: bool,
    limit: int,
    threshold: int,
    chosen: Bitset,
    best: Bitset,
) -> tuple[int, int]:
    """Expand nodes for one slice, or until the frontier may be full. Returns nodes and work.

    Any set above the threshold goes into `best`. At most `limit` nodes wait for their bound's turn.
    """
    words, counts, nodes, work = graph.words, frontier.counts, 0, 0
    while 0 < counts[0] <= len(frontier.heap) - graph.n and work < SLICE:
        if frontier.heap[0]["key"] <= threshold:
            break
        bound, slot = pop(frontier)
        work += 20
        if bound <= threshold:
            continue
        bitsets.copy(chosen, frontier.sets[slot, 0], words)
        bitsets.copy(node.candidates, frontier.sets[slot, 1], words)
        weight, depth = weight_of(graph, node.equal, chosen), bitsets.size(chosen, words)
        count, budget, spent = expand(graph, node, depth, threshold - weight)
        nodes, work = nodes + 1, work + spent
        if weight + budget > threshold:
            threshold = weight + budget
            for k in range(words):
                best[k] = chosen[k] | node.best[k]
        for i in range(count):
            node.bounds[i] = min(bound, weight + node.bounds[i]) if bounds_children else bound
        _open_children(graph, node, frontier, chosen, count, dive=counts[0] + count > limit)
    return nodes, work


@inlined
def _open_children(
    graph: BitGraph, node: Expansion, frontier: Frontier, chosen: Bitset, count: int, dive: bool
) -> None:
    """Push the last child first, so that among equals the first is searched first."""
    for v in node.branches[:count]:
        bitsets.discard(node.candidates, v)
    for i in range(count - 1, -1, -1):
        v, bound = node.branches[i], node.bounds[i]
        sets = frontier.sets[push(frontier, DIVE if dive else bound, bound)]
        bitsets.copy(sets[0], chosen, graph.words)
        bitsets.add(sets[0], v)
        bitsets.subtract(sets[1], node.candidates, bitsets.row(graph, v), graph.words)
        bitsets.add(node.candidates, v)
