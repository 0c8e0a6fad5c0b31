"""Tables of pairs in which only some rows are edges, or a name needs its family's to be unique."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.io.labels import is_decimal
from lagrange_mwis.io.tables.columns import genetic_columns, qualifying_columns
from lagrange_mwis.io.tables.edges import Edges, EdgeTable, edges_of_lists
from lagrange_mwis.io.tables.rows import Row
from lagrange_mwis.io.text import SAMPLE
from lagrange_mwis.io.threshold import all_pass
from lagrange_mwis.io.weight_text import decimal_mark_of

_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")  # among decimal commas


def edges_of(table: EdgeTable) -> Edges:
    """Read a table. Every row names two vertices, whether or not it is an edge."""
    families = _needed_families(table)
    if not table.tested and not families:
        return _named(table, table.edges())
    text, (tail, head), outcomes = table.text, table.columns, list[bool | None]()
    tests = list(zip(text.options.thresholds, table.tested, strict=True))
    cells = (cell for row in islice(table.rows(), SAMPLE) for cell in row.fields)
    has_decimal_commas = table.delimiter != "," and any(
        is_decimal(c) and decimal_mark_of([c]) == "," for c in cells
    )

    def ends() -> Iterator[tuple[str, str]]:
        for row in table.rows():
            if has_decimal_commas and any(
                _THOUSANDS.fullmatch(_cell(row, c)) for c in table.tested
            ):
                raise text.unexpected(row.line, "no point that could group thousands")
            try:
                outcomes.append(all_pass(test.passes(_cell(row, c)) for test, c in tests))
            except InputError as error:
                raise text.error(row.line, str(error)) from None
            u, v = row.fields[tail], row.fields[head]
            for left, right in reversed(families):
                u, v = f"{_cell(row, left)}:{u}", f"{_cell(row, right)}:{v}"
            yield u, v

    edges = _named(table, edges_of_lists(ends()))
    if (missing := outcomes.count(None)) == len(outcomes) > 0:
        raise text.error(None, "--edge-if finds no value in its column")
    if missing:
        text.warn(f"--edge-if found no value in {missing} of the rows, which are not edges.")
    return edges._replace(passed=np.array(outcomes, np.bool_))


def _named(table: EdgeTable, edges: Edges) -> Edges:
    """Refuse PLINK's mark for a variant without a name, which would merge all such."""
    if genetic_columns(table.names or []) and "." in edges.labels:
        raise table.text.error(None, "some variants have no name but '.'; give each its own")
    return edges


def _cell(row: Row, column: int) -> str:
    return row.fields[column] if column < len(row.fields) else ""


def _needed_families(table: EdgeTable) -> list[tuple[int, int]]:
    """Return the columns of the families, samples or chromosomes, if two of those share a name."""
    ends = min(table.columns), max(table.columns)
    found = qualifying_columns(table.names or [], ends).items()
    in_order = ((kind, pair if ends == table.columns else pair[::-1]) for kind, pair in found)
    return [pair for kind, pair in in_order if _tells_apart(table, kind, pair)]


def _tells_apart(table: EdgeTable, kind: str, families: tuple[int, int]) -> bool:
    family_of: dict[str, str] = {}
    for row in table.rows():
        for end, column in zip(table.columns, families, strict=True):
            name, family = row.fields[end], _cell(row, column)
            if family_of.setdefault(name, family) != family and (
                kind != "chromosome" or name.isdecimal()
            ):
                table.text.warn(
                    f"More than one {kind} has {name!r}, so all are known as {kind.upper()}:NAME."
                )
                return True
    return False
