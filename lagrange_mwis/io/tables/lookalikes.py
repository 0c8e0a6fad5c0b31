"""Tables that would read as an edge list, but only by dropping or splitting what they mean."""

import re
from collections.abc import Iterable

from lagrange_mwis.io.labels import count_in, counts_up, whole_number
from lagrange_mwis.io.tables.edges import EdgeTable
from lagrange_mwis.io.tables.headings import own_fields
from lagrange_mwis.io.tables.matrix_cells import value_of
from lagrange_mwis.io.tables.rows import Row
from lagrange_mwis.io.text import SAMPLE, Text
from lagrange_mwis.io.weight_text import is_weight
from lagrange_mwis.storage import suffix_of

Cells = list[list[str]]

_MANY_COLUMNS = 5
_MATRIX = "this looks like a matrix, or part of one; use --format adjacency-matrix if it is square"
_LISTS = "use --format adjacency-list if each line holds a vertex and its neighbours"
_QUOTES = "put quotes around names that hold a space or the delimiter"


def refuse_bipartite(text: Text) -> None:
    """Refuse KONECT's lists in which 1 on the left is another vertex than 1 on the right."""
    number, first = next(text.content(""))
    if re.match(r"%\s*bip\b", first):
        raise text.error(
            number, "the two columns of this bipartite list number their vertices apart"
        )


def refuse_lookalikes(
    table: EdgeTable, heading: list[Row], body: list[Row], counts: Row | None
) -> None:
    """Refuse rows that are more likely something else, unless the caller has said otherwise."""
    cells = [own_fields(fields) for _, fields in body]
    if table.text.options.is_settled or not cells:
        return
    wide = [row for row in cells if len(row) > max(2, *table.columns)]
    ends = [[row[column] for column in table.columns] for row in wide]
    if ends and (len(ends) > 2 or ends[0][0].isalpha()) and _is_binary(ends):
        doubt: str | None = _MATRIX
    elif table.names:
        doubt = _unnamed_column(table.names, table.columns, wide)
    elif table.width > 2 and wide and table.columns == (0, 1):
        doubt = _matrix(wide) or _lists(cells) or _other_columns(wide, table.delimiter)
    else:
        doubt = (
            _one_column(table, heading, cells)
            or _lists_in_cells(cells)
            or _weights_among_edges(table, counts)
        )
    if doubt:
        raise table.text.error(
            body[0].line,
            f"{doubt}. If the rows are edges, choose their ends with --columns, or take the first "
            "two fields with --format edge-list.",
        )


def _one_column(table: EdgeTable, heading: list[Row], cells: Cells) -> str | None:
    """Find names that only their own spaces part in two."""
    if table.delimiter != " " or all(map(is_weight, cells[0][:2])):
        return None
    if '"' in table.text.line(table.after + 1) or any(len(row) < 2 for row in cells):
        return None
    is_delimited = suffix_of(table.text.name) in (".csv", ".tsv")
    has_one_name = bool(heading) and len(heading[-1].fields) == 1
    is_apart = {row[0] for row in cells}.isdisjoint(row[1] for row in cells)
    if is_delimited + has_one_name + is_apart > 1:
        return "this looks like one column of names, and not like pairs"
    return None


def _lists_in_cells(cells: Cells) -> str | None:
    """Find a second column that holds several numbers beside the one in the first."""
    has_lists = any(re.fullmatch(r"\d+([\s,;]+\d+)+", row[-1]) for row in cells)
    if has_lists and all(row[0].isdecimal() for row in cells):
        return f"the second column holds several vertices; {_LISTS}"
    return None


def _weights_among_edges(table: EdgeTable, counts: Row | None) -> str | None:
    """Find `N M` above M edges and, before or after them, N pairs of a vertex and its weight."""
    if counts is None or len(counts.fields) != 2:
        return None
    n, m = map(int, counts.fields)
    if n < 3 or not m or not 0 <= table.text.data.count(b"\n") - counts.line - n - m < SAMPLE:
        return None
    rows = [row.fields for row in table._replace(after=counts.line).rows()]
    for weights, edges in ((rows[:n], rows[n:]), (rows[m:], rows[:m])):
        names = {row[0] for row in weights if is_weight(row[1])}
        is_known = all(names.issuperset(row[:2]) for row in edges)
        if len(rows) == n + m and len(names) == n and is_known:
            return f"{n} of the rows look like weights; move those to a file of --weights"
    return None


