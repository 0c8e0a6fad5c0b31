"""LP and MPS files that hold a set packing problem. HiGHS parses them."""

import re
import tempfile
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.text import Text

if TYPE_CHECKING:
    from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
    from lagrange_mwis.linear.backends.interface import ModelFile
    from lagrange_mwis.linear.program import Matrix

SUFFIXES = (".lp", ".mps")

_SENSE = re.compile(r"(max|min)(imi[sz]e|imum)?\b", re.IGNORECASE)
_SECTION = rb"(?im)^\s*(subject\s+to|such\s+that|s\.?t\.?|bounds?|bin|binary|binaries)(\s|$)"
_SCALE = re.compile(rb"[\\*] Multiply the objective by (-?\d+(?:\.\d+)?(?:e[-+]\d+)?)\.\r?\n")


def recognises(text: Text) -> bool:
    """Say whether it has the sections of either format."""
    first = next(text.content("\\"), (0, ""))[1]
    return is_mps(text) or bool(_SENSE.match(first) and re.search(_SECTION, text.data))


def parse(text: Text) -> Graph:
    """Read the conflicts among the variables, whose weights are those of the objective."""
    from lagrange_mwis.linear.backends import backend  # It loads SciPy and HiGHS.

    suffix, last_word = (".mps", "ENDATA") if is_mps(text) else (".lp", "end")
    if not re.search(rf"(?im)^\s*{last_word}\s*$".encode(), text.data):
        raise text.error(None, f"it has no line {last_word!r}; is it cut short?")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, f"model{suffix}")).write_bytes(text.data)
        model: ModelFile = backend("highs").read(path)
    conflicts = _conflict_rows(model)
    _require_binary(model, np.bincount(conflicts.indices, minlength=len(model.variables)) > 0)
    weights = _weights(model, float(scale[1]) if (scale := _SCALE.match(text.data)) else 1)
    return replace(Graph.from_sets(conflicts, weights), labels=_labels(model.variables))


def is_mps(text: Text) -> bool:
    """Say whether it begins as an MPS file does."""
    words = [line.upper().split() for _, line in text.sample("*")[:6]]
    return ["ROWS"] in words and words[0][0] in ("NAME", "ROWS", "OBJSENSE")


def _refusal(cause: str) -> InputError:
    return InputError(f"this is no set packing problem: {cause}")


def _conflict_rows(model: "ModelFile") -> "Matrix":
    """Return as 0 and 1 the rows that allow any one of their variables, and no two."""
    matrix, lower, upper = model.rows
    for i, name in enumerate(model.constraints):
        values = matrix.data[matrix.indptr[i] : matrix.indptr[i + 1]]
        sign = -1 if len(values) and values[0] < 0 else 1
        sizes, (least, most) = np.sort(sign * values), sorted((sign * lower[i], sign * upper[i]))
        allows_each = lower[i] <= 0 <= upper[i] and ((sizes > 0) & (sizes <= most)).all()
        is_free = least <= sizes.clip(max=0).sum() and sizes.clip(min=0).sum() <= most
        is_conflict = (
            allows_each and (sizes[:2].sum() if len(sizes) > 1 else 2 * sizes.sum()) > most
        )
        if not (is_conflict or is_free):
            raise _refusal(f"row {name!r} does not say that at most one of its variables is 1")
        values[:] = is_conflict
    matrix.eliminate_zeros()
    return matrix


def _require_binary(model: "ModelFile", is_limited: "BoolArray") -> None:
    """Refuse other variables. An integer will do if a row keeps it below 2."""
    fits = (model.lower == 0) & (model.upper >= 1) & ((model.upper < 2) | is_limited)
    if not (is_binary := fits & model.is_integer).all():
        raise _refusal(f"variable {model.variables[is_binary.argmin()]!r} is not binary")


def _weights(model: "ModelFile", scale: float) -> "AnyArray":
    """Undo the scale of our own files, which is negative if they minimise the negated weights."""
    if model.has_other_terms:
        raise _refusal("its objective has a constant or a quadratic term")
    if not model.maximises and scale > 0 and (model.costs > 0).any():
        name = model.variables[int((model.costs > 0).argmax())]
        raise _refusal(f"it minimises, and variable {name!r} has a positive cost")
    return model.costs * (abs(scale) if model.maximises else -abs(scale)) + 0.0


def _labels(names: list[str]) -> Sequence[Hashable]:
    """Undo the names x_LABEL that our own models give."""
    if not all(re.fullmatch(r"x_[A-Za-z0-9]+", name) for name in names):
        return tuple(names)
    texts = [name[2:] for name in names]
    are_integers = all(re.fullmatch(r"0|[1-9]\d{0,17}", text) for text in texts)
    return tuple(map(int, texts)) if are_integers else tuple(texts)
