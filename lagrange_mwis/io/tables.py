"""Rows of fields, as edge lists and weight files have them."""

import csv
import re
from collections.abc import Hashable, Iterable

from lagrange_mwis.io.text import Text

Row = tuple[int, list[str]]  # a line's number and its fields

_COMMENTS = "#%"
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_QUOTED = re.compile(r'"[^"]*"|\{.*')  # NetworkX puts a dict after each edge.


def rows_of(text: Text) -> list[Row]:
    """Split each line at the file's delimiter: a tab, a semicolon, a comma, or else spaces."""
    lines = [(number, line) for number, line in text.content(_COMMENTS) if line.strip(",; \t")]
    sample = [_QUOTED.sub("", line) for _, line in lines[:100]]
    delimiter = next((mark for mark in "\t;," if all(mark in line for line in sample)), " ")
    return [(number, split(text, number, line, delimiter)) for number, line in lines]


def split(text: Text, number: int, line: str, delimiter: str = " ") -> list[str]:
    """Split one line, heeding double quotes."""
    if '"' not in line and delimiter == " ":
        return line.split()
    if delimiter == " ":
        line = line.replace("\t", " ")
    try:
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise text.error(number, str(error)) from None
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def is_integer(token: str) -> bool:
    """Say whether a token is an integer as Python would print it; 007 is a name."""
    return _INTEGER.fullmatch(token) is not None


def as_labels(tokens: Iterable[str]) -> dict[str, Hashable]:
    """Map the distinct tokens to labels: integers in increasing order, if they all are integers."""
    distinct = dict.fromkeys(tokens)
    if all(map(is_integer, distinct)):
        return {token: int(token) for token in sorted(distinct, key=int)}
    return {token: token for token in distinct}
