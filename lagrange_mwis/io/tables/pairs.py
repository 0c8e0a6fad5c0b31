"""Tables of pairs in which only some rows are edges, or a name needs its family's to be unique."""

from collections.abc import Iterator

import numpy as np

from lagrange_mwis.core.errors import InputError
from lagrange_mwis.io.tables.columns import family_columns
from lagrange_mwis.io.tables.edges import Edges, EdgeTable, edges_of_lists
from lagrange_mwis.io.tables.rows import Row


def edges_of(table: EdgeTable) -> Edges:
    """Read a table. Every row names two vertices, whether or not it is an edge."""
    families = _needed_families(table)
    if table.tested is None and families is None:
        return table.edges()
    text, (tail, head), outcomes = table.text, table.columns, list[bool | None]()

    def ends() -> Iterator[tuple[str, str]]:
        for row in table.rows():
            outcomes.append(_passes(table, row))
            u, v = row.fields[tail], row.fields[head]
            if families:
                u, v = f"{_cell(row, families[0])}:{u}", f"{_cell(row, families[1])}:{v}"
            yield u, v

    edges = edges_of_lists(ends())
    if (missing := outcomes.count(None)) == len(outcomes) > 0:
        raise text.error(None, "--edge-if finds no value in its column")
    if missing:
        text.warn(f"--edge-if found no value in {missing} of the rows, which are not edges.")
    return edges._replace(passed=np.array(outcomes, np.bool_))


def _cell(row: Row, column: int) -> str:
    return row.fields[column] if column < len(row.fields) else ""


def _passes(table: EdgeTable, row: Row) -> bool | None:
    threshold = table.text.options.threshold
    if threshold is None or table.tested is None:
        return True
    try:
        return threshold.passes(_cell(row, table.tested))
    except InputError as error:
        raise table.text.error(row.line, str(error)) from None


def _needed_families(table: EdgeTable) -> tuple[int, int] | None:
    """Return the columns of the families, if two of them use one name for an individual."""
    ends = min(table.columns), max(table.columns)
    if (families := family_columns(table.names or [], ends)) is None:
        return None
    families = families if ends == table.columns else (families[1], families[0])
    family_of: dict[str, str] = {}
    for row in table.rows():
        for end, column in zip(table.columns, families, strict=True):
            name, family = row.fields[end], _cell(row, column)
            if family_of.setdefault(name, family) != family:
                table.text.warn(
                    f"Two families have an individual {name!r}, so all are known as FAMILY:NAME."
                )
                return families
    return None
