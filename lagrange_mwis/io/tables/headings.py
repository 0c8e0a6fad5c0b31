"""What stands above the edges of a list: titles and column names."""

import re
from typing import NamedTuple

from lagrange_mwis.io.labels import whole_number
from lagrange_mwis.io.tables.rows import TITLE_ROWS, Row
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import is_weight

_AFFIX = r"[ _.-]?(node|vertex)?[ _.-]?(id|name|label)?"
_TAIL = re.compile(rf"(source|src|from|tail|start|origin|left|first){_AFFIX}", re.IGNORECASE)
_HEAD = re.compile(rf"(target|tgt|dst|dest|destination|to|head|end|right|second){_AFFIX}", re.I)
_STEMS = re.compile(r"(.*[^\W\d])[ _.-]?([01]|[ _.-][axiuAXIU]|(?<=[a-z])A)")
_PARTNERS = {"0": "1", "1": "2", "a": "b", "x": "y", "i": "j", "u": "v"}
_LETTERS = (["u", "v"], ["i", "j"])


class Heading(NamedTuple):
    """Where the edges are."""

    rows: int  # above them
    columns: tuple[int, int]
    is_named: bool = False


def heading_of(text: Text, rows: list[Row], vertices: frozenset[str]) -> Heading:
    """Find the heading among the first rows. `vertices` are all the labels, if those are known."""
    for place, row in enumerate(rows[:TITLE_ROWS]):
        below = rows[place + 1 :]
        labels = {field for _, own in below if own != row.fields for field in own} | vertices
        if (columns := _named_columns(row.fields, labels)) and all(
            _is_title(above, below, vertices) for above in rows[:place]
        ):
            if min(columns) or not _is_standard(row.fields[:2]):
                names = " and ".join(repr(row.fields[column]) for column in columns)
                text.warn(f"Line {row.line} was taken for a heading, with the edges under {names}.")
            for above in rows[:place]:
                if len(above.fields) == len(row.fields):
                    text.warn(f"Line {above.line} was taken for a title.")
            shift = _has_row_names(text, row, below)
            return Heading(place + 1, (columns[0] + shift, columns[1] + shift), is_named=True)

    skipped = 0
    for row in rows[:-1][:TITLE_ROWS]:
        if not _is_unlike_edges(row, rows[skipped + 1 :], vertices):
            break
        text.warn(f"Line {row.line} was taken for a heading.")
        skipped += 1
    has_index = skipped and not rows[skipped - 1].fields[0] and len(rows[skipped - 1].fields) > 2
    return Heading(skipped, (1, 2) if has_index else (0, 1))


def _is_standard(names: list[str]) -> bool:
    return all(_TAIL.fullmatch(name) or _HEAD.fullmatch(name) for name in names)


def _named_columns(fields: list[str], labels: set[str]) -> tuple[int, int] | None:
    """Find names such as source and target, or bid_1 and bid_2, that are no labels."""
    unused = {name: place for place, name in enumerate(fields) if name not in labels}
    for name, place in unused.items():
        if _TAIL.fullmatch(name):
            partner = next(filter(_HEAD.fullmatch, unused), "")
        elif stem := _STEMS.fullmatch(name):
            alike = any(label.lower().startswith(stem[1].lower()) for label in labels)
            wanted = name[:-1].lower() + _PARTNERS[name[-1].lower()]
            matches = (other for other in unused if other.lower() == wanted)
            partner = next(matches, "") if labels and not alike else ""
        else:
            is_pair = [field.lower() for field in fields[place : place + 2]] in _LETTERS
            is_odd = labels and not any(len(label) == 1 and label.isalpha() for label in labels)
            partner = fields[place + 1] if is_pair and is_odd else ""
        if partner and partner in unused:
            return min(place, unused[partner]), max(place, unused[partner])
    return None


def _has_row_names(text: Text, heading: Row, below: list[Row]) -> bool:
    """Find the first column that R and pandas write, and give no heading."""
    if not below or len(below[0].fields) != len(heading.fields) + 1:
        return False
    is_quoted = re.match(r'"\d+"', text.line(below[0].line))
    return bool(is_quoted) or text.line(heading.line).startswith("\t")


def _is_title(row: Row, below: list[Row], vertices: frozenset[str]) -> bool:
    """Say whether a row begins with words or a rule, and none of those is a label."""
    labels = {field for _, fields in below for field in fields[:2]} | vertices
    words = [field for field in row.fields[:2] if field and not is_weight(field)]
    return bool(words) and labels.isdisjoint(words)


def _is_unlike_edges(row: Row, below: list[Row], vertices: frozenset[str]) -> bool:
    """Say whether a row is unlike the edges of the table below it."""
    if not row.fields[0] and len(row.fields) > 2:  # pandas gives its index no name.
        return all(whole_number(fields[0]) is not None for _, fields in below)
    if not _is_title(row, below, vertices):
        return False
    table = [fields for _, fields in below[min(TITLE_ROWS, len(below) // 2) :]]
    if all(len(own_fields(fields)) != len(own_fields(row.fields)) for fields in table):
        return True
    if any(label in row.fields[:2] for fields in table for label in fields[:2]):
        return False
    # Otherwise a heading shows by words above numbers: in both ends, or in a further column.
    named = [
        not is_weight(name) and all(is_weight(fields[column]) for fields in table)
        for column, name in enumerate(row.fields[: min(map(len, table))])
    ]
    numeric = all(is_weight(field) for fields in table for field in fields[:2])
    return numeric or any(named[2:]) or (bool(vertices) and vertices.isdisjoint(row.fields[:2]))


def own_fields(fields: list[str]) -> list[str]:
    """Drop a comment after an edge, or the dict that NetworkX puts there."""
    extra = (
        place for place, field in enumerate(fields[2:], 2) if field.startswith(("{", "#", "%"))
    )
    return fields[: next(extra, None)]
