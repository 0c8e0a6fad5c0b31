"""The lines of a proof, which kernels draft as integers and then spell out as VIPR's text.

Every line is drafted for the independent set problem. The variables of a vertex cover are 1 - x,
and the spelling makes that substitution: the multipliers stay, and each inequality turns round.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array, record_type
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import seek

AT_MOST, AT_LEAST = 1, -1
SUMMED, ROUNDED, UNSPLIT, GIVEN = range(4)  # the reasons; the last is for a constraint
KEPT = -1  # the last use of a row that any later one may use

# A draft is these fields, then each term as a row and a multiplier, and then each coefficient as
# a vertex and a number. All multipliers are divided by the one denominator.
REASON, SENSE, RIGHT, DENOMINATOR, LAST_USE, TERMS, COEFFICIENTS, FIELDS = range(8)

BYTES_PER_NUMBER = 32  # the most text that one number of a draft turns into, on average
_REASON_WORDS = np.frombuffer(b" { lin { rnd { uns", np.uint8).reshape(3, 6)
_SPACE, _MINUS, _SLASH, _ZERO, _CLOSE, _NEWLINE, _LESS, _GREATER = b" -/0}\nLG"
_BATCH = 2**17  # numbers, after which the drafts are spelled out
_STATE = record_type("size", "start", "next_row", align=True)


class EdgeRows(NamedTuple):
    """The row of the edge from u up to v is shifts[u] plus the place of that arc in `indices`."""

    indptr: Int64Array
    indices: Int32Array
    shifts: Int64Array


class Lines(NamedTuple):
    """Drafts of lines about one part of the graph, in that part's own vertex numbers."""

    numbers: Int64Array
    state: AnyArray  # how many numbers there are, where the open draft starts, and its row
    variables: Int64Array  # by vertex, in increasing order
    edges: EdgeRows  # by variable


def new_lines(variables: Int64Array, edges: EdgeRows, next_row: int, reserve: int) -> Lines:
    """Make room for a batch, and for so many more numbers between two calls of `is_full`."""
    state = np.array([(0, 0, next_row)], _STATE)
    return Lines(np.empty(_BATCH + reserve, np.int64), state, variables, edges)


@inlined
def is_full(lines: Lines) -> bool:
    """Say whether the drafts must be spelled out before any more are begun."""
    return bool(lines.state[0]["size"] >= _BATCH)


@inlined
def lower_bound_row(lines: Lines, v: int) -> int:
    """Return the row x[v] >= 0."""
    return int(2 * lines.variables[v])


@inlined
def upper_bound_row(lines: Lines, v: int) -> int:
    """Return the row x[v] <= 1."""
    return int(2 * lines.variables[v] + 1)


@inlined
def edge_row(lines: Lines, u: int, v: int) -> int:
    """Return the row x[u] + x[v] <= 1."""
    indptr, indices, shifts = lines.edges
    low, high = lines.variables[min(u, v)], lines.variables[max(u, v)]
    return int(shifts[low] + seek(indices, indptr[low], indptr[low + 1], high))


@inlined
def begin(lines: Lines) -> None:
    """Open a draft. All its terms must come before its coefficients."""
    state = lines.state[0]
    state["start"] = start = state["size"]
    state["size"] += FIELDS
    lines.numbers[start + TERMS] = lines.numbers[start + COEFFICIENTS] = 0


@inlined
def add_term(lines: Lines, row: int, multiplier: int) -> None:
    """Add a multiple of a row to the reason."""
    _add_pair(lines, TERMS, row, multiplier)


@inlined
def add_coefficient(lines: Lines, v: int, coefficient: int) -> None:
    """Add a vertex to the left side."""
    _add_pair(lines, COEFFICIENTS, v, coefficient)


@inlined
def _add_pair(lines: Lines, field: int, index: int, value: int) -> None:
    state = lines.state[0]
    lines.numbers[state["size"]], lines.numbers[state["size"] + 1] = index, value
    lines.numbers[state["start"] + field] += 1
    state["size"] += 2


@inlined
def end(lines: Lines, reason: int, right: int, denominator: int, last_use: int) -> int:
    """Close the draft as an inequality with this right side at most, and return its row."""
    state = lines.state[0]
    draft = lines.numbers[state["start"] :]
    draft[REASON], draft[SENSE], draft[RIGHT] = reason, AT_MOST, right
    draft[DENOMINATOR], draft[LAST_USE] = denominator, last_use
    state["next_row"] += 1
    return int(state["next_row"] - 1)


class Spelling(NamedTuple):
    """The memory of `spell`."""

    text: AnyArray
    slots: Int64Array  # a hash table of the terms of one line, all 0 between lines


