"""An interval representation, by refining a partition of the maximal cliques.

A graph is an interval graph just if its maximal cliques can stand in a line in which those of each
vertex are consecutive. This follows Habib, McConnell, Paul and Viennot (2000), but finds the pivots
in the smaller half of each split, which costs a logarithmic factor and saves a clique tree.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.chordal.recognition import Recognition
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import Int64Array, offsets
from lagrange_mwis.kernels.jit import inlined, kernel


class _Line(NamedTuple):
    """The cliques in a line, cut into classes whose inner order is still open."""

    clique_starts: Int64Array
    members: Int64Array
    vertex_starts: Int64Array
    cliques: Int64Array  # those of each vertex
    line: Int64Array
    place: Int64Array
    group: Int64Array  # each clique's class
    starts: Int64Array  # with ends: each class's stretch of the line
    ends: Int64Array
    pivots: Int64Array  # the vertices whose cliques lie in several classes
    hits: Int64Array  # scratch by vertex; negative once it is a pivot
    counts: Int64Array  # of the classes, and of the pivots


def clique_spans(chordal: Recognition) -> tuple[Int64Array, Int64Array] | None:
    """Return the first and the last clique of each vertex in such a line, if there is one."""
    deadlines.check()
    n, (owners, members) = chordal.graph.n, _maximal_cliques(chordal)
    deadlines.check()
    count, starts = int(owners[-1]) + 1, offsets(np.bincount(members))
    line = _Line(
        offsets(np.bincount(owners)),
        members,
        starts,
        owners[np.argsort(members, kind="stable")],
        *(np.arange(count), np.arange(count), np.zeros(count, np.int64)),
        *(np.zeros(count, np.int64), np.full(count, count)),
        *(np.empty(n, np.int64), np.zeros(n, np.int64), np.array([1, 0])),
    )
    deadlines.check()
    _refine(line)
    places = line.place[line.cliques]
    first, last = (ufunc.reduceat(places, starts[:-1]) for ufunc in (np.minimum, np.maximum))
    # Adjacent vertices overlap, so the intervals are right just if no other pairs do.
    apart = int(offsets(np.bincount(last, minlength=count))[first].sum())
    return (first, last) if n * (n - 1) // 2 - apart == chordal.graph.m else None


def _maximal_cliques(chordal: Recognition) -> tuple[Int64Array, Int64Array]:
    """List (clique, vertex) pairs, with the cliques in the order in which the search found them."""
    graph, visited = chordal.graph, chordal.order[::-1]
    rank = np.empty(graph.n, np.int64)
    rank[visited] = np.arange(graph.n)
    tails, heads = rank[visited].repeat(graph.degrees()[visited]), graph.neighbours(visited)
    earlier = rank[heads] < tails
    tails, heads = tails[earlier], heads[earlier]
    # A vertex with its earlier neighbours is a clique, which only the next vertex can extend.
    sizes = np.bincount(tails, minlength=graph.n)
    follows = np.zeros(graph.n, np.bool_)
    follows[tails[rank[heads] == tails - 1]] = True
    is_maximal = np.append(~follows[1:] | (sizes[1:] <= sizes[:-1]), True)
    number = np.cumsum(is_maximal) - 1
    owners = np.append(number[tails[is_maximal[tails]]], number[is_maximal])
    members = np.append(heads[is_maximal[tails]], visited[is_maximal])
    by_clique = np.argsort(owners, kind="stable")
    return owners[by_clique], members[by_clique]


@kernel
def _refine(line: _Line) -> None:
    """Set the last clique found apart at the end of its class, and follow what that forces."""
    done = 0
    for last in range(len(line.line) - 1, -1, -1):
        _split(line, line.group[last], line.cliques[:0], last, True)
        while done < line.counts[1]:
            v = line.pivots[done]
            cliques = line.cliques[line.vertex_starts[v] : line.vertex_starts[v + 1]]
            lowest, highest = len(line.line), 0
            for c in cliques:
                lowest, highest = min(lowest, line.place[c]), max(highest, line.place[c])
            first, final = line.group[line.line[lowest]], line.group[line.line[highest]]
            _split(line, first, cliques, -1, True)
            _split(line, final, cliques, -1, False)
            done += 1


@inlined
def _split(line: _Line, group: int, cliques: Int64Array, extra: int, to_end: bool) -> None:
    """Move those of the cliques, and the extra one, that are in a class to a new one at one end."""
    start, end, moved = line.starts[group], line.ends[group], 0
    for i in range(len(cliques) + (extra >= 0)):
        c = cliques[i] if i < len(cliques) else extra
        if line.group[c] == group:
            target = end - 1 - moved if to_end else start + moved
            other = line.line[target]
            line.line[target], line.line[line.place[c]] = c, other
            line.place[other], line.place[c] = line.place[c], target
            moved += 1
    if moved == end - start:
        return
    new, middle = line.counts[0], end - moved if to_end else start + moved
    line.counts[0] += 1
    before, after = (group, new) if to_end else (new, group)
    line.starts[before], line.ends[before] = start, middle
    line.starts[after], line.ends[after] = middle, end
    for c in line.line[line.starts[new] : line.ends[new]]:
        line.group[c] = new
    smaller = before if middle - start < end - middle else after
    _find_pivots(line, line.line[line.starts[smaller] : line.ends[smaller]])


@inlined
def _find_pivots(line: _Line, half: Int64Array) -> None:
    """Note the vertices that have some of their cliques in this half, but not all."""
    for c in half:
        for v in line.members[line.clique_starts[c] : line.clique_starts[c + 1]]:
            line.hits[v] += line.hits[v] >= 0
    for c in half:
        for v in line.members[line.clique_starts[c] : line.clique_starts[c + 1]]:
            if 0 < line.hits[v] < line.vertex_starts[v + 1] - line.vertex_starts[v]:
                line.pivots[line.counts[1]], line.hits[v] = v, -1
                line.counts[1] += 1
            line.hits[v] = min(line.hits[v], 0)
