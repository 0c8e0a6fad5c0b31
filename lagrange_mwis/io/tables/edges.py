"""The edges of a table, by vertex number."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lagrange_mwis.core.capacity import require_graph_size
from lagrange_mwis.io.labels import as_labels, whole_number
from lagrange_mwis.io.tables.headings import own_fields
from lagrange_mwis.io.tables.rows import COMMENTS, Row, rows_of
from lagrange_mwis.io.text import Text
from lagrange_mwis.kernels.arrays import AnyArray


class Edges(NamedTuple):
    """Edges and their vertices."""

    pairs: AnyArray
    labels: Sequence[Hashable]  # integers in increasing order, or text in order of appearance


class EdgeTable(NamedTuple):
    """The rows of a file after a given line."""

    text: Text
    after: int
    delimiter: str
    columns: tuple[int, int]
    width: int
    is_ragged: bool = False  # whether further columns may be empty, as they are in spreadsheets
    names: list[str] | None = None  # of the columns, which files that were joined repeat

    def edges(self, exactly: bool = False) -> Edges:
        """Read the edges. Unless labels are taken `exactly`, 3.0 is the integer 3."""
        return self._by_number(exactly) or self._by_name()

    def _by_number(self, exactly: bool) -> Edges | None:
        """Read integer labels quickly, and give up at the first other."""
        from lagrange_mwis.io.tables.ranking import ranked

        pieces, count = [np.empty(0, np.int64)], 0
        for block in self.text.blocks(self.after, self.delimiter):
            plain = block.marked(" ") & (block.counts == self.width)
            ends = self._ends(
                rows_of(self.text, block.rest(plain | block.marked(COMMENTS)), self.delimiter)
            )
            others = [None if exactly and "." in end else whole_number(end) for end in ends]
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

    def _by_name(self) -> Edges:
        number: dict[str, int] = {}
        ends = array("i")
        for block in self.text.blocks(self.after):
            rows = rows_of(self.text, block.rest(np.zeros(len(block.marks), bool)), self.delimiter)
            ends.extend([number.setdefault(end, len(number)) for end in self._ends(rows)])
            require_graph_size(len(number), len(ends) // 2)
        return Edges(np.array(ends, np.int32).reshape(-1, 2), as_labels(list(number)))

    def _ends(self, rows: Iterable[Row]) -> Iterator[str]:
        tail, head = self.columns
        for line, fields in rows:
            if fields == self.names:
                continue
            width = len(fields) if len(fields) <= 2 else len(own_fields(fields))
            fits = width == self.width or (self.is_ragged and head < width < self.width)
            if not fits or not (fields[tail] and fields[head]):
                wanted = "two vertices" if self.width == 2 else f"{self.width} columns, as above"
                raise self.text.unexpected(line, wanted)
            yield fields[tail]
            yield fields[head]


def with_vertices(edges: Edges, labels: Sequence[Hashable]) -> Edges:
    """Renumber the edges for labels that include theirs."""
    if len(labels) == len(edges.labels) and tuple(labels) == tuple(edges.labels):
        return edges
    number = {label: v for v, label in enumerate(labels)}
    places = np.array([number[label] for label in edges.labels], np.int32)
    return Edges(places[edges.pairs], labels)
