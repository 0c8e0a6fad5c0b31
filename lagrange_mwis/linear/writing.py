"""An integer program as an LP or MPS file, in the dialect that all common solvers read alike."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from lagrange_mwis.linear.program import Names, Program, Rows, entries

_WORDS_IN_A_LINE = 5  # Some readers take at most 560 characters.


def lp_lines(program: Program, names: Names, objective_scale: float) -> Iterator[str]:
    """Write CPLEX's LP format. A row with two sides becomes two, which end in "lo" and "up"."""
    variables, is_binary = names.variables, program.binary()

    def terms(pairs: Iterable[tuple[int, float]]) -> list[str]:
        written = [f"{_number(value, sign='+')} {variables[j]}" for j, value in pairs]
        return written or [f"0 {variables[0]}"]

    yield from _scale_note("\\", objective_scale)
    yield "Maximize"
    yield from _wrapped(["obj:", *terms(enumerate(program.costs.tolist()))])
    yield "Subject To"
    rows, row_names = _limiting_rows(program.rows, names.constraints)
    for name, pairs, lower, upper in zip(row_names, entries(rows.matrix), *rows[1:], strict=True):
        for ending, relation, side in _relations(lower, upper):
            yield from _wrapped([f"{name}{ending}:", *terms(pairs), f"{relation} {_number(side)}"])
    if not is_binary.all():
        yield "Bounds"
        for j in np.flatnonzero(~is_binary):
            lower, upper = program.box()[:, j]
            yield f" {_number(lower)} <= {variables[j]} <= {_number(upper).replace('inf', '+inf')}"
    if len(general := np.flatnonzero(program.integrality() & ~is_binary)):
        yield "Generals"
        yield from _wrapped([variables[j] for j in general])
    yield "Binaries"
    yield from _wrapped([variables[j] for j in np.flatnonzero(is_binary)])
    yield "End"


def mps_lines(program: Program, names: Names, objective_scale: float) -> Iterator[str]:
    """Write free MPS, which minimises the negated weights.

    The format has no way to maximise. CBC ignores the extension OBJSENSE, and GLPK refuses it.
    """
    (matrix, lower, upper), row_names = _limiting_rows(program.rows, names.constraints)
    has_upper, is_binary = np.isfinite(upper), program.binary()
    is_general = program.integrality() & ~is_binary
    kinds = np.select([lower == upper, has_upper], ["E", "L"], "G")

    yield from _scale_note("*", -objective_scale)
    yield from ("NAME model FREE", "ROWS", " N obj")  # Without FREE, CBC guesses line by line.
    yield from (f" {kind} {name}" for kind, name in zip(kinds, row_names, strict=True))
    yield "COLUMNS"
    columns = names.variables, program.costs.tolist(), entries(matrix.T.tocsr())
    for name, cost, pairs, general in zip(*columns, is_general, strict=True):
        if general:
            yield " marker 'MARKER' 'INTORG'"
        yield f" {name} obj {_number(-cost)}"
        yield from (f" {name} {row_names[i]} {_number(value)}" for i, value in pairs)
        if general:
            yield " marker 'MARKER' 'INTEND'"
    yield "RHS"
    sides = np.where(has_upper, upper, lower).tolist()
    yield from (f" rhs {name} {_number(b)}" for name, b in zip(row_names, sides, strict=True))
    if len(ranged := np.flatnonzero((kinds == "L") & np.isfinite(lower))):
        yield "RANGES"
        yield from (f" range {row_names[i]} {_number(upper[i] - lower[i])}" for i in ranged)
    yield "BOUNDS"
    for name, binary, least, most in zip(names.variables, is_binary, *program.box(), strict=True):
        if binary:
            yield f" BV bound {name}"
            continue
        yield f" LO bound {name} {_number(least)}" if least > -math.inf else f" MI bound {name}"
        yield f" UP bound {name} {_number(most)}" if most < math.inf else f" PL bound {name}"
    yield "ENDATA"


WRITERS = {".lp": lp_lines, ".mps": mps_lines}


def _scale_note(comment: str, factor: float) -> list[str]:
    return [] if factor == 1 else [f"{comment} Multiply the objective by {factor!r}."]


def _limiting_rows(rows: Rows, names: list[str]) -> tuple[Rows, list[str]]:
    """Leave out the rows without a side. If none remains, give GLPK the one that it insists on."""
    kept = np.flatnonzero(np.isfinite(rows.lower) | np.isfinite(rows.upper))
    if not len(kept):
        return Rows.single({}, rows.matrix.shape[1], -math.inf, 1), ["c_none"]
    return rows.select(kept), [names[i] for i in kept]


def _relations(lower: float, upper: float) -> list[tuple[str, str, float]]:
    if lower == upper:
        return [("", "=", upper)]
    if math.isinf(lower):
        return [("", "<=", upper)]
    if math.isinf(upper):
        return [("", ">=", lower)]
    return [("lo", ">=", lower), ("up", "<=", upper)]


def _wrapped(words: list[str]) -> Iterator[str]:
    for start in range(0, len(words), _WORDS_IN_A_LINE):
        yield " " + " ".join(words[start : start + _WORDS_IN_A_LINE])


def _number(value: float, sign: str = "") -> str:
    """Give the fewest digits that are read back as the same float."""
    return format(float(value) + 0.0, sign).removesuffix(".0")
