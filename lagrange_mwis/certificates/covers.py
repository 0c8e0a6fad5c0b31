"""Proofs without branching, by cliques with charges: a partition, a dual, a cover or a flow."""

import numpy as np

from lagrange_mwis.certificates.derivation import Derivation, Lemma
from lagrange_mwis.certificates.duals import Dual, Fixed, write_bound
from lagrange_mwis.classes.chordal.frank import Frank, forward_edges
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array, offsets
from lagrange_mwis.relaxations.clique_dual import IntegerDual
from lagrange_mwis.relaxations.clique_partition import clique_leaders
from lagrange_mwis.runs.run import Run
from lagrange_mwis.structure.flow import heaviest_copies, maximum_preflow

_PLACES = 16  # binary, of a charge


def prove_by_partition(derivation: Derivation) -> Lemma:
    """Derive the bound of `clique_charges`, with which every part begins."""
    graph = derivation.graph
    leaders = clique_leaders(graph)
    return _by_cliques(derivation, leaders, np.arange(graph.n), graph.weights, "clique-bound")


def prove_by_dual(derivation: Derivation, dual: IntegerDual) -> Lemma:
    """Derive about the bound of a dual of the clique relaxation, in shorter numbers."""
    (starts, members), places = dual.cliques, min(dual.shift, _PLACES)
    owners = np.arange(len(starts) - 1).repeat(np.diff(starts))
    charges = dual.charges >> dual.shift - places
    return _by_cliques(derivation, owners, members, charges, "clique-bound", 1 << places)


def prove_chordal(derivation: Derivation, order: Int64Array, run: Run) -> Lemma:
    """Find a heaviest set, and charge the clique of each vertex and its later neighbours."""
    graph = derivation.graph
    frank = Frank(graph, order)
    run.offer(frank.attempt(graph.weights.copy(), 0).vertices)
    owners, members = (np.append(ends, order) for ends in forward_edges(graph, order))
    return _by_cliques(derivation, owners, members, frank.charges, "chordal")


def prove_bipartite(derivation: Derivation, left: BoolArray, run: Run) -> Lemma | None:
    """Find a minimum cut, and charge each edge its flow. Returns None if the run stops first."""
    graph = derivation.graph
    network = maximum_preflow(graph, graph.weights * left, graph.weights * ~left, run)
    if network is None:
        return None
    run.offer(np.flatnonzero(np.where(left, *heaviest_copies(network))))
    arcs, tails = np.arange(len(graph.indices)), np.arange(graph.n).repeat(graph.degrees())
    ends = np.append(tails, graph.indices)
    return _by_cliques(derivation, np.tile(arcs, 2), ends, network.flows[0], "bipartite")


def _by_cliques(
    derivation: Derivation,
    owners: AnyArray,
    members: AnyArray,
    charges: Int64Array,
    name: str,
    denominator: int = 1,
) -> Lemma:
    """Derive the bound of the cliques in which clique owners[i] holds the vertex members[i]."""
    graph, charged = derivation.graph, np.flatnonzero(charges[owners])
    used, sizes = np.unique(owners[charged], return_counts=True)
    members = members[charged[np.argsort(owners[charged], kind="stable")]]
    dual = Dual(offsets(sizes), members, 1, charges[used].astype(object), denominator)
    everything = np.ones(graph.n, np.bool_)
    bound = dual.bound(graph.weights, ~everything, everything)
    rows = derivation.clique_rows(dual.starts, members)
    return Lemma(bound, write_bound(derivation, dual, rows, bound, Fixed()), derivation, name)
