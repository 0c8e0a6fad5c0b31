"""A heaviest independent set of a bipartite graph, from a minimum cut by push-relabel.

Each vertex v has a left copy, node 2v, and a right copy, node 2v + 1. A left copy can send any
amount to the right copies of its neighbours. All amounts are exact 64-bit integers.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel, vectorised
from lagrange_mwis.kernels.sorted_lists import seek
from lagrange_mwis.runs.run import Run

CUT_OFF = 2**31 - 2  # the label of a node from which no path leads to the sink
BANNED = CUT_OFF + 1  # the label of one that no path may use
_SHARES = 16  # of a round of pushing, between which the alarm is heard


class Network(NamedTuple):
    """A preflow."""

    indptr: Int64Array
    indices: Int32Array
    flows: Int64Array  # by side and arc: what the left end sends the right; each is there twice
    excess: Int64Array  # by node; below 0 for a right copy that can still pass some to the sink
    labels: Int32Array
    current: Int64Array  # by node: the first arc that may still be admissible
    ring: Int32Array  # the nodes with an excess


def heaviest_across(
    graph: Graph, left: Int64Array, right: Int64Array, run: Run
) -> tuple[BoolArray, BoolArray] | None:
    """Flag the left and right copies of a heaviest set, under these weights. None if stopped."""
    if (network := maximum_preflow(graph, left, right, run)) is None:
        return None
    return heaviest_copies(network)


def heaviest_copies(network: Network) -> tuple[BoolArray, BoolArray]:
    """Flag the left and right copies of the set that a maximum preflow shows to be heaviest."""
    return network.labels[::2] == CUT_OFF, network.labels[1::2] != CUT_OFF


def maximum_preflow(graph: Graph, left: Int64Array, right: Int64Array, run: Run) -> Network | None:
    """Send all that can reach the sink, from these supplies to these demands. None if stopped."""
    nodes = 2 * graph.n
    network = Network(
        graph.indptr,
        graph.indices,
        np.zeros((2, len(graph.indices)), np.int64),
        np.column_stack((left, -right)).ravel(),
        np.zeros(nodes, np.int32),
        np.empty(nodes, np.int64),
        np.empty(nodes + 1, np.int32),
    )
    deadlines.check()
    _fill_greedily(network)
    deadlines.check()
    while tail := label(network):
        if run.stopped:
            return None
        _push_for_a_while(network, tail, deadlines.alarm())
        deadlines.check()
    return network


@kernel
def _fill_greedily(network: Network) -> None:
    """Let each left copy meet what demand it can. In a dense graph this leaves little to do."""
    indptr, indices, _, excess, _, _, _ = network
    for v in range(len(indptr) - 1):
        for arc in range(indptr[v], indptr[v + 1]):
            if excess[2 * v] == 0:
                break
            if excess[2 * indices[arc] + 1] < 0:
                push(network, 2 * v, arc, min(excess[2 * v], -excess[2 * indices[arc] + 1]))


@inlined
def push(network: Network, x: int, arc: int, amount: int) -> None:
    """Send from a node along an arc: forwards from a left copy, and back from a right one."""
    indptr, indices, flows, excess, _, _, _ = network
    side, u = x & 1, indices[arc]
    change = -amount if side else amount
    flows[side, arc] += change
    flows[1 - side, seek(indices, indptr[u], indptr[u + 1], x >> 1)] += change
    excess[x] -= amount
    excess[2 * u + 1 - side] += amount


@kernel
def _push_for_a_while(network: Network, tail: int, alarm: Int64Array) -> None:
    """Discharge for about as long as `label` takes."""
    head, work = 0, 4 * len(network.labels) + len(network.indices)
    for _ in range(_SHARES):
        if not alarm[0]:
            head, tail = _discharge_from(network, head, tail, work // _SHARES)


@kernel
def label(network: Network) -> int:
    """Make each label the node's distance to the sink, as `restart` does."""
    return restart(network)


@vectorised
def sum_of_negatives(values: Int64Array) -> int:
    """Sum the values below 0."""
    total = 0
    for i in range(len(values)):
        total += min(values[i], 0)
    return total


@inlined
def restart(network: Network) -> int:
    """Make the labels exact, and count the nodes with an excess to send. They fill the ring."""
    indptr, _, _, excess, labels, current, ring = network
    _label_by_distance(network)
    tail = 0
    for x in range(len(labels)):
        current[x], ring[tail] = indptr[x >> 1], x
        tail += excess[x] > 0 and labels[x] < CUT_OFF
    return tail


@inlined
def discharge_all(network: Network, tail: int, work: int) -> bool:
    """Discharge the ring's first nodes and all that they wake. Says whether the work ran out."""
    head, tail = _discharge_from(network, 0, tail, work)
    return head != tail


@inlined
def _discharge_from(network: Network, head: int, tail: int, work: int) -> tuple[int, int]:
    ring = network.ring
    while head != tail and work >= 0:
        x, head = ring[head], head + 1 if head + 1 < len(ring) else 0
        tail, spent = _discharge(network, x, tail)
        work -= spent
    return head, tail


@inlined
def _label_by_distance(network: Network) -> None:
    indptr, indices, flows, excess, labels, _, queue = network
    head = tail = 0
    for x in range(len(labels)):
        labels[x] = 0 if excess[x] < 0 else max(labels[x], CUT_OFF)
        queue[tail] = x
        tail += excess[x] < 0
    while head < tail:
        x, side = queue[head], queue[head] & 1
        head += 1
        for arc in range(indptr[x >> 1], indptr[(x >> 1) + 1]):
            if side or flows[0, arc] > 0:
                y = 2 * indices[arc] + 1 - side
                if labels[y] == CUT_OFF:
                    labels[y], queue[tail] = labels[x] + 1, y
                    tail += 1


@inlined
def _discharge(network: Network, x: int, tail: int) -> tuple[int, int]:
    """Push away a node's excess, relabelling as needed. Returns the ring's tail, and the work."""
    indptr, indices, flows, excess, labels, current, ring = network
    v, side, arc, work = x >> 1, x & 1, current[x], 4
    while excess[x] > 0 and labels[x] != CUT_OFF:
        if arc == indptr[v + 1]:
            arc = _relabel(network, x)
            work += 4 + indptr[v + 1] - indptr[v]
            continue
        y = 2 * indices[arc] + 1 - side
        amount = min(excess[x], flows[1, arc]) if side else excess[x]
        if amount == 0 or labels[y] != labels[x] - 1:
            arc += 1
            continue
        if -amount < excess[y] <= 0:
            ring[tail], tail = y, tail + 1 if tail + 1 < len(ring) else 0
        push(network, x, arc, amount)
    current[x] = arc
    return tail, work


@inlined
def _relabel(network: Network, x: int) -> int:
    """Lift a node just above its lowest residual neighbour, and return the arc to that."""
    indptr, indices, flows, _, labels, _, _ = network
    side, lowest, first = x & 1, len(labels), indptr[x >> 1]
    for arc in range(indptr[x >> 1], indptr[(x >> 1) + 1]):
        if not side or flows[1, arc] > 0:
            label = labels[2 * indices[arc] + 1 - side]
            if label < lowest:
                lowest, first = label, arc
    labels[x] = lowest + 1 if lowest < len(labels) else CUT_OFF
    return int(first)
