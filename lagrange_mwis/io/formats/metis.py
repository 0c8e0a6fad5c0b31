"""METIS: `N M [FMT [NCON]]`, then one line for each vertex, with its weight and its neighbours."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.graphs.edges import unanswered_arc
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import distinct_numbers
from lagrange_mwis.io.numbered import (
    as_column,
    check_edge_count,
    declared_size,
    is_weighted,
    warn_of_losses,
)
from lagrange_mwis.io.tables.rows import COMMENTS, are_pairs
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import Text, without_comments
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import weight_texts
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, ranges

if TYPE_CHECKING:
    from lagrange_mwis.io.scanning import Block

SUFFIXES = (".graph", ".metis")

_HEADER = re.compile(r"(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,6}))?)?")
_TITLE_LINES = 5


class _Header(NamedTuple):
    line: int
    n: int
    m: int
    leading: int  # the fields before a line's neighbours
    weights: int  # the last so many of those
    stride: int  # the fields of one neighbour


class _Lists(NamedTuple):
    """Lines that are not empty."""

    lines: AnyArray
    weights: AnyArray  # none if the format has none
    degrees: AnyArray
    heads: AnyArray  # all their neighbours, numbered from 0


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether the lines fit the header, or are lists of neighbours that lack one."""
    if _fits_header(text):
        return Verdict(Fit.CHECKED)
    if text.suffix in SUFFIXES and not are_pairs(text):
        return Verdict(Fit.WHOLE)
    rows = distinct_numbers(sketch.cells) if sketch.unexplained else []
    for first in (0, 1) if rows else ():
        arcs = {(u, v) for u, row in enumerate(rows, first) for v in row}
        if all(u != v and (v, u) in arcs for u, v in arcs):
            return Verdict.doubting(
                'each line lists neighbours; put METIS\'s line "N M" above them'
            )
    return Verdict()


def _fits_header(text: Text) -> bool:
    """Say whether the header's counts fit the lines that follow it."""
    header = _header(text)
    if header is None:
        return False
    widths = [len(line.split()) for at, line in text.sample(COMMENTS) if at > header.line]
    if len(widths) > header.n:
        return False
    if len(set(widths)) > 2 and text.line_at(len(text.data) - 1) - header.line >= header.n:
        return True  # No edge list is so ragged.
    try:  # An edge list under a line of counts may have as many numbers, but is not symmetric.
        lists, empty = _body(text, header)
        tails = _tails(text, header, lists, empty)
    except InputError:
        return False
    return len(tails) in (header.m, 2 * header.m, 4 * header.m) and not (tails == lists.heads).any()


