"""Tables for terminals, notebooks and spreadsheets."""

import html
from collections.abc import Iterable, Sequence

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def format_weight(weight: int | float) -> str:
    """Show an integer in full, and a float without its rounding noise."""
    return str(weight) if isinstance(weight, int) else f"{weight:.15g}"


def printable(text: str) -> str:
    """Escape the characters that could break a line or steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def as_columns(rows: Sequence[Sequence[str]]) -> str:
    """Lay rows of text out in aligned columns."""
    rows = [list(map(printable, cells)) for cells in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in rows)


def as_html(
    title: str, heading: Sequence[str], rows: Iterable[Sequence[str]], note: str = ""
) -> str:
    """Lay rows out as a table, with all text escaped. Without a heading, each row names itself."""

    def line(cells: Sequence[str], named: int) -> str:
        tags = ("th" if place < named else "td" for place in range(len(cells)))
        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        return f"<tr>{''.join(map(cell, tags, map(html.escape, cells)))}</tr>"

    head = f"<thead>{line(heading, len(heading))}</thead>" if heading else ""
    body = "".join(line(cells, not heading) for cells in rows)
    above = f"<p><b>{html.escape(title)}</b></p>" if title else ""
    below = f"<p>{html.escape(note)}</p>" if note else ""
    return f"{above}<table>{head}<tbody>{body}</tbody></table>{below}"


def as_cell(text: str) -> str:
    """Mark a text that a spreadsheet would run as a formula."""
    return "'" * text.lstrip("' ").startswith(_FORMULA_STARTS) + text


def as_field(text: str) -> str:
    """Write a cell of a CSV file, in quotes if any spreadsheet could split it."""
    cell = as_cell(text)
    is_plain = cell.isprintable() and set(cell).isdisjoint(',;" ')
    return cell if is_plain else '"' + cell.replace('"', '""') + '"'


def from_cell(cell: str) -> str:
    """Undo `as_cell`."""
    return cell.removeprefix("'") if cell.lstrip("' ").startswith(_FORMULA_STARTS) else cell
