"""The inequality of a conflict that unit propagation found, in one rounding step.

A conflict says that a set cannot hold v and also meet all of the cliques C1 to Ck. Each vertex of
Ci is adjacent to v or to the vertex that an earlier clique forced, except for the one that Ci
forces itself. Give Ck a share of 1, and let each clique pass its share along all these edges. The
edges, times those shares, then say that the shares of what a set misses sum to at least 1. Dividing
by the largest share and rounding gives x[v] + x(C1) + ... + x(Ck) <= k.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.certificates.lines import (
    ROUNDED,
    Lines,
    add_coefficient,
    add_term,
    begin,
    edge_row,
    end,
    upper_bound_row,
)
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.search.tuned.ledger import Ledger

_SATURATED = 2**60  # Shares can double at each step.


class Shares(NamedTuple):
    """By entry of the ledger: the vertex that holds before its clique is reached, and its share.

    That vertex is v at a conflict's first entry, and else the one that the entry before forces.
    """

    forced: Int64Array
    shares: Int64Array
    members: Int64Array  # of one clique
    times: Int64Array  # by vertex: its coefficient; all 0 between lines
    listed: Int64Array  # the vertices that have one
    saturated: int  # a share that is too large to write


def new_shares(entries: int, n: int) -> Shares:
    """Make room for a ledger of so many entries, in graphs of up to this size."""
    arrays = (np.zeros(size, np.int64) for size in (entries, entries, n, n, n))
    return Shares._make([*arrays, _SATURATED])


@inlined
def share_out(graph: BitGraph, ledger: Ledger, scratch: Shares, first: int, last: int) -> bool:
    """Find the shares of the conflict in these entries, and say whether they fit in an integer."""
    scratch.forced[first], fits = ledger.vertices[first], True
    for entry in range(first, last + 1):
        scratch.shares[entry] = 0
        for u in bitsets.members(ledger.cliques[entry], graph.words, scratch.members):
            if entry < last and _excluder(graph, scratch, first, entry, u) > entry:
                scratch.forced[entry + 1] = u
    for entry in range(last, first - 1, -1):
        for u in bitsets.members(ledger.cliques[entry], graph.words, scratch.members):
            by = _excluder(graph, scratch, first, entry, u)
            if by <= entry:
                scratch.shares[by] = min(
                    scratch.shares[by] + _share(scratch, entry, last), scratch.saturated
                )
        fits &= scratch.shares[entry] < scratch.saturated
    return fits


@inlined
def write_conflict(
    lines: Lines,
    graph: BitGraph,
    ledger: Ledger,
    scratch: Shares,
    rows: Int64Array,
    first: int,
    last: int,
    last_use: int,
) -> int:
    """Derive the conflict in these entries, whose cliques have these rows, and return its row."""
    v, largest, count = scratch.forced[first], 1, 1
    for entry in range(first, last + 1):
        largest = max(largest, scratch.shares[entry])
    begin(lines)
    add_term(lines, upper_bound_row(lines, graph.origin[v]), largest - scratch.shares[first])
    scratch.listed[0], scratch.times[v] = v, 1
    for entry in range(first, last + 1):
        share = _share(scratch, entry, last)
        add_term(lines, rows[entry], largest - share)
        for u in bitsets.members(ledger.cliques[entry], graph.words, scratch.members):
            by = _excluder(graph, scratch, first, entry, u)
            if by <= entry:
                edge = edge_row(lines, graph.origin[u], graph.origin[scratch.forced[by]])
                add_term(lines, edge, share)
            if scratch.times[u] == 0:
                scratch.listed[count] = u
                count += 1
            scratch.times[u] += 1
    for u in scratch.listed[:count]:
        add_coefficient(lines, graph.origin[u], scratch.times[u])
        scratch.times[u] = 0
    return end(lines, ROUNDED, last + 1 - first, largest, last_use)


@inlined
def _share(scratch: Shares, entry: int, last: int) -> int:
    """Return the share of an entry's clique, which is that of the vertex that it forces."""
    return 1 if entry == last else int(scratch.shares[entry + 1])


@inlined
def _excluder(graph: BitGraph, scratch: Shares, first: int, entry: int, u: int) -> int:
    """Return the first entry up to this one whose vertex is adjacent to u, or else the next."""
    neighbours = bitsets.row(graph, u)
    while first <= entry and not bitsets.contains(neighbours, scratch.forced[first]):
        first += 1
    return first
