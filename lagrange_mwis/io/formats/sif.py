"""Cytoscape's SIF: a vertex, a relation and any number of neighbours, or else a vertex alone."""

import re
from collections.abc import Iterable, Iterator

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.tables.edges import edges_of_lists
from lagrange_mwis.io.tables.rows import COMMENTS, TABS, Row, delimiter_of, rows_of
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import Line, Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import is_weight

SUFFIXES = (".sif",)

_RELATION = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts([ _-]with)?|<?-{1,2}>?", re.IGNORECASE)


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether the second column holds relations: known ones, or words that are no vertices."""
    if text.suffix in SUFFIXES or _has_known_relations(text):
        return Verdict(Fit.WHOLE)
    if not (cells := sketch.unexplained):
        return Verdict()
    firsts, seconds = ({row[column] for row in cells} for column in (0, 1))
    further = {cell for row in cells for cell in row[2:]}
    has_words = any(cell and not is_weight(cell) for cell in further)
    has_relations = not any(map(is_weight, seconds)) and seconds.isdisjoint(firsts | further)
    is_sign = len(seconds) == 1 and (has_words or not any(map(str.isalnum, cells[0][1])))
    is_likely = has_relations and (is_sign or not firsts.isdisjoint(further))
    return Verdict.doubting("the second column looks like a relation" if is_likely else None)


def _has_known_relations(text: Text) -> bool:
    """Say whether the second field is always one of Cytoscape's relations, or a dash or arrow."""
    if not delimiter_of(text).isspace():
        return False
    rows = [fields for _, fields in _rows(text, text.sample(COMMENTS)) if len(fields) > 1]
    ends = {end for fields in rows for end in (fields[0], *fields[2:])}
    return bool(rows) and all(
        len(fields) > 2
        and _RELATION.fullmatch(fields[1])
        and fields[1] not in ends
        and (len(fields) == 3 or fields[1][0].isalpha())  # After an arrow, it may be a weight.
        for fields in rows
    )


def parse(text: Text) -> Graph:
    """Read the graph, in which a relation of any kind is an edge."""
    rows = list(_rows(text, text.content(COMMENTS)))
    for line, fields in rows:
        if len(fields) == 2:
            raise text.unexpected(line, "a vertex, a relation and another vertex")
    lists = [[fields[0], *fields[2:]] for _, fields in rows]
    if lists and [end.lower() for end in lists[0]] == ["source", "target"]:
        text.warn(f"Line {rows[0].line} was taken for a heading.")
        del rows[0], lists[0]
    if (kinds := len({fields[1] for _, fields in rows if len(fields) > 1})) > 1:
        text.warn(f"There are {kinds} kinds of relation, and each was read as an edge.")
    return edges_of_lists(lists).graph(text)


def _rows(text: Text, lines: Iterable[Line]) -> Iterator[Row]:
    """Split at tabs if the file has any, so that names may hold spaces."""
    has_tabs = any("\t" in line for _, line in text.sample(COMMENTS))
    return rows_of(text, lines, TABS if has_tabs else " ")
