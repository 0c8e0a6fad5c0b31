"""Adjacency lists: on each line a vertex, perhaps a colon or an arrow, and its neighbours."""

import re
from collections.abc import Iterable

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import count_in, distinct_numbers, whole_number
from lagrange_mwis.io.tables.edges import edges_of_lists
from lagrange_mwis.io.tables.rows import COMMENTS, Cells, Row, delimiter_of, rows_of, split
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import Line, Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import is_weight

SUFFIXES = (".adjlist",)

_MARKED = re.compile(r'("[^"]*"|[^:"]+?)\s*(?::(?!\S)|(?<=\d):(?=[\d\s,]*$)|->)([^:>]*)')
_HEADING = re.compile(r"\W*(neighbou?rs?|adjacen|adj\b|conflicts|targets?\b).*", re.IGNORECASE)
_NOTHING = ("-", "none", "null", "na", "n/a", "nan")
_SEPARATOR = re.compile(r"\s*[,;|]\s*|\s+")


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether the lines are lists, or have further cells that could be vertices."""
    if text.suffix in SUFFIXES or _are_lists(text):
        return Verdict(Fit.WHOLE)
    cells, wide = sketch.cells, sketch.unexplained
    has_lists = any(re.fullmatch(r"\d+([\s,;]+\d+)+", row[-1]) for row in cells)
    if has_lists and sketch.table.width == 2 and all(row[0].isdecimal() for row in cells):
        return Verdict.doubting("the second column holds several vertices")
    ends = {end for row in wide for end in row[:2] if not is_weight(end)}
    has_vertices = any(not ends.isdisjoint(row[2:]) for row in wide) or (
        wide and _are_numbers_of_vertices(cells)
    )
    return Verdict.doubting("the further columns could be vertices too" if has_vertices else None)


def _are_numbers_of_vertices(cells: Cells) -> bool:
    if not (rows := distinct_numbers(cells)):
        return False
    owners, ends = {row[0] for row in rows}, [end for row in rows for end in row[:2]]
    others = {v for row in rows for v in row[1:]}
    is_within = len(rows[0]) > 3 and min(ends) <= min(others) and max(others) <= 2 * max(ends)
    return len(owners) == len(rows) and (others <= owners or is_within)


def _are_lists(text: Text) -> bool:
    """Say whether each vertex has one line, and the lines could not as well be edges."""
    sample = text.sample(COMMENTS)
    is_marked = _are_marked(sample)
    if not (is_marked or (_could_be_lists(_lists(text, sample)[1]) and _opens_differently(text))):
        return False
    _, rows = _lists(text, text.content(COMMENTS))
    lists = {fields[0]: set(fields[1:]) for _, fields in rows}
    listed = set().union(*lists.values())
    if is_marked:
        if "->" in sample[-1][1]:  # After an arrow, a second number may be a weight.
            return listed <= lists.keys()
        return not listed.isdisjoint(lists) or delimiter_of(text) == " "
    if not (_could_be_lists(rows) and listed <= lists.keys()):
        return False
    is_symmetric = all(u in lists[v] for u, others in lists.items() for v in others)
    sizes = {len(fields) - 1 for _, fields in rows[len(rows[0].fields) == 1 :]}  # but a count
    # Lines of one or two neighbours may be edges, of which some have a weight.
    return is_symmetric or (len(sizes) > 1 and sizes != {1, 2})


def parse(text: Text) -> Graph:
    """Read the graph. It is enough that one end lists an edge."""
    heading, rows = _lists(text, text.content(COMMENTS))
    if heading:
        text.warn(f"Line {heading.line} was taken for a heading or a count.")
    if not rows:
        raise text.error(None, "the file holds no graph")
    if _has_degree_lines(rows):
        raise text.error(
            None, "this looks like NetworkX's multiline adjacency list; save it with write_adjlist"
        )
    owners = {fields[0] for _, fields in rows}
    for line, fields in rows:
        if len(fields) == 2 and fields[1].lower() in _NOTHING and fields[1] not in owners:
            raise text.error(
                line, f"leave out {fields[1]!r} if it means that there is no neighbour"
            )
    if all(whole_number(fields[0]) is not None for _, fields in rows):
        for line, fields in rows:
            if None in map(whole_number, fields):
                raise text.unexpected(line, "only the numbers of vertices")
    elif len(rows[0].fields) == 1 and all(rows[0].fields[0] not in cells for _, cells in rows[1:]):
        text.warn(
            f"Line {rows[0].line} was read as a vertex without neighbours. If it is a title, put # "
            "in front of it."
        )
    return edges_of_lists((fields for _, fields in rows)).graph(text)


def _has_degree_lines(rows: list[Row]) -> bool:
    """Say whether each vertex comes with its degree, and is followed by so many other lines."""
    place = 0
    while place < len(rows) and len(fields := rows[place].fields) == 2 and fields[1].isdecimal():
        following = rows[place + 1 : place + 1 + int(fields[1][:9])]
        if len(following) != int(fields[1][:9]) or any(
            len(cells) == 2 and cells[1].isdecimal() for _, cells in following
        ):
            return False
        place += 1 + len(following)
    return place == len(rows) and len({fields[0] for _, fields in rows}) < len(rows)


def _are_marked(lines: list[Line]) -> bool:
    """Say whether a colon or an arrow follows the vertex on each line but a heading."""
    return bool(lines) and all(_MARKED.fullmatch(line) for _, line in lines[1:] or lines)


def _opens_differently(text: Text) -> bool:
    """Find out early that a long file has several lines for one vertex. A count may be a second."""
    delimiter, seen = delimiter_of(text), set[str]()
    for place, (_, fields) in enumerate(rows_of(text, text.content(COMMENTS), delimiter)):
        seen.add(fields[0])
        if len(seen) < place:
            return False
    return True


def _could_be_lists(rows: list[Row]) -> bool:
    return (
        any(len(fields) > 2 for _, fields in rows)
        and len({fields[0] for _, fields in rows}) == len(rows)
        and all(len(set(fields)) == len(fields) for _, fields in rows)
    )


def _lists(text: Text, source: Iterable[Line]) -> tuple[Row | None, list[Row]]:
    """Return any heading, and a row with each vertex and its neighbours."""
    lines = list(source)
    if _are_marked(lines):
        rows = [_marked_row(text, *line) for line in lines]
    else:
        rows = list(rows_of(text, lines, delimiter_of(text)))
    owners = {fields[0] for _, fields in rows if fields}
    rows = [
        Row(line, [fields[0], *(v for cell in fields[1:] for v in _members(cell, owners))])
        for line, fields in rows
        if fields
    ]
    return (rows[0], rows[1:]) if len(rows) > 1 and _is_heading(rows) else (None, rows)


def _marked_row(text: Text, number: int, line: str) -> Row:
    if not (found := _MARKED.fullmatch(line)):
        return Row(number, re.split(r"[\s,;]+", line))
    listed = found[2].strip(" \t[]{},;")
    delimiter = next((mark for mark in ",;\t" if mark in listed), " ")
    fields = [found[1], *split(text, number, listed, delimiter)]
    if " " in found[1] and delimiter == " " and '"' not in listed:  # Names hold spaces here.
        fields = [found[1], listed]
    return Row(number, [field.strip("\"'") for field in fields])


def _members(cell: str, owners: set[str]) -> list[str]:
    """Split a cell that holds a whole list, as a spreadsheet's second column may."""
    if cell in owners:
        return [cell]
    pieces = [name for piece in _SEPARATOR.split(cell) if (name := piece.strip("[]{}'"))]
    return pieces if owners.issuperset(pieces) or all(map(str.isdecimal, pieces)) else [cell]


def _is_heading(rows: list[Row]) -> bool:
    (_, first), *others = rows
    below = {field for _, fields in others for field in fields}
    if len(first) <= 2 and count_in(first[0]) == len(others):
        is_repeated = any(fields[0] == first[0] for _, fields in others)
        listed = sum(len(fields) - 1 for _, fields in others)
        counts_edges = len(first) == 1 or 2 * (count_in(first[1]) or 0) in (listed, 2 * listed)
        return counts_edges and (is_repeated or first[0] not in below)
    is_title = first[0] == "sep=" or (" " in first[0] and not any(" " in label for label in below))
    is_odd = is_title or (all(map(str.isdecimal, below)) and not first[0].isdecimal())
    return below.isdisjoint(first) and (is_odd or bool(_HEADING.fullmatch(" ".join(first[1:]))))
