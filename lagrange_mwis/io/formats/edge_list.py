"""Edge lists: two labels on each line.

A list that we write begins with a versioned comment, and keeps its weights and isolated vertices
in further comments, `# vertex LABEL WEIGHT`, which other programs skip.
"""

import re
from collections.abc import Hashable, Iterator

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import as_labels, label_texts, whole_number
from lagrange_mwis.io.numbered import each_edge
from lagrange_mwis.io.tables.count_comment import with_declared_vertices
from lagrange_mwis.io.tables.count_line import counted_vertices, possible_counts
from lagrange_mwis.io.tables.edges import Edges, EdgeTable, with_vertices
from lagrange_mwis.io.tables.headings import heading_of, own_fields
from lagrange_mwis.io.tables.lookalikes import refuse_bipartite, refuse_lookalikes
from lagrange_mwis.io.tables.pairs import edges_of
from lagrange_mwis.io.tables.rows import COMMENTS, TITLE_ROWS, Row, delimiter_of, rows_of, split
from lagrange_mwis.io.tables.warnings import warn_if_ambiguous
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import Weight, weight_texts

SUFFIXES = (".csv", ".edgelist", ".edges", ".el", ".tsv", ".txt")

_SIGNATURE, _VERSION = "# lagrange-mwis edge list, version ", 1
_TRACE = re.compile(r"\W*lagrange.mwis.edge.list", re.IGNORECASE)  # what an editor leaves of it
_VERTEX = "# vertex "


def recognises(text: Text) -> bool:
    """Say whether we wrote this file. Any other edge list is known by being nothing else."""
    return any(_TRACE.match(line) for _, line in text.sample("")[:TITLE_ROWS])


def parse(text: Text, vertices: frozenset[str] = frozenset()) -> Graph:
    """Read the graph. `vertices` are all its labels, if a file of weights has named them."""
    if recognises(text):
        return _parse_own(text)
    delimiter = delimiter_of(text)
    rows = list(rows_of(text, text.sample(COMMENTS), delimiter))
    if not rows:
        raise text.error(None, "the file holds no graph")
    refuse_bipartite(text)
    above, columns, names, _, tested = heading_of(text, rows, delimiter, vertices)
    heading, body = rows[:above], rows[above:]
    if not body and not vertices:
        raise text.error(heading[-1].line, "no edge follows this heading; is the file cut short?")
    counts, below = (None if names else possible_counts(body)) or (None, body)

    # Under column names, the cells of further columns may be empty.
    named = len(names or (heading[-1].fields if heading else ()))
    is_ragged = delimiter != " " and named > 2
    widths = [len(own_fields(row.fields)) for row in below]
    width = max(max(columns) + 1, *([named, *widths] if is_ragged else widths[:1] or [2]))
    after = heading[-1].line if heading else 0
    table = EdgeTable(text, after, delimiter, columns, width, is_ragged, names, tested)
    refuse_lookalikes(table, heading, below, counts)
    edges = _below_counts(table, body[0], counts) if counts else edges_of(table)
    edges = with_declared_vertices(text, body[0].line if body else 0, edges, vertices)
    has_heading = bool(heading or names or vertices or (counts and len(edges.pairs) == len(below)))
    warn_if_ambiguous(table, body if counts and not has_heading else below, edges, has_heading)
    return edges.graph(text)


def lines_of(graph: Graph, delimiter: str = " ") -> Iterator[str]:
    """Spell out the graph."""
    names = list(map(_quoted, label_texts(graph)))
    yield f"{_SIGNATURE}{_VERSION}"
    for name, weight in zip(names, weight_texts(graph.exact_weights), strict=True):
        yield f"{_VERTEX}{name} {weight}"
    yield from (f"{names[u]}{delimiter}{names[v]}" for u, v in each_edge(graph))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if re.search(r"""[\s"',;|#%{()]""", name) else name


def _below_counts(table: EdgeTable, first: Row, counts: Row) -> Edges:
    """Read a table whose first row may be counts."""
    rest = edges_of(table._replace(after=counts.line))
    could_be_edge = len(first.fields) == table.width == 2
    labels = counted_vertices(table.text, counts, rest.labels, len(rest.pairs), could_be_edge)
    if labels is not None:
        return with_vertices(rest, labels)
    ends = [end for field in first.fields if (end := whole_number(field)) is not None]
    if len(ends) < 2 or not isinstance(rest.labels[0], int):
        return table.edges()
    new = {end for end in ends if end not in rest.labels}
    pairs, labels, _ = with_vertices(rest, tuple(sorted((*rest.labels, *new))))  # type: ignore[type-var]
    return Edges(
        np.vstack((pairs, np.array([labels.index(end) for end in ends], np.int32))), labels
    )


def _parse_own(text: Text) -> Graph:
    number, signature = next(pair for pair in text.content("") if _TRACE.match(pair[1]))
    signature = " ".join(signature.rstrip(",;").split())
    if not signature.startswith(_SIGNATURE):
        raise text.error(number, "a spreadsheet has changed the comments that hold the weights")
    text.require_version(number, signature.removeprefix(_SIGNATURE), _VERSION)
    weights = _declared_vertices(text)
    edges = EdgeTable(text, 0, delimiter_of(text), (0, 1), 2).edges(exactly=True)
    if not weights:
        return edges.graph(text)
    labels = as_labels(list(weights))
    if not isinstance(labels[0], int):
        edges = edges._replace(labels=tuple(map(str, edges.labels)))
    try:
        edges = with_vertices(edges, labels)
    except KeyError:
        missing: Hashable = next(label for label in edges.labels if str(label) not in weights)
        raise text.error(
            None, f'vertex {missing!r} has no "{_VERTEX}" line, and so no weight'
        ) from None
    return edges.graph(text).with_weights(list(weights.values()))


def _declared_vertices(text: Text) -> dict[str, Weight]:
    weights: dict[str, Weight] = {}
    opening = _VERTEX.split()
    for block in text.blocks(0):
        for number, line in block.rest(~block.marked("#")):
            if (words := line.split())[:2] != opening:
                continue
            fields = words[2:]
            if len(fields) != 2 or '"' in line or not fields[1].isdecimal():
                fields = split(text, number, line.split(None, 2)[-1].rstrip(",; \t"))
            if len(fields) != 2:
                raise text.unexpected(number, f'"{_VERTEX}LABEL WEIGHT"')
            weight = text.weight(number, fields[1])
            if weights.setdefault(fields[0], weight) != weight:
                raise text.error(number, f"vertex {fields[0]} already has another weight")
    return weights