def new_spelling(numbers: int) -> Spelling:
    """Make room for the text of drafts that have so many numbers."""
    slots = np.zeros(1 << numbers.bit_length() + 1, np.int64)
    return Spelling(np.empty(BYTES_PER_NUMBER * numbers, np.uint8), slots)


@kernel
def spell(
    numbers: Int64Array, next_row: int, variables: Int64Array, is_cover: bool, spelling: Spelling
) -> int:
    """Write the drafts that end before this row as text, and return its length."""
    text, row, start, size = spelling.text, next_row, 0, 0
    while start < len(numbers):
        start += FIELDS + 2 * (numbers[start + TERMS] + numbers[start + COEFFICIENTS])
        row -= 1
    start = 0
    while start < len(numbers):
        draft = numbers[start:]
        middle = FIELDS + 2 * draft[TERMS]
        length = middle + 2 * draft[COEFFICIENTS]
        size = _integer(text, size, row)
        size = _inequality(text, size, draft, draft[middle:length], variables, is_cover)
        if draft[REASON] != GIVEN:
            size = _reason(spelling, size, draft, draft[FIELDS:middle])
        text[size] = _NEWLINE
        start, row, size = start + length, row + 1, size + 1
    return size


@inlined
def _inequality(
    text: AnyArray,
    size: int,
    draft: Int64Array,
    left: Int64Array,
    variables: Int64Array,
    is_cover: bool,
) -> int:
    right = draft[RIGHT]
    if is_cover:
        right = -right
        for i in range(1, len(left), 2):
            right += left[i]
    text[size], text[size + 1] = _SPACE, _LESS if (draft[SENSE] > 0) != is_cover else _GREATER
    size = _after(text, size + 2, _SPACE, right)
    size = _after(text, size, _SPACE, len(left) // 2)
    for i in range(len(left)):
        size = _after(text, size, _SPACE, left[i] if i & 1 else variables[left[i]])
    return size


@inlined
def _reason(spelling: Spelling, size: int, draft: Int64Array, terms: Int64Array) -> int:
    text, denominator, count = spelling.text, draft[DENOMINATOR], len(terms) // 2
    for letter in _REASON_WORDS[draft[REASON]]:
        text[size] = letter
        size += 1
    if draft[REASON] == SUMMED or draft[REASON] == ROUNDED:  # Numba 0.62 crashes on `in` here.
        count = _merge(terms, spelling.slots)
        size = _after(text, size, _SPACE, count)
    for i in range(0, 2 * count, 2):
        # VIPR's checker misjudges a fraction that is not in lowest terms.
        common = 1 if denominator == 1 else _gcd(abs(terms[i + 1]), denominator)
        size = _after(text, size, _SPACE, terms[i])
        size = _after(text, size, _SPACE, terms[i + 1] // common if common > 1 else terms[i + 1])
        if common != denominator:
            size = _after(text, size, _SLASH, denominator // common if common > 1 else denominator)
    text[size], text[size + 1] = _SPACE, _CLOSE
    return _after(text, size + 2, _SPACE, draft[LAST_USE])


@inlined
def _merge(terms: Int64Array, slots: Int64Array) -> int:
    """Add up the terms that share a row, and drop those of 0. Returns the number left in front."""
    mask, size = 1, 0
    while mask < len(terms):
        mask = 2 * mask + 1
    for i in range(0, len(terms), 2):
        row, multiplier = terms[i], terms[i + 1]
        slot = row * 40503 >> 8 & mask
        while slots[slot] and terms[slots[slot] - 1] != row:
            slot = slot + 1 & mask
        if slots[slot]:
            terms[slots[slot]] += multiplier
        elif multiplier:
            terms[size], terms[size + 1], slots[slot] = row, multiplier, size + 1
            size += 2
    for slot in range(mask + 1):
        slots[slot] = 0
    return size // 2


@inlined
def _gcd(a: int, b: int) -> int:
    while a > 1:
        a, b = b % a, a
    return 1 if a else b


@inlined
def _after(text: AnyArray, size: int, separator: int, value: int) -> int:
    text[size] = separator
    return _integer(text, size + 1, value)


@inlined
def _integer(text: AnyArray, size: int, value: int) -> int:
    """Write an integer at text[size:], and return the new size."""
    text[size] = _MINUS
    size += value < 0
    rest, ten, digits, power = np.uint64(abs(value)), np.uint64(10), 1, np.uint64(10)
    while power <= rest:
        digits, power = digits + 1, power * ten
    for place in range(size + digits - 1, size - 1, -1):
        text[place], rest = np.uint64(_ZERO) + rest % ten, rest // ten
    return size + digits
