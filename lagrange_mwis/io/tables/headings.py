"""What stands above the edges of a list: titles and column names."""

import re
from contextlib import suppress
from typing import NamedTuple

from lagrange_mwis.errors import InputError
from lagrange_mwis.io.labels import is_decimal, whole_number
from lagrange_mwis.io.tables.columns import (
    MEASURE,
    Pair,
    are_standard,
    chosen_column,
    genetic_columns,
    is_half_of_pair,
    paired_columns,
    places_of,
    wanted_names,
)
from lagrange_mwis.io.tables.rows import COMMENTS, TITLE_ROWS, Row, split
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import is_weight


class Heading(NamedTuple):
    """Where the edges are."""

    rows: int  # above them, not counting comments
    columns: Pair
    names: list[str] | None = None
    shift: int = 0  # the fields of a row before those that are named
    tested: tuple[int, ...] = ()  # the column that each threshold is for
    is_pair: bool = True  # whether the names show that the two columns belong together


def heading_of(text: Text, rows: list[Row], delimiter: str, vertices: frozenset[str]) -> Heading:
    """Find the heading among the first rows. `vertices` are all the labels, if those are known."""
    plain, commented = (
        list(enumerate(rows[: 1 if text.has_heading else TITLE_ROWS], 1)),
        _commented(text, rows, delimiter),
    )
    topmost = [(above, row) for above, row in commented if not above]
    heading = (
        _by_known_names(text, rows, plain + commented)
        or _by_paired_names(text, rows, plain + topmost, vertices)
        or _by_contrast(text, rows, vertices)
    )
    names, options = heading.names or [], text.options
    if options.ends:
        tail, head = (chosen_column(text, end, names, heading.shift) for end in options.ends)
        heading = heading._replace(columns=(tail, head))
    tested = tuple(chosen_column(text, t.column, names, heading.shift) for t in options.thresholds)
    used = [*heading.columns, *set(tested)]
    if len(set(used)) < len(used):
        raise text.error(None, "one column would serve twice; choose the two ends with --columns")
    width = max(len(names), *(len(fields) for _, fields in rows))
    if (options.ends or tested) and max(used) >= width:
        raise text.error(None, f"there is no column {max(used) + 1}, as the rows have only {width}")
    return heading._replace(tested=tested)


def _commented(text: Text, rows: list[Row], delimiter: str) -> list[tuple[int, Row]]:
    """List the comments with a name for each column, the last first, and the titles above each."""
    found = []
    for number, line in text.sample(""):
        above = sum(row.line < number for row in rows[: TITLE_ROWS + 1])
        if line[0] not in COMMENTS or above >= min(len(rows), TITLE_ROWS):
            continue
        with suppress(InputError):
            names = split(text, number, line.lstrip(COMMENTS + " \t"), delimiter)
            spare = len(names) - len(own_fields(rows[above].fields))
            fits = not spare or (spare > 0 and delimiter != " ")
            are_titles = all(len(fields) < len(names) for _, fields in rows[:above])
            if fits and are_titles and not names[0].endswith(":"):  # as in "# Format: from to"
                found.append((above, Row(number, names)))
    return sorted(found, key=lambda heading: (heading[0], -heading[1].line))


def _named(text: Text, rows: list[Row], above: int, row: Row, columns: Pair) -> Heading:
    shift = int(_has_row_names(text, row, rows[above:]))
    return Heading(above, (columns[0] + shift, columns[1] + shift), row.fields, shift)


def _by_known_names(
    text: Text, rows: list[Row], candidates: list[tuple[int, Row]]
) -> Heading | None:
    """Find the row with the names that the caller gave, or else with those of PLINK or KING."""
    if wanted := wanted_names(text):
        above, row = max(  # If no row has them all, the nearest miss gives the best message.
            sorted(candidates, key=lambda heading: any(map(is_weight, heading[1].fields))),
            key=lambda heading: sum(bool(places_of(name, heading[1].fields)) for name in wanted),
        )
        paired = (
            (0, 1)
            if text.options.ends
            else genetic_columns(row.fields) or _only_pair(text, row, rows[above:], {""})
        )
        heading = _named(text, rows, above, row, paired or _other_two(text, row))
        return heading._replace(is_pair=bool(paired))
    for above, row in candidates:
        below = (field for _, fields in rows[above:] if fields != row.fields for field in fields)
        is_edge = len(row.fields) == 2 and any(field.upper().startswith("ID") for field in below)
        if (found := genetic_columns(row.fields)) and not (above and is_edge):
            return _named(text, rows, above, row, found)
    return None


