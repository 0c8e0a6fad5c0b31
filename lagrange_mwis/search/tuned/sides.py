"""Side constraints within the search.

The search then runs on Lagrangian weights, less any that are negative, and finds each set that
they cannot rule out. The functions here keep the true weight and the loads of the chosen vertices.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.search.tuned.stack import MAX_DEPTH

WEIGHT, PENALTY, FIRST_LOAD = range(3)  # The penalty is the size of a negative Lagrangian weight.


class Sides(NamedTuple):
    """What all workers share. Without side constraints the table has no rows."""

    table: Int64Array  # by vertex of the whole graph, the columns above
    capacities: Int64Array  # by column
    floor: Int64Array  # one number: the true weight that a set must pass


class SideSums(NamedTuple):
    """One worker's sums of the table."""

    sides: Sides
    sums: Int64Array  # by depth: those of the chosen vertices
    weights: Int64Array  # the true ones, in the numbering of a subgraph
    vertices: Int64Array  # scratch
    is_seen: Int64Array  # one flag: the next node's own set has been dealt with


def new_side_sums(sides: Sides | None) -> SideSums:
    """Make room for one worker."""
    sides = sides or Sides(np.zeros((0, FIRST_LOAD), np.int64), *np.zeros((2, 1), np.int64))
    n, columns = sides.table.shape
    shapes = (min(n, MAX_DEPTH) + 1, columns), n, n, 1
    return SideSums(sides, *(np.zeros(shape, np.int64) for shape in shapes))


@inlined
def is_constrained(side_sums: SideSums) -> bool:
    """Say whether the search has side constraints."""
    return len(side_sums.sides.table) > 0


@inlined
def begin_with(side_sums: SideSums, chosen: Int64Array) -> None:
    """Sum the first frame's vertices."""
    for k in range(side_sums.sums.shape[1]):
        side_sums.sums[0, k] = 0
        for v in chosen:
            side_sums.sums[0, k] += side_sums.sides.table[v, k]


@inlined
def add_vertex(side_sums: SideSums, depth: int, v: int) -> None:
    """Make a frame's sums those of its parent and v."""
    for k in range(side_sums.sums.shape[1]):
        side_sums.sums[depth, k] = side_sums.sums[depth - 1, k] + side_sums.sides.table[v, k]


@inlined
def drop_misfits(graph: BitGraph, side_sums: SideSums, depth: int, candidates: Bitset) -> None:
    """Drop each candidate that breaks a constraint even if all that ease it are chosen."""
    table = side_sums.sides.table
    vertices = bitsets.members(candidates, graph.words, side_sums.vertices)
    for k in range(FIRST_LOAD, table.shape[1]):
        room = side_sums.sides.capacities[k] - side_sums.sums[depth, k]
        for v in vertices:
            room -= min(table[graph.origin[v], k], 0)
        for v in vertices:
            if max(table[graph.origin[v], k], 0) > room:
                bitsets.discard(candidates, v)


@inlined
def by_true_weights(graph: BitGraph, side_sums: SideSums) -> BitGraph:
    """Return the same subgraph with the true weights."""
    for v in range(graph.n):
        side_sums.weights[v] = side_sums.sides.table[graph.origin[v], WEIGHT]
    return BitGraph(graph.n, graph.words, graph.rows, side_sums.weights, graph.origin)


@inlined
def keep_positive(graph: BitGraph, side_sums: SideSums, vertices: Bitset) -> None:
    """Drop the vertices that add no weight, as a cover need not pay for them."""
    for v in bitsets.members(vertices, graph.words, side_sums.vertices):
        if graph.weights[v] <= 0:
            bitsets.discard(vertices, v)


@inlined
def branch_on_a_broken_row(
    graph: BitGraph, side_sums: SideSums, depth: int, candidates: Bitset, branches: Bitset
) -> None:
    """Branch on the vertices that ease a broken constraint, if they are fewer. One is needed."""
    table = side_sums.sides.table
    for k in range(FIRST_LOAD, table.shape[1]):
        if side_sums.sums[depth, k] > side_sums.sides.capacities[k]:
            count = 0
            for v in bitsets.members(candidates, graph.words, side_sums.vertices):
                side_sums.vertices[count] = v
                count += table[graph.origin[v], k] < 0
            if count < bitsets.size(branches, graph.words):
                bitsets.fill(branches, graph.words, 0)
                for v in side_sums.vertices[:count]:
                    bitsets.add(branches, v)


@inlined
def is_better_solution(side_sums: SideSums, depth: int) -> bool:
    """Say whether the chosen vertices meet the constraints, and pass the floor."""
    is_new, side_sums.is_seen[0] = not side_sums.is_seen[0], 0
    for k in range(FIRST_LOAD, side_sums.sums.shape[1]):
        is_new &= side_sums.sums[depth, k] <= side_sums.sides.capacities[k]
    return bool(is_new and side_sums.sums[depth, WEIGHT] > side_sums.sides.floor[0])
