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
from lagrange_mwis.io.tables.columns import genetic_columns
from lagrange_mwis.io.tables.count_comment import with_declared_vertices
from lagrange_mwis.io.tables.count_line import counted_vertices
from lagrange_mwis.io.tables.edges import Edges, EdgeTable, with_vertices
from lagrange_mwis.io.tables.evidence import objection
from lagrange_mwis.io.tables.pairs import edges_of
from lagrange_mwis.io.tables.rows import TITLE_ROWS, Row, delimiter_of, split
from lagrange_mwis.io.tables.sketch import Sketch, sketch_of
from lagrange_mwis.io.tables.warnings import warn_if_ambiguous
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.verdicts import Verdict
from lagrange_mwis.io.weight_text import Weight, weight_texts

SUFFIXES = (".csv", ".edgelist", ".edges", ".el", ".tsv", ".txt")

_SIGNATURE, _VERSION = "# lagrange-mwis edge list, version ", 1
_TRACE = re.compile(r"\W*lagrange.mwis.edge.list", re.IGNORECASE)  # what an editor leaves of it
_VERTEX = "# vertex "


def recognises(text: Text) -> bool:
    """Say whether we wrote this file. Any other edge list is known by being nothing else."""
    return any(_TRACE.match(line) for _, line in text.sample("")[:TITLE_ROWS])


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Object to a table whose rows are unlikely to be edges. Nothing can confirm that they are."""
    return Verdict.doubting(objection(sketch))


def parse(text: Text, vertices: frozenset[str] = frozenset()) -> Graph:
    """Read the graph. `vertices` are all its labels, if a file of weights has named them."""
    if recognises(text):
        return _parse_own(text)
    number, first = next(text.content(""))
    if re.match(r"%\s*bip\b", first):  # In KONECT's, 1 on the left is not 1 on the right.
        raise text.error(
            number, "the two columns of this bipartite list number their vertices apart"
        )
    if _is_only_heading(text):
        text.warn("The table has a heading and no rows, so there are no edges.")
        text.record(rows=0, kept=0)
        return text.graph(np.empty((0, 2), np.int32), ())
    table, heading, body, counts, cells, names, _ = sketch_of(text, vertices)
    if not body and not vertices:
        raise text.error(heading[-1].line, "no edge follows this heading; is the file cut short?")
    edges = _below_counts(table, body[0], counts) if counts else edges_of(table)
    edges = with_declared_vertices(text, body[0].line if body else 0, edges, vertices)
    is_counted = counts and len(edges.pairs) == len(cells)
    has_heading = bool(heading or table.names or vertices or is_counted)
    warn_if_ambiguous(table, body[-len(cells) :] if has_heading else body, edges, has_heading)
    _record(table, heading, names, edges)
    return edges.graph(text)


def _is_only_heading(text: Text) -> bool:
    """Say whether it is a table of PLINK or KING for which no pair was close enough."""
    (_, first), *others = text.sample("")
    return not others and genetic_columns(re.split(r'[\s,;"]+', first)) is not None


def _record(table: EdgeTable, heading: list[Row], names: list[str], edges: Edges) -> None:
    """Say which columns and rows were used, and note the others."""
    text, rows = table.text, len(edges.pairs)
    titles = ["".join(names[c : c + 1]) or str(c + 1) for c in range(table.width)]
    kept = rows if edges.passed is None else int(edges.passed.sum())
    text.record(columns=tuple(titles[c] for c in table.columns), rows=rows, kept=kept)
    if others := [
        title for c, title in enumerate(titles) if c not in (*table.columns, *table.tested)
    ]:
        text.note(f"Columns that are neither ends nor tested: {', '.join(others)}.")
    for line, _ in heading[:-1]:
        if not any(note.startswith(f"Line {line} ") for note in text.notes):
            text.note(f"Line {line} was taken for a title.")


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
