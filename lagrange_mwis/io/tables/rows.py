"""Rows of fields, as edge lists, weight files and lists of vertices have them."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lagrange_mwis.io.text import Line, Text, without_comments

COMMENTS = "#%"
TABS = "\t\t"  # the delimiter of two columns that any number of tabs may part
TITLE_ROWS = 8  # the most that may stand above a table

_FIELD = re.compile(r""""((?:[^"]|"")*)"(?!\S)|'([^']*)'(?!\S)|(\([^()]*\)(?!\S)|\{.*|\S+)""")
_GROUPED = re.compile(r'"[^"]*"|\([^()]*\)|\s\{.*|\s#.*')  # NetworkX puts a dict after each edge.
_DECIMAL_COMMA = re.compile(r"[^\s,]+ +[^\s,]+ +-?\d+,\d+")  # in a third column
_SPACED_INTEGERS = re.compile(r"\d+( +\d+)+")  # such as counts above a list with tabs
_ALIGNED = re.compile(r"[^\t]+\t+[^\t]+")
_SPECIAL = re.compile("[\"'({]")

Cells = list[list[str]]


class Row(NamedTuple):
    """A line's number and its fields."""

    line: int
    fields: list[str]


def delimiter_of(text: Text) -> str:
    """Choose among a tab, a semicolon, a comma and a bar. Failing those, spaces part the fields."""
    lines = [_GROUPED.sub("_", line) for _, line in text.sample(COMMENTS) if line.strip(",; \t")]
    with_comma = [line for line in lines if "," in line]
    if with_comma and all(map(_DECIMAL_COMMA.fullmatch, with_comma)):
        return " "
    have_two_words = all(len(line.split()) == 2 for line in lines)
    for mark in "\t;,|":
        # People mix tabs with spaces, and put them after commas.
        pattern = re.compile(r"[^,;\s] *\t\s*[^,;\s]" if mark == "\t" else re.escape(mark))
        marked = [bool(pattern.search(line)) for line in lines]
        if not any(marked[: TITLE_ROWS + 1]) or (have_two_words and not all(marked[1:] or marked)):
            continue
        table = marked[marked.index(True) :]
        if all(table) if mark == "\t" else 3 * sum(table) > 2 * len(table):
            is_aligned = mark == "\t" and all(_ALIGNED.fullmatch(x) for x in lines if mark in x)
            return TABS if is_aligned else mark
    return " "


def are_pairs(text: Text) -> bool:
    """Say whether the first lines all hold two integers."""
    lines = text.sample(COMMENTS)
    return bool(lines) and all(re.fullmatch(r"\d+[\s,;]+\d+", line) for _, line in lines)


def rows_of(text: Text, lines: Iterable[Line], delimiter: str) -> Iterator[Row]:
    """Split the lines, and drop comments and rows with nothing in them."""
    for number, line in without_comments(lines, COMMENTS):
        if fields := split(text, number, line, delimiter):
            yield Row(number, fields)


def split(
    text: Text, number: int, line: str, delimiter: str = " ", keeps_empty: bool = False
) -> list[str]:
    """Split one line, heeding quotes. Empty fields at its end are dropped, unless they are kept."""
    if delimiter == " " or _SPACED_INTEGERS.fullmatch(line):
        return _words(text, number, line) if line.strip(",; \t") else []
    if '"' not in line:
        fields = line.split(delimiter[0])
    else:
        try:
            fields = next(csv.reader([line + "\n"], delimiter=delimiter[0], skipinitialspace=True))
        except csv.Error as error:
            raise text.error(number, str(error)) from None
        if "\n" in fields[-1]:
            raise text.error(number, "a quote is not closed on its line")
    fields = list(map(str.strip, fields))
    while fields and not fields[-1] and not keeps_empty:
        fields.pop()
    return list(filter(None, fields)) if delimiter == TABS else fields


def _words(text: Text, number: int, line: str) -> list[str]:
    if not _SPECIAL.search(line):
        return line.split()
    found = _FIELD.findall(line)
    if any(bare.startswith('"') for *_, bare in found):
        raise text.error(number, "a quote is not closed on its line")
    return [double.replace('""', '"') or single or bare for double, single, bare in found]
