"""The edges of a table, by vertex number."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import is_integer, warn_if_guessed, whole_number
from lagrange_mwis.io.tables.headings import own_fields
from lagrange_mwis.io.tables.rows import COMMENTS, Row, rows_of
from lagrange_mwis.io.text import Line, Text
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray

_LISTS_BETWEEN_CHECKS = 2**16
_RAGGED = (
    "If each line holds a vertex and its neighbours, use --format adjacency-list, and if a clique, "
    "--format cliques. If the rows are "
    "edges, put quotes around names with spaces, or choose their ends with --columns."
)


class Edges(NamedTuple):
    """Edges and their vertices."""

    pairs: AnyArray
    labels: Sequence[Hashable]  # integers in increasing order, or text in order of appearance
    passed: BoolArray | None = None  # the pairs that are edges, if not all are

    def graph(self, text: Text) -> Graph:
        """Build the graph."""
        if self.labels and isinstance(self.labels[0], str):
            warn_if_guessed(text, map(str, self.labels))
        pairs = self.pairs if self.passed is None else self.pairs[self.passed]
        return text.graph(pairs, self.labels)


class EdgeTable(NamedTuple):
    """The rows of a file after a given line."""

    text: Text
    after: int
    delimiter: str
    columns: tuple[int, int]
    width: int
    is_ragged: bool = False  # whether further columns may be empty, as they are in spreadsheets
    names: list[str] | None = None  # of the columns, which files that were joined repeat
    tested: tuple[int, ...] = ()  # the column that each threshold is for
    has_named_ends: bool = False  # whether the names of the two columns say that they are a pair

    def edges(self, exactly: bool = False) -> Edges:
        """Read the edges. Unless labels are taken `exactly`, 3.0 is the integer 3."""
        tail, head = self.columns
        ends = ((fields[tail], fields[head]) for _, fields in self.rows())
        return self._by_number(exactly) or edges_of_lists(ends, exactly)

    def rows(self) -> Iterator[Row]:
        """Yield the rows in order."""
        for block in self.text.blocks(self.after):
            yield from self._checked(block.rest(np.zeros(len(block.marks), np.bool_)))

    def _by_number(self, exactly: bool) -> Edges | None:
        """Read integer labels quickly, and give up at the first other."""
        from lagrange_mwis.io.tables.ranking import ranked

        pieces, count = [np.empty(0, np.int64)], 0
        for block in self.text.blocks(self.after, self.delimiter):
            plain = block.marked(" ") & (block.counts == self.width)
            rows = self._checked(block.rest(plain | block.marked(COMMENTS)))
            ends = (fields[column] for _, fields in rows for column in self.columns)
            others = [_integer(end, exactly) for end in ends]
            if any(number is None or abs(number) >= 2**62 for number in others):
                return None
            pieces.append(np.column_stack([block.column(plain, c) for c in self.columns]).ravel())
            pieces.append(np.array(others, np.int64))
            count += (len(pieces[-2]) + len(others)) // 2
            require_graph_size(0, count)
        values = np.concatenate(pieces)
        del pieces
        distinct, places = ranked(values)
        return Edges(places.reshape(-1, 2), tuple(distinct.tolist()))

    def _checked(self, lines: Iterable[Line]) -> Iterator[Row]:
        (tail, head), last = self.columns, max(self.columns)
        is_chosen = self.text.options.columns is not None and not self.names
        lines = list(lines)
        indented = {at for at, line in lines if line[:1] == self.delimiter == "\t"}
        for row in rows_of(self.text, lines, self.delimiter):
            if (fields := row.fields) == self.names:
                continue
            width = len(fields) if len(fields) <= 2 else len(own_fields(fields))
            may_differ = is_chosen or (
                self.is_ragged and width < self.width and row.line not in indented
            )
            fits = width == self.width or (may_differ and last < width)
            if not fits or not (fields[tail] and fields[head]):
                wanted = "two vertices" if self.width == 2 else f"{self.width} columns, as above"
                raise self.text.unexpected(row.line, wanted, "" if is_chosen else _RAGGED)
            yield row


def edges_of_lists(lists: Iterable[Sequence[str]], exactly: bool = False) -> Edges:
    """Join the first vertex of each list to the others, and keep the edges in that order."""
    number: dict[str, int] = {}
    ends = array("i")
    for count, names in enumerate(lists):
        u = number.setdefault(names[0], len(number))
        for name in names[1:]:
            ends.append(u)
            ends.append(number.setdefault(name, len(number)))
        if not count % _LISTS_BETWEEN_CHECKS:
            require_graph_size(len(number), len(ends) // 2)
    pairs = np.array(ends, np.int32).reshape(-1, 2)
    if any(_integer(name, exactly) is None for name in number):
        return Edges(pairs, tuple(number))
    integers = [_integer(name, exactly) or 0 for name in number]
    return with_vertices(Edges(pairs, integers), tuple(sorted(set(integers))))


def _integer(token: str, exactly: bool) -> int | None:
    return None if exactly and not is_integer(token) else whole_number(token)


def with_vertices(edges: Edges, labels: Sequence[Hashable]) -> Edges:
    """Renumber the edges for labels that include theirs."""
    if len(labels) == len(edges.labels) and tuple(labels) == tuple(edges.labels):
        return edges._replace(labels=labels)
    number = {label: v for v, label in enumerate(labels)}
    places = np.array([number[label] for label in edges.labels], np.int32)
    return edges._replace(pairs=places[edges.pairs], labels=labels)


def numbered(text: Text, edges: Edges, n: int, first: int | None, is_weighted: bool) -> Edges:
    """Give edges the n vertices from `first`, or else from 0 or 1 as their ends show."""
    tried = (1, 0) if first is None else (first,)
    fitting = [base for base in tried if set(range(base, base + n)).issuperset(edges.labels)]
    if not fitting:
        spans = " or ".join(f"{base}..{base + n - 1}" for base in tried)
        raise text.error(None, f"there are {n} weights, but the edges' ends are not in {spans}")
    if len(fitting) > 1 and edges.labels and is_weighted:
        raise text.error(
            None,
            f"no edge names vertex 0 or vertex {n}, so the first weight could be that of 0 or of "
            "1; choose --labels from-0 or --labels from-1",
        )
    return with_vertices(edges, range(fitting[0], fitting[0] + n))
