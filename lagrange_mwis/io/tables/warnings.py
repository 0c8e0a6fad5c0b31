"""Signs that a file which reads as an edge list may have been meant as something else."""

import re

import numpy as np

from lagrange_mwis.io.labels import warn_if_guessed
from lagrange_mwis.io.tables.edges import Edges, EdgeTable
from lagrange_mwis.io.tables.headings import own_fields
from lagrange_mwis.io.tables.rows import Row, split
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import is_weight
from lagrange_mwis.kernels.arrays import AnyArray

_FEW = 4  # Labels with words in them are suspect among at least this many times as many numbers.


def refuse_lookalikes(text: Text, rows: list[Row]) -> None:
    """Refuse the tables whose first two columns are not the ends of edges."""
    number, first = next(text.content(""))
    if re.match(r"%\s*bip\b", first):
        raise text.error(
            number, "the two columns of this bipartite list number their vertices apart"
        )
    for skip in (0, 1):  # A matrix may have a heading, and then labels in its first column.
        cells = [row.fields[skip:] for row in rows[skip:]]
        is_square = len(cells) > 2 and all(len(row) == len(cells[0]) >= len(cells) for row in cells)
        if is_square and all(re.fullmatch(r"[01](\.0+(e\+00)?)?", c) for row in cells for c in row):
            raise text.error(
                rows[0].line,
                "this looks like an adjacency matrix. Save it as Matrix Market, or load it with "
                "NumPy and pass that array.",
            )


def warn_if_ambiguous(table: EdgeTable, rows: list[Row], edges: Edges, has_heading: bool) -> None:
    """Warn of all that was ignored, or could have been read in another way."""
    text = table.text
    extras = (row.fields[len(own_fields(row.fields)) :] for row in rows)
    if table.width > 2:
        kept = "the first two columns" if table.columns == (0, 1) else "two columns"
        text.warn(f"Ignored all but {kept}.")
    elif any(extra and extra[0].startswith("{") and extra[0] != "{}" for extra in extras):
        text.warn("Ignored the attributes of edges.")
    if not edges.labels or isinstance(edges.labels[0], int):
        return

    names = list(map(str, edges.labels))
    warn_if_guessed(text, names)
    _warn_of_commented_labels(table, rows[0].line, set(names))
    words = [name for name in names if not name.lstrip("-").isdecimal()]
    uses = np.bincount(edges.pairs.ravel())
    if words and _FEW * len(words) <= len(names):
        found = re.search(rb"(?m)^[^#%\n]*" + re.escape(words[0].encode()), text.data)
        place = f" on line {text.line_at(found.start())}" if found else ""
        text.warn(
            f"Most labels are numbers, but {words[0]!r}{place} is not. All were read as text."
        )
    elif similar := _near_duplicates(names):
        text.warn("{!r} and {!r} were read as two vertices.".format(*similar))
    elif not has_heading and _could_be_heading(names, uses, table.delimiter):
        text.warn(
            f"Line {rows[0].line} could be a heading, but was read as an edge. If it is a "
            "heading, put # in front of it."
        )


def _near_duplicates(names: list[str]) -> tuple[str, str] | None:
    """Find two labels that differ only by punctuation or a comment."""
    seen: dict[str, str] = {}
    for name in names:
        if seen.setdefault(bare := name.split(" #")[0].strip("[]():,;' "), name) != name and bare:
            return seen[bare], name
    return None


def _could_be_heading(names: list[str], uses: AnyArray, delimiter: str) -> bool:
    """Say whether the first two labels occur only once, and the others do not or look different."""
    if len(names) < 4 or uses[:2].max() > 1:
        return False
    if names[:2] == ["0", "1"]:  # pandas numbers columns that have no names.
        return not any(map(is_weight, names[2:]))
    has_digit = any(map(str.isdecimal, names[0] + names[1]))
    return not any(map(is_weight, names[:2])) and (
        uses.max() > 1 or not (delimiter == " " or has_digit)
    )


def _warn_of_commented_labels(table: EdgeTable, first: int, names: set[str]) -> None:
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
