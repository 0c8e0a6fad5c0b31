"""DIMACS: `p edge N M`, then `e U V` for each edge and `n V WEIGHT` for each weight."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.numbered import (
    as_column,
    check_edge_count,
    declared_size,
    each_edge,
    is_weighted,
    warn_of_losses,
)
from lagrange_mwis.io.text import Text, without_comments
from lagrange_mwis.io.weight_text import weight_texts
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray

if TYPE_CHECKING:
    from lagrange_mwis.io.scanning import Block

SUFFIXES = (".clq", ".col", ".dimacs", ".grf", ".mis", ".mwvc", ".wclq")

_COMMENTS = "cC#%"
_HEADER = re.compile(r"p\s+([a-z]\S*)\s+(\S+)\s+(\S+)", re.IGNORECASE)
_DATA = re.compile(r"(?:[aenv]\s+)?\d+\s+\d\S*", re.IGNORECASE)
_EDGE = re.compile(r"e\s+\d+\s+\d+", re.IGNORECASE)
# After the descriptor of a geometry, "v" lines hold coordinates and not weights.
_GEOMETRY = re.compile(rb"\n[ \t]*[dD][ \t]+\d+[ \t]+\S")
_DESCRIPTOR_BYTES = 2**18  # It is looked for so far, and refused if it comes later.
# Those after "clq" are PACE's, and the shortest-path challenge's.
_KINDS = ("edge", "edges", "col", "graph", "clq", "td", "tw", "tww", "vc", "ds", "cep", "sp")
_TITLE_LINES = 10


def recognises(text: Text) -> bool:
    """Say whether the file has a `p` line near its top, or has lost one."""
    lines = [line for _, line in text.sample(_COMMENTS)]
    has_header = any(map(_HEADER.fullmatch, lines[:_TITLE_LINES]))
    return has_header or 2 * sum(bool(_EDGE.fullmatch(line)) for line in lines) > len(lines)


def parse(text: Text) -> Graph:
    """Read the graph."""
    listing = Listing(text)
    graph = listing.graph(pairs := np.concatenate(listing.pairs))
    listed, declared = len(pairs), listing.declared
    counts_both_directions = 2 * listed == 2 * graph.m == declared and _is_whole(graph)
    check_edge_count(
        text,
        listing.header,
        declared,
        listed,
        also_valid=[graph.m],
        is_fatal=listed < declared and not counts_both_directions,
        advice=f"is it cut short? If not, declare {listed}.",
    )
    return graph


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    warn_of_losses(graph)
    yield f"p edge {graph.n} {graph.m}"
    if is_weighted(graph):
        yield from (f"n {v} {w}" for v, w in enumerate(weight_texts(graph.exact_weights), 1))
    yield from (f"e {u} {v}" for u, v in each_edge(graph, 1))


class Listing:
    """The header, edges and weights in a file, with the vertices numbered from 0."""

    def __init__(self, text: Text) -> None:
        self._text, self._has_edge_weights = text, False
        self.header, self.n, self.declared = _header(text)
        is_geometric = _GEOMETRY.search(b"\n" + text.data[:_DESCRIPTOR_BYTES]) is not None
        self._weight_marks, self._descriptors = ("n", "dvx") if is_geometric else ("nv", "x")
        self.pairs = [np.empty((0, 2), np.int32)]
        self._weights = [np.empty((0, 3), np.int64)]  # rows of line, vertex and weight
        listed = 0
        for block in text.blocks(self.header):
            self._parse_rest(block, self._take_plain(block))
            listed += len(self.pairs[-2]) + len(self.pairs[-1])
            require_graph_size(self.n, listed)
        if self._has_edge_weights:
            text.warn("Ignored the weights of edges.")

    def graph(self, pairs: AnyArray) -> Graph:
        """Build the graph with these edges and the file's weights."""
        self.pairs.clear()
        graph = self._text.graph(pairs, range(1, self.n + 1))
        lines, vertices, values = np.concatenate(self._weights).T
        if not len(lines):
            return graph
        vertices, weights = vertices.astype(np.int64), np.ones(self.n, values.dtype)
        weights[vertices] = values
        if (clashes := weights[vertices] != values).any():
            v = vertices[clashes.argmax()]
            line = int(lines[vertices == v].max())
            raise self._text.error(line, f"vertex {v + 1} already has another weight")
        if missing := self.n - np.count_nonzero(np.bincount(vertices)):
            self._text.warn(f"{missing} of {self.n} vertices have no weight, and get the weight 1.")
        return graph.with_weights(weights)

    def _take_plain(self, block: "Block") -> BoolArray:
        lines = np.flatnonzero(block.counts == 2)
        u, v = block.column(lines, 0), block.column(lines, 1)
        known = (u >= 1) & (u <= self.n)
        is_edge = block.marked("e ")[lines] & known & (v >= 1) & (v <= self.n)
        is_weight = block.marked(self._weight_marks)[lines] & known
        self.pairs.append((np.column_stack((u[is_edge], v[is_edge])) - 1).astype(np.int32))
        rows = (column[is_weight] for column in (block.first + lines, u - 1, v))
        self._weights.append(np.column_stack(tuple(rows)))
        taken = block.marked("c#%")
        taken[lines[is_edge | is_weight]] = True
        return taken

    def _parse_rest(self, block: "Block", taken: BoolArray) -> None:
        text, ends, weights = self._text, [], []
        for number, line in without_comments(block.rest(taken), _COMMENTS):
            kind, *fields = ("e " * line[0].isdecimal() + line).lower().split()
            if kind in ("e", "a") and len(fields) in (2, 3):
                ends += [text.vertex(number, field, self.n) for field in fields[:2]]
                self._has_edge_weights |= len(fields) == 3
            elif kind in list(self._weight_marks) and len(fields) == 2:
                v = text.vertex(number, fields[0], self.n)
                weights += [number, v, text.weight(number, fields[1])]
            elif kind not in list(self._descriptors) or not fields:
                raise text.unexpected(number, '"e U V" or "n V WEIGHT"')
        self.pairs.append(np.array(ends, np.int32).reshape(-1, 2))
        self._weights.append(as_column(weights).reshape(-1, 3))


def _header(text: Text) -> tuple[int, int, int]:
    """Return the number of the `p` line, and its counts."""
    lines = text.sample(_COMMENTS)[:_TITLE_LINES] or [(0, "")]
    telling = (pair for pair in lines if _HEADER.fullmatch(pair[1]) or _DATA.fullmatch(pair[1]))
    number, line = next(telling, lines[0])
    if not (header := _HEADER.fullmatch(line)) or header[1].lower() not in _KINDS:
        first = number if header else lines[0][0]
        raise text.unexpected(first, '"p edge VERTICES EDGES"')
    return number, *declared_size(text, number, header[2], header[3])


def _is_whole(graph: Graph) -> bool:
    """Tell a header that counts both directions from a file that was cut at half.

    A sorted list that is cut at half stops short of the last vertices, at one end of its edges.
    """
    if not graph.m:
        return False
    lower, higher = graph.edges().max(axis=0) + 1
    return bool(2 * lower > graph.n and 4 * higher > 3 * graph.n)