def _is_binary(cells: Iterable[list[str]]) -> bool:
    """Say whether all are 0, 1 or truth values. Single letters are more often labels."""
    entries = {cell for row in cells for cell in row}
    has_letters = any(len(cell) == 1 and cell.isalpha() for cell in entries)
    return not has_letters and set(map(value_of, entries)) <= {0, 1}


def _matrix(cells: Cells) -> str | None:
    """Find a matrix that is not square, or whose entries are no sign of a graph."""
    width, square = len(cells[0]), cells[-len(cells[0]) :]
    if len(cells) > 2 and width > 3 and _is_binary(row[1:] for row in cells):
        return _MATRIX
    if not all(is_weight(cell) for row in cells for cell in row[1:]):
        return None
    has_decimals = any(whole_number(row[1]) is None and not row[1].isdecimal() for row in cells)
    has_diagonal = all(row[v : v + 1] in ([], ["0"]) for v, row in enumerate(cells))
    is_wide = width >= _MANY_COLUMNS and (len(cells) <= width + 2 or has_diagonal)
    is_symmetric = square == list(map(list, zip(*square, strict=False)))
    is_sparse = width > 3 or any("0" in row[1:] for row in square)
    return _MATRIX if has_decimals or is_wide or (is_symmetric and is_sparse) else None


def _lists(cells: Cells) -> str | None:
    """Find rows of numbers that could all be vertices."""
    if len(cells) < 2 or any(len(set(row)) < len(row) for row in cells):
        return None
    if not all(cell.isdecimal() and len(cell) < 19 for row in cells for cell in row):
        return None
    rows = [list(map(int, row)) for row in cells]
    for first in (0, 1):
        arcs = {(u, v) for u, row in enumerate(rows, first) for v in row}
        if all(u != v and (v, u) in arcs for u, v in arcs):
            return (
                'each line lists the neighbours of one vertex; put METIS\'s line "N M" above them'
            )
    owners, ends = {row[0] for row in rows}, [end for row in rows for end in row[:2]]
    others = {v for row in rows for v in row[1:]}
    is_within = len(rows[0]) > 3 and min(ends) <= min(others) and max(others) <= 2 * max(ends)
    if len(owners) == len(rows) and (others <= owners or is_within):
        return f"the further columns could be vertices too; {_LISTS}"
    if len(rows) > 1.5 * max(others) + 2 and counts_up([row[0] for row in cells]):
        return "the first column looks like the numbers of the rows"
    return None


def _other_columns(cells: Cells, delimiter: str) -> str | None:
    """Find further columns that hold vertices, or the rest of their names."""
    firsts, seconds = ({row[column] for row in cells} for column in (0, 1))
    further = {cell for row in cells for cell in row[2:]}
    words = {cell for cell in further if cell and not is_weight(cell)}
    has_relations = not any(map(is_weight, seconds)) and seconds.isdisjoint(firsts | further)
    is_sign = len(seconds) == 1 and (words or not any(map(str.isalnum, cells[0][1])))
    if has_relations and (is_sign or not firsts.isdisjoint(further)):
        return "the second column looks like a relation; use --format sif if it is one"
    if not words.isdisjoint(firsts | seconds):
        return f"the further columns name vertices too; {_LISTS}, or {_QUOTES}"
    if len(firsts) == 1 and not is_weight(cells[0][0]) and not seconds.isdisjoint(further):
        return "the first column looks like a tag before each edge"
    is_one_name = len({tuple(row[:2]) for row in cells}) == len(firsts)
    are_names = not any(map(is_weight, firsts)) and (is_one_name or any(map(str.istitle, words)))
    if delimiter == " " and words and are_names and firsts.isdisjoint(seconds):
        return f"the spaces may lie within names; {_QUOTES}, or {_LISTS}"
    return None


def _unnamed_column(names: list[str], columns: tuple[int, int], cells: Cells) -> str | None:
    """Find rows that are wider than their heading, and do not just end in a weight."""
    wider = [row for row in cells if len(row) > len(names)]
    if not wider or max(columns) >= len(names):
        return None
    if not all(is_weight(row[-1]) for row in wider):
        return f"the rows have more fields than the heading; {_QUOTES}"
    is_path = all(count_in(row[1]) == (count_in(row[0]) or 0) + 1 for row in cells)
    has_decimals = any(whole_number(row[-1]) is None for row in cells)
    if counts_up([row[0] for row in cells]) and not (is_path or has_decimals):
        return "the first column looks like the numbers of the rows, which have no heading"
    return None
