"""A model for people and for files: safe names, and its first rows in words."""

import math
import re
from collections.abc import Hashable, Iterable, Sequence

from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Program

_TERMS_SHOWN, _ROWS_SHOWN = 8, 8
_SAFE = re.compile(r"[A-Za-z0-9]{1,40}")


def variable_names(layout: Layout, labels: Sequence[Hashable]) -> list[str]:
    """Name the variables x_V, or x_U_V for the vertex V under the representative U.

    V is the vertex's label if all labels are short, alphanumeric and distinct, and else its number.
    """
    texts = list(map(str, labels))
    if len(set(texts)) < len(texts) or not all(map(_SAFE.fullmatch, texts)):
        texts = list(map(str, range(len(labels))))
    extras = [variable.name for variable in layout.extras]
    if layout.representative is None:
        return [f"x_{texts[v]}" for v in layout.vertex.tolist()] + extras
    pairs = zip(layout.representative.tolist(), layout.vertex.tolist(), strict=True)
    names = [f"x_{texts[u]}" if u == v else f"x_{texts[u]}_{texts[v]}" for u, v in pairs]
    return names + extras


def constraint_names(kinds: dict[str, int]) -> list[str]:
    """Name each row by its kind and its number within that."""
    return [f"c_{kind}_{i}" for kind, count in kinds.items() for i in range(count)]


def outline(program: Program, variables: list[str], kinds: dict[str, int]) -> list[tuple[str, str]]:
    """Return (heading, formula) pairs: the objective, and the first rows of each kind."""
    lines, first = [("maximise", _sum(range(len(variables)), program.costs, variables))], 0
    matrix, lower, upper = program.rows
    for kind, count in kinds.items():
        for i, name in enumerate(constraint_names({kind: min(count, _ROWS_SHOWN)}), first):
            span = slice(matrix.indptr[i], matrix.indptr[i + 1])
            formula = _sum(matrix.indices[span], matrix.data[span], variables)
            formula = f"{lower[i]:.15g} <= " * math.isfinite(lower[i]) + formula
            lines.append((name, formula + f" <= {upper[i]:.15g}" * math.isfinite(upper[i])))
        if count > _ROWS_SHOWN:
            lines.append(("...", f"{count - _ROWS_SHOWN:,} more {kind} constraints"))
        first += count
    return lines


def _sum(columns: Iterable[int], values: Iterable[float], names: list[str]) -> str:
    terms: list[str] = []
    for j, value in zip(columns, values, strict=True):
        if len(terms) == _TERMS_SHOWN:
            terms.append("+ ...")
            break
        size = "" if abs(value) == 1 else f"{abs(value):.15g} "
        terms.append(f"{'-' if value < 0 else '+'} {size}{names[j]}")
    return " ".join(terms).removeprefix("+ ") or "0"
