"""The fast way through a large file: a kernel reads each line that holds only integers.

A reader takes from a block the lines that it finds in order. It parses the rest one by one, so that
every rule and every message is in its slow path alone.
"""

import io
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.kernels.jit import deferred_kernel, inlined

_BLOCK_BYTES = 2**20
_SPACE, _TAB, _NEWLINE, _ZERO, _NINE = b" \t\n09"
_LOWER_CASE = 0x20  # This bit makes a letter lower case, and leaves # and % as they are.
_DIGITS = 18


class Block(NamedTuple):
    """Consecutive lines of a file."""

    first: int  # the number of the first line
    data: bytes
    marks: AnyArray  # a line's first character in lower case, or 0 if that is a digit or missing
    counts: Int64Array  # of the integers after the mark, or -1 if the line holds anything else
    starts: Int64Array  # where they begin in `values`
    values: Int64Array

    def marked(self, characters: str) -> BoolArray:
        """Flag the lines with one of these marks. A space stands for none."""
        table = np.zeros(256, np.bool_)
        table[list(characters.replace(" ", "\0").encode())] = True
        return np.asarray(table[self.marks])

    def column(self, lines: AnyArray, place: int) -> Int64Array:
        """Return one integer from each of these lines."""
        return np.asarray(self.values[self.starts[lines] + place])

    def rest(self, taken: BoolArray) -> Iterator[tuple[int, str]]:
        """Yield the number and text of each line that is neither taken nor empty."""
        left = np.flatnonzero(~taken & ((self.counts != 0) | (self.marks != 0)))
        lines = self.data.decode().split("\n") if len(left) else []
        return ((self.first + place, lines[place]) for place in left.tolist())


def blocks(data: bytes, after: int, delimiter: str) -> Iterator[Block]:
    """Scan the lines after the one with this number. Each line must end in a line feed."""
    stream, first = io.BytesIO(data), after + 1
    for _ in range(after):
        stream.readline()
    while chunk := stream.read(_BLOCK_BYTES) + stream.readline():
        lines = chunk.count(b"\n")
        marks, (counts, starts) = np.zeros(lines, np.uint8), np.empty((2, lines), np.int64)
        values = np.empty(len(chunk) // 2 + 1, np.int64)
        used = _scan(
            np.frombuffer(chunk, np.uint8), ord(delimiter[0]), marks, counts, starts, values
        )
        yield Block(first, chunk, marks, counts, starts, values[:used])
        first += lines


@deferred_kernel(lambda data, *_: len(data) <= 50_000)
def _scan(
    data: AnyArray,
    delimiter: int,
    marks: AnyArray,
    counts: Int64Array,
    starts: Int64Array,
    values: Int64Array,
) -> int:
    at = used = 0
    for line in range(len(marks)):
        starts[line] = used
        at, is_plain = _past_blanks(data, at, delimiter), True
        if data[at] != _NEWLINE and not _ZERO <= data[at] <= _NINE:
            marks[line] = data[at] | _LOWER_CASE
            is_plain = data[at + 1] == _SPACE or data[at + 1] == _TAB
            at = _past_blanks(data, at + 1, delimiter)
        while is_plain and data[at] != _NEWLINE:
            begin, value = at, 0
            while _ZERO <= data[at] <= _NINE:
                value, at = 10 * value + data[at] - _ZERO, at + 1
            is_plain = at == begin + 1 or (begin < at <= begin + _DIGITS and data[begin] != _ZERO)
            values[used], used = value, used + 1
            at = _past_blanks(data, at, delimiter)
            if delimiter != _SPACE and data[at] != _NEWLINE:
                is_plain = is_plain and data[at] == delimiter
                at = _past_blanks(data, at + 1, delimiter)
        if is_plain:
            counts[line] = used - starts[line]
        else:
            counts[line], used = -1, starts[line]
        while data[at] != _NEWLINE:
            at += 1
        at += 1
    return used


@inlined
def _past_blanks(data: AnyArray, at: int, delimiter: int) -> int:
    while data[at] == _SPACE or (data[at] == _TAB and delimiter != _TAB):
        at += 1
    return at