def parse(text: Text) -> Graph:
    """Read the graph."""
    if (header := _header(text)) is None:
        first, _ = next(text.content(COMMENTS), (0, ""))
        raise text.unexpected(first, '"VERTICES EDGES [FMT [NCON]]"')
    n, m = declared_size(text, header.line, str(header.n), str(header.m))
    lists, empty = _body(text, header)
    tails, heads = _tails(text, header, lists, empty), lists.heads
    upward = tails <= heads
    graph = text.graph(np.column_stack((tails[upward], heads[upward])), range(1, n + 1))
    counts = (len(heads) // 2, len(heads), int(upward.sum()))
    check_edge_count(text, header.line, m, graph.m, also_valid=counts, is_fatal=2 * m != graph.m)
    if header.leading > header.weights:
        text.warn("Ignored the sizes of vertices.")
    if header.stride > 1:
        text.warn("Ignored the weights of edges.")
    if header.weights > 1:
        text.warn(f"Each vertex has {header.weights} weights. Ignored all but the first.")
    return graph.with_weights(lists.weights) if header.weights else graph


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    warn_of_losses(graph)
    weighted, starts, heads = is_weighted(graph), graph.indptr.tolist(), graph.indices + 1
    yield f"{graph.n} {graph.m}{' 10' * weighted}"
    for v, weight in enumerate(weight_texts(graph.exact_weights)):
        neighbours = heads[starts[v] : starts[v + 1]].tolist()
        yield " ".join([*[weight] * weighted, *map(str, neighbours)])


def _header(text: Text) -> _Header | None:
    lines = text.sample(COMMENTS)[:_TITLE_LINES]
    number, line = next((pair for pair in lines if not re.search(r"[^\W\d]{2}", pair[1])), (0, ""))
    if not (found := _HEADER.fullmatch(line)):
        return None
    has_size, has_weights, has_edge_weights = map(int, (found[3] or "").zfill(3))
    weights = has_weights * (int(found[4] or 0) or 1)  # METIS takes an NCON of 0 for none.
    counts = int(found[1]), int(found[2])
    return _Header(number, *counts, has_size + weights, weights, 1 + has_edge_weights)


def _body(text: Text, header: _Header) -> tuple[_Lists, AnyArray]:
    """Return the lists in order, and the numbers of the empty lines."""
    none: AnyArray = np.empty(0, np.int32)
    pieces, empty, filled, arcs = [_Lists(none, none, none, none)], [none], 0, 0
    for block in text.blocks(header.line):
        plain, taken = _take_plain(block, header)
        pieces.append(_merged(plain, _parse_rest(text, block, taken, header)))
        empty.append(block.first + np.flatnonzero((block.counts == 0) & block.marked(" ")))
        filled, arcs = filled + len(pieces[-1].lines), arcs + len(pieces[-1].heads)
        if filled > header.n:
            line = int(pieces[-1].lines[header.n - filled])
            raise text.error(line, f"more than the {header.n} lines declared")
        require_graph_size(0, arcs // 2)
    return _joined(pieces), np.concatenate(empty)


def _take_plain(block: "Block", header: _Header) -> tuple[_Lists, BoolArray]:
    degrees, odd = np.divmod(block.counts - header.leading, header.stride)
    taken = block.marked(" ") & (block.counts > 0) & (degrees >= 0) & (odd == 0)
    lines, degrees = np.flatnonzero(taken), degrees[taken]
    places = np.repeat(block.starts[lines] + header.leading, degrees)
    heads = block.values[places + header.stride * ranges(np.zeros_like(degrees), degrees)] - 1
    if not (heads.min(initial=0) >= 0 and heads.max(initial=-1) < header.n):
        taken[:], lines, degrees, heads = False, lines[:0], degrees[:0], heads[:0]
    weights = block.column(lines[: len(lines) * header.weights], header.leading - header.weights)
    return _Lists(block.first + lines, weights, degrees, heads.astype(np.int32)), taken


def _parse_rest(text: Text, block: "Block", taken: BoolArray, header: _Header) -> _Lists:
    lines, weights, degrees, heads = [], [], [], []
    for number, line in without_comments(block.rest(taken), COMMENTS):
        fields = line.split()
        degree, odd = divmod(len(fields) - header.leading, header.stride)
        if degree < 0 or odd:
            raise text.error(number, "a weight is missing")
        if header.weights:
            weights.append(text.weight(number, fields[header.leading - header.weights]))
        heads += [text.vertex(number, v, header.n) for v in fields[header.leading :: header.stride]]
        lines.append(number)
        degrees.append(degree)
    counts = np.array([lines, degrees], np.int64)
    return _Lists(counts[0], as_column(weights), counts[1], np.array(heads, np.int32))


def _joined(pieces: list[_Lists]) -> _Lists:
    return _Lists(*map(np.concatenate, zip(*pieces, strict=True)))


def _merged(plain: _Lists, rest: _Lists) -> _Lists:
    if not len(rest.lines):
        return plain
    lines, weights, degrees, heads = _joined([plain, rest])
    order, starts = np.argsort(lines), np.cumsum(degrees) - degrees
    heads = heads[ranges(starts[order], degrees[order])]
    return _Lists(lines[order], weights[order] if len(weights) else weights, degrees[order], heads)


def _tails(text: Text, header: _Header, lists: _Lists, empty: AnyArray) -> AnyArray:
    """Find the vertex that lists each neighbour, and check that each lists the other."""
    owners = _owners(text, header, lists, empty)
    tails = np.repeat(owners.astype(np.int32), lists.degrees)
    if arc := unanswered_arc(tails, lists.heads):
        v, u = arc
        line = int(lists.lines[np.searchsorted(owners, v)])
        raise text.error(line, f"vertex {v + 1} lists {u + 1}, but {u + 1} does not list it")
    return tails


def _owners(text: Text, header: _Header, lists: _Lists, empty: AnyArray) -> AnyArray:
    """Find the vertex of each line that is not empty.

    An empty line is an isolated vertex, but people add such lines and editors trim them. So where
    the lists name as many vertices as there are lists, those are their owners.
    """
    n, count = header.n, len(lists.lines)
    if count == n:
        return np.arange(n)
    owners = np.arange(count) + np.searchsorted(empty, lists.lines)
    if not header.leading and len(lists.heads) == 2 * header.m:
        named = np.flatnonzero(np.bincount(lists.heads))
        if len(named) == count:
            return named
    elif header.leading or count + len(empty) < n:
        listed = count if header.leading else count + len(empty)
        raise text.error(None, f"{n} vertices are declared but {listed} listed; is it cut short?")
    if count and owners[-1] >= n:
        line = int(lists.lines[np.searchsorted(owners, n)])
        raise text.error(line, f"more than the {n} lines declared (an empty line is a vertex too)")
    return np.asarray(owners)
