"""Signs that a file which reads as an edge list may have been meant as something else."""

import re

import numpy as np

from lagrange_mwis.io.labels import warn_if_alike
from lagrange_mwis.io.tables.edges import Edges, EdgeTable
from lagrange_mwis.io.tables.headings import own_fields
from lagrange_mwis.io.tables.rows import Row, split
from lagrange_mwis.io.weight_text import is_weight
from lagrange_mwis.kernels.arrays import AnyArray

_FEW = 4  # Labels with words in them are suspect among at least this many times as many numbers.


def warn_if_ambiguous(table: EdgeTable, rows: list[Row], edges: Edges, has_heading: bool) -> None:
    """Warn of all that was ignored, or could have been read in another way."""
    text = table.text
    extras = (row.fields[len(own_fields(row.fields)) :] for row in rows)
    if table.width > 2:
        if not text.options.ends and not (table.tested and table.names):
            _warn_of_further_columns(table)
    elif any(extra and extra[0].startswith("{") and extra[0] != "{}" for extra in extras):
        text.warn("Ignored the attributes of edges.")
    if not has_heading and _could_be_column_numbers(table, rows[0], edges):
        text.warn(
            f"Line {rows[0].line} could be a heading that pandas wrote, but was read as an edge. "
            "If it is a heading, use --columns 0,1. If it is an edge, use --format edge-list."
        )
    if not edges.labels or isinstance(edges.labels[0], int):
        return

    names = list(map(str, edges.labels))
    warn_of_commented_labels(table, rows[0].line, set(names))
    words = [name for name in names if not name.lstrip("-").isdecimal()]
    uses = np.bincount(edges.pairs.ravel())
    if words and _FEW * len(words) <= len(names):
        found = re.search(rb"(?m)^[^#%\n]*" + re.escape(words[0].encode()), text.data)
        place = f" on line {text.line_at(found.start())}" if found else ""
        text.warn(
            f"Most labels are numbers, but {words[0]!r}{place} is not. All were read as text."
        )
    elif not (warn_if_alike(text, names) or has_heading) and _could_be_heading(
        names, uses, table.delimiter
    ):
        text.warn(
            f"Line {rows[0].line} could be a heading, but was read as an edge. If it is a "
            "heading, put # in front of it, or give its names with --columns."
        )


def _warn_of_further_columns(table: EdgeTable) -> None:
    kept = "the first two columns" if table.columns == (0, 1) else "two columns"
    advice = ", so every row is an edge. --edge-if chooses rows, and" * (not table.tested) or "."
    table.text.warn(f"Ignored all but {kept}{advice} --columns chooses the ends.")


def _could_be_column_numbers(table: EdgeTable, first: Row, edges: Edges) -> bool:
    """Say whether the file opens with `0,1`, as pandas heads columns that have no names."""
    if table.text.options.is_settled or first.line > 1 or len(edges.pairs) < 2:
        return False
    if table.delimiter == " " or first.fields != list(map(str, range(table.width))):
        return False
    ends = [v for v, label in enumerate(edges.labels[:_FEW]) if str(label) in ("0", "1")]
    is_loop = edges.pairs[:, 0] == edges.pairs[:, 1]
    return (
        int((np.isin(edges.pairs, ends).all(axis=1) & ~is_loop).sum()) < 2
    )  # Else it is an edge anyway.


def _could_be_heading(names: list[str], uses: AnyArray, delimiter: str) -> bool:
    """Say whether the first two labels occur only once, and the others do not or look different."""
    if len(names) < 4 or uses[:2].max() > 1:
        return False
    has_digit = any(map(str.isdecimal, names[0] + names[1]))
    return not any(map(is_weight, names[:2])) and (
        uses.max() > 1 or not (delimiter == " " or has_digit)
    )


def warn_of_commented_labels(table: EdgeTable, first: int, names: set[str]) -> None:
    """Warn of a line such as `#tag,b`, which is a comment only by accident."""
    for found in re.finditer(rb'(?m)^[#%][^\s"#%][^"\n]*$', table.text.data):
        fields = split(table.text, 0, found[0].decode(), table.delimiter)
        if len(fields) == table.width:
            line = table.text.line_at(found.start())
            if line > first or not names.isdisjoint(fields[:2]):
                table.text.warn(
                    f"Line {line} was taken for a comment. Quote any label that begins with # or %."
                )
                return
