"""The losses in a bipartite graph, from the residual network of one maximum flow.

Choosing a left vertex lifts its supply. Its loss is the flow that this adds: its neighbours' spare
demand, and as much of their inflow as can reach the sink without them. For the right vertices the
same flow is read backwards.
"""

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.structure import flow
from lagrange_mwis.structure.flow import BANNED, CUT_OFF, Network, push

UNKNOWN = -1


def bipartite_losses(graph: Graph, left: BoolArray, run: Run) -> Int64Array:
    """Return the loss of each vertex, or UNKNOWN for those not reached when the run stops."""
    losses = np.full(graph.n, UNKNOWN)
    network = flow.maximum_preflow(graph, graph.weights * left, graph.weights * ~left, run)
    if network is None:
        return losses
    _return_excess(network)
    excess = -network.excess.reshape(-1, 2)[:, ::-1].ravel()
    backwards = network._replace(flows=network.flows[::-1].copy(), excess=excess)
    for base, side in ((network, left), (backwards, ~left)):
        flow.label(base)
        trial = Network._make((*base[:2], *(array.copy() for array in base[2:])))
        waiting = np.flatnonzero(side)
        while len(waiting) and not run.stopped:
            waiting = waiting[_find_some_losses(base, trial, waiting, losses) :]
    return losses


@kernel
def _return_excess(network: Network) -> None:
    """Make the preflow a flow: each right copy hands back what it cannot pass on."""
    indptr, _, flows, excess, _, _, _ = network
    for v in range(len(indptr) - 1):
        for arc in range(indptr[v], indptr[v + 1]):
            amount = min(excess[2 * v + 1], flows[1, arc])
            if amount > 0:
                push(network, 2 * v + 1, arc, amount)


@kernel
def _find_some_losses(
    base: Network, trial: Network, waiting: Int64Array, losses: Int64Array
) -> int:
    """Find the losses of the first left vertices, for one slice, and count them."""
    done, work, demand = 0, 0, _demand(base)
    while done < len(waiting) and work < SLICE:
        v, done = waiting[done], done + 1
        losses[v] = 0
        if base.labels[2 * v] == CUT_OFF:
            continue
        tail = _choose(base, trial, v)
        work += len(trial.indices)
        while flow.discharge_all(trial, tail, len(trial.indices) // 4) and _demand(trial):
            tail = flow.restart(trial)
            work += 4 * len(trial.indices)
        losses[v] = demand - _demand(trial)
    return done


@inlined
def _demand(network: Network) -> int:
    return -flow.sum_of_negatives(network.excess)


@inlined
def _choose(base: Network, trial: Network, v: int) -> int:
    """Make the trial the base without v's neighbours, and count the copies whose flow returns."""
    indptr, indices, flows, excess, labels, current, ring = trial
    for side in range(2):
        bitsets.copy_many(flows[side], base.flows[side], len(indices))
    bitsets.copy_many(excess, base.excess, len(excess))
    bitsets.copy_many(labels, base.labels, len(labels))
    bitsets.copy_many(current, base.current, len(current))
    tail = 0
    for neighbour in adjacency_list(indptr, indices, v):
        if labels[2 * neighbour + 1] == CUT_OFF:
            continue
        labels[2 * neighbour + 1], excess[2 * neighbour + 1] = BANNED, 0
        for arc in range(indptr[neighbour], indptr[neighbour + 1]):
            u = indices[arc]
            if flows[1, arc] > 0 and u != v:
                ring[tail] = 2 * u
                tail += excess[2 * u] == 0
                excess[2 * u] += flows[1, arc]
    return tail