def _other_two(text: Text, row: Row) -> Pair:
    """Find the ends in a heading as the only columns that no condition is on."""
    tested = [chosen_column(text, t.column, row.fields) for t in text.options.thresholds]
    others = [place for place, name in enumerate(row.fields) if name and place not in tested]
    if len(others) != 2 or sum(is_half_of_pair(row.fields[place]) for place in others) == 1:
        raise text.error(
            row.line,
            "the heading does not name both ends; choose those of the edges with --columns",
        )
    return others[0], others[1]


def _by_paired_names(
    text: Text, rows: list[Row], candidates: list[tuple[int, Row]], vertices: frozenset[str]
) -> Heading | None:
    """Find a row with names such as source and target."""
    for above, row in candidates:
        titles, below = rows[: max(above - 1, 0)], rows[above:]
        labels = {field for _, cells in below if cells != row.fields for field in cells} | vertices
        if not all(_is_title(title, below, vertices) for title in titles):
            continue
        if (columns := _only_pair(text, row, below, labels)) is None:
            continue
        is_plain = columns == (0, 1) and (not above or are_standard(row.fields[:2]))
        if not is_plain and not text.options.ends:
            names = " and ".join(repr(row.fields[column]) for column in columns)
            text.warn(f"Line {row.line} was taken for a heading, with the edges under {names}.")
        for title in titles:
            if len(title.fields) == len(row.fields):
                text.warn(f"Line {title.line} was taken for a title.")
        # A comment that only names the first two columns changes nothing, and may name no others.
        return (
            Heading(0, columns)
            if is_plain and not above
            else _named(text, rows, above, row, columns)
        )
    return None


def _only_pair(text: Text, row: Row, below: list[Row], labels: set[str]) -> Pair | None:
    """Find the two names that belong together, and refuse a choice such as in `a1 b1 a2 b2`."""
    pairs = list(paired_columns(row.fields, labels))
    if len(pairs) < 2 or text.options.is_settled:
        return next(iter(pairs), None)
    # A property of the ends, as in `pop1 pop2 sample1 sample2`, repeats where they do not.
    first, *others = (
        {(cells[u], cells[v]) for _, cells in below if v < len(cells) and cells[u] != cells[v]}
        for u, v in pairs
    )
    has_rival = any(
        len(ends) > len(first) and not any(is_decimal(u) for u, _ in ends) for ends in others
    )
    is_standard = are_standard([row.fields[c] for c in pairs[0]])
    is_measure = MEASURE.fullmatch(row.fields[pairs[0][0]])
    if pairs[1][0] < pairs[0][1] or is_measure or (has_rival and not is_standard):
        choices = " or ".join(f"{row.fields[u]},{row.fields[v]}" for u, v in pairs[:4])
        raise text.error(
            row.line,
            f"several pairs of columns could hold the edges; choose --columns {choices}",
        )
    return pairs[0]


def _by_contrast(text: Text, rows: list[Row], vertices: frozenset[str]) -> Heading:
    """Skip the rows that are unlike those below them."""
    skipped = int(text.has_heading)
    for row in rows[:-1][: 0 if skipped else TITLE_ROWS]:
        if not _is_unlike_edges(row, rows[skipped + 1 :], vertices):
            break
        text.warn(f"Line {row.line} was taken for a heading.")
        skipped += 1
    has_index = skipped and not rows[skipped - 1].fields[0] and len(rows[skipped - 1].fields) > 2
    return Heading(skipped, (1, 2) if has_index else (0, 1), is_pair=False)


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
