"""Covers built a vertex at a time: Babel's method, and method B (section III.E.2).

The cliques stand in a line, each as long as its charge. A vertex is assigned to the first ones
that it can join, until their charges pay for its weight.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets, deadlines
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import trailing_zeros
from lagrange_mwis.kernels.jit import inlined

_ENDS = 0  # Clique 0 stands before the first clique and after the last.


class Assignment(NamedTuple):
    """A cover in the making."""

    joinable: Int64Array  # at [c * words:], the vertices adjacent to all of clique c
    charges: Int64Array
    following: Int64Array  # the next clique in the line
    size: Int64Array  # one number: of the cliques
    blocked: Int64Array  # by vertex: the charges of the cliques it cannot join, its clique degree
    reach: Int64Array  # by vertex: the charges up to the end of its last clique
    waiting: Int64Array
    alarm: Int64Array


def new_assignment(n: int, words: int, cliques: int) -> Assignment:
    """Make room for so many cliques."""
    sizes = ((cliques + 1) * words, cliques + 1, cliques + 1, 1, n, n, n)
    return Assignment._make([*(np.empty(size, np.int64) for size in sizes), deadlines.alarm()])


@inlined
def clear(assignment: Assignment, vertices: Int64Array) -> None:
    """Begin a cover of these vertices."""
    assignment.size[0], assignment.following[_ENDS] = 0, _ENDS
    for v in vertices:
        assignment.blocked[v] = 0


@inlined
def _insert(assignment: Assignment, after: int, joinable: Bitset, charge: int, words: int) -> None:
    assignment.size[0] = c = assignment.size[0] + 1
    assignment.following[c], assignment.following[after] = assignment.following[after], c
    assignment.charges[c] = charge
    bitsets.copy(assignment.joinable[c * words :], joinable, words)


@inlined
def assign(graph: BitGraph, assignment: Assignment, candidates: Bitset, v: int, unit: int) -> None:
    """Pay for v, with new cliques at the end if need be.

    With a `unit`, every clique has that charge, as in Babel's method, and v's weight is rounded up
    to whole units. With 0, a clique that would pay too much is split in two.
    """
    joinable, charges, words = assignment.joinable, assignment.charges, graph.words
    unpaid = (graph.weights[v] + unit - 1) // unit * unit if unit else graph.weights[v]
    c, reach = _ENDS, 0
    while unpaid > 0 and not assignment.alarm[0]:
        if assignment.following[c] == _ENDS:
            _insert(assignment, c, candidates, unit if unit else unpaid, words)
        c = assignment.following[c]
        if bitsets.contains(joinable[c * words :], v):
            if charges[c] > unpaid:
                _insert(assignment, c, joinable[c * words :], charges[c] - unpaid, words)
                charges[c] = unpaid
            charge = charges[c]
            unpaid -= charge
            for k in range(words):
                shut_out = joinable[c * words + k] & ~graph.rows[v * words + k]
                joinable[c * words + k] ^= shut_out
                while shut_out:
                    assignment.blocked[64 * k + trailing_zeros(shut_out)] += charge
                    shut_out &= shut_out - 1
        reach += charges[c]
    assignment.reach[v] = reach


@inlined
def cover_by_clique_degree(
    graph: BitGraph,
    assignment: Assignment,
    candidates: Bitset,
    unit: int,
    free: Bitset,
    found: Bitset,
) -> None:
    """Assign all candidates, by falling clique degree. The first ones go into `found`.

    They form a maximal independent set. Ties go to the lowest number, which is the heaviest.
    """
    waiting = bitsets.members(candidates, graph.words, assignment.waiting)
    clear(assignment, waiting)
    bitsets.copy(free, candidates, graph.words)
    for first in range(len(waiting)):
        place, highest = first, -1
        for i in range(first, len(waiting)):
            degree = assignment.blocked[waiting[i]]
            place = i if degree > highest else place
            highest = max(highest, degree)
        v = waiting[place]
        for i in range(place, first, -1):
            waiting[i] = waiting[i - 1]
        assign(graph, assignment, candidates, v, unit)
        if bitsets.contains(free, v):
            bitsets.add(found, v)
            bitsets.subtract(free, free, bitsets.row(graph, v), graph.words)
