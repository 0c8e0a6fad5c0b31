"""The first rows of a table as an edge list would have them. Every candidate layout sees these."""

from typing import NamedTuple

from lagrange_mwis.io.tables.count_line import possible_counts
from lagrange_mwis.io.tables.edges import EdgeTable
from lagrange_mwis.io.tables.headings import heading_of, own_fields
from lagrange_mwis.io.tables.rows import COMMENTS, Cells, Row, delimiter_of, rows_of
from lagrange_mwis.io.text import Text


class Sketch(NamedTuple):
    """A sample of a table."""

    table: EdgeTable
    heading: list[Row]  # titles and column names
    body: list[Row]
    counts: Row | None  # the top of the body, if it could count the rest
    cells: Cells  # of the rest
    names: list[str]  # of the columns, as far as a heading gives them
    vertices: frozenset[str]  # all the labels, if a file of weights has named them

    @classmethod
    def empty(cls, text: Text) -> "Sketch":
        """Stand in for a table that cannot be edges."""
        return cls(EdgeTable(text, 0, " ", (0, 1), 2), [], [], None, [], [], frozenset())

    @property
    def unexplained(self) -> Cells:
        """The rows that have further columns, if no heading says where the ends are."""
        is_open = not self.table.names and self.table.width > 2 and self.table.columns == (0, 1)
        return [row for row in self.cells if len(row) > 2] if is_open else []


def sketch_of(text: Text, vertices: frozenset[str] = frozenset()) -> Sketch:
    """Find the delimiter, the heading, and the columns that would hold the ends."""
    delimiter = delimiter_of(text)
    rows = list(rows_of(text, text.sample(COMMENTS), delimiter))
    if not rows:
        raise text.error(None, "the file holds no graph")
    above, columns, names, shift, tested, is_pair = heading_of(text, rows, delimiter, vertices)
    heading, body = rows[:above], rows[above:]
    counts, below = (None if names else possible_counts(body)) or (None, body)
    cells = [own_fields(fields) for _, fields in below]
    titles = names or (heading[-1].fields if heading else [])
    is_ragged = delimiter != " " and len(titles) > 2  # Under a name, a further cell may be empty.
    widths = [len(titles), *map(len, cells)] if is_ragged else [len(cells[0]) if cells else 2]
    width, after = max(max(columns) + 1, *widths), heading[-1].line if heading else 0
    table = EdgeTable(text, after, delimiter, columns, width, is_ragged, names, tested, is_pair)
    titles = [""] * shift + titles if names or len(titles) == width else []
    return Sketch(table, heading, body, counts, cells, titles, vertices)
