"""The CSV file of a comparison: a row for each run, appended when the run ends."""

import csv
import io
import json
import math
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from lagrange_mwis.driver.interrupts import uninterrupted
from lagrange_mwis.errors import InputError
from lagrange_mwis.io.text import Text
from lagrange_mwis.storage import is_compressed, is_stream, load, require_writable, save
from lagrange_mwis.study.table import Row
from lagrange_mwis.tabulation import as_cell, from_cell

FORMAT_VERSION = 2
_SINCE_VERSION_2 = ("root_bound", "processor_seconds")


def _number(cell: str) -> int | float | None:
    if not cell:
        return None
    if cell.removeprefix("-").isdecimal():
        return int(cell)
    if math.isnan(value := float(cell)):
        raise ValueError
    return value


_READERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("graph", "method"), from_cell),
    "seed": int,
    "status": str,
    **dict.fromkeys(("weight", "bound", "nodes", "seconds", "tolerance"), _number),
    **dict.fromkeys(("n", "m"), int),
    "problem": str,
    "time_limit": _number,
    "n_jobs": int,
    **dict.fromkeys(("note", "options"), from_cell),
    "stats": json.loads,
    **dict.fromkeys(("graph_id", "date", "versions", "hardware"), from_cell),
    **dict.fromkeys(_SINCE_VERSION_2, _number),
}
COLUMNS = tuple(_READERS)
_HEADING = [*COLUMNS, "format_version"]
_FIRST_HEADING = [name for name in _HEADING if name not in _SINCE_VERSION_2]


def read_records(path: Path) -> list[Row]:
    """Read the rows, less a last one that a crash cut short."""
    text = Text.of(str(path), saved := load(path))
    reader = csv.reader(io.StringIO(text.data.decode()))
    try:
        lines = [(reader.line_num, cells) for cells in reader if any(map(str.strip, cells))]
    except csv.Error as error:
        raise text.error(reader.line_num, str(error)) from None
    if not lines:
        return []
    (number, heading), *body = lines
    version = dict(zip(heading, body[0][1], strict=False)).get(_HEADING[-1], "") if body else ""
    if version:
        text.require_version(body[0][0], version, FORMAT_VERSION)
    if heading not in (_HEADING, _FIRST_HEADING):
        raise text.unexpected(
            number, f'the columns that compare writes, "{",".join(COLUMNS[:4])},..."'
        )
    if body and not saved.endswith(b"\n") and body[-1][1][len(heading) - 1 :] in ([], [""]):
        body.pop()
    return [_parsed(text, heading, *line) for line in body]


class Records:
    """A file that is open for more rows. One of an earlier version is rewritten in this one."""

    def __init__(self, path: Path) -> None:
        require_writable(path)
        if is_stream(path) or is_compressed(path):
            raise InputError(f"{path}: a comparison is appended to, so it needs a plain file.")
        self._path, self.rows = path, read_records(path) if path.exists() else []
        lines = [_line(_HEADING), *map(_spelled, self.rows)]
        if not path.exists() or path.read_bytes() != "\n".join([*lines, ""]).encode():
            save(path, lines)

    def append(self, row: Row) -> None:
        """Add a row, and see that it reaches the disk."""
        try:
            with uninterrupted(), self._path.open("ab") as file:
                file.write(f"{_spelled(row)}\n".encode(errors="backslashreplace"))
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written ({error.strerror})") from None


def _parsed(text: Text, heading: list[str], line: int, cells: list[str]) -> Row:
    if len(cells) != len(heading):
        raise text.unexpected(line, f"{len(heading)} columns")
    row: Row = dict.fromkeys(COLUMNS)
    for name, cell in zip(heading[:-1], cells, strict=False):
        try:
            row[name] = _READERS[name](cell)
        except ValueError:
            raise text.error(line, f"{cell[:40]!r} is no value for the column {name}") from None
    return row


def _spelled(row: Row) -> str:
    cells = (json.dumps(row[name]) if name == "stats" else row[name] for name in COLUMNS)
    return _line([*(as_cell(c) if isinstance(c, str) else c for c in cells), FORMAT_VERSION])


def _line(cells: Iterable[object]) -> str:
    csv.writer(line := io.StringIO()).writerow(cells)
    return line.getvalue().removesuffix("\r\n")
