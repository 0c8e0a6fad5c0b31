"""LP and MPS files that hold a set packing or a vertex cover problem. HiGHS parses them."""

import re
import tempfile
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.graphs.weights import exact_value
from lagrange_mwis.io.model_text import ModelText, of_lp, of_mps
from lagrange_mwis.io.penalties import refusal, without_penalties
from lagrange_mwis.io.text import Text

if TYPE_CHECKING:
    from lagrange_mwis.kernels.arrays import BoolArray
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
    written = of_mps(text) if is_mps(text) else of_lp(text)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, f"model{suffix}")).write_text(written.linear, "utf-8")
        model: ModelFile = backend("highs").read(path)
    names = [list(map(written.name, aliases)) for aliases in (model.variables, model.constraints)]
    model = _without_constants(text, model._replace(variables=names[0], constraints=names[1]))
    scale = float(found[1]) if (found := _SCALE.match(text.data)) else 1
    rewards_nothing = not written.products and (model.costs >= 0).all() and model.costs.any()
    is_cover = not model.maximises and scale > 0 and bool(rewards_nothing)
    if is_cover and not _needs_variables(model):
        name = model.variables[int((model.costs > 0).argmax())]
        raise refusal(f"it minimises, and variable {name!r} has a positive cost")
    conflicts = _cover_rows(model) if is_cover else _conflict_rows(model)
    is_limited = np.bincount(conflicts.indices, minlength=len(model.variables)) > 0
    _require_binary(model, is_limited | is_cover)
    # Our own files state a scale, which is negative if they minimise the negated weights.
    factor = abs(scale) if model.maximises or is_cover else -abs(scale)
    graph = replace(Graph.from_sets(conflicts), labels=tuple(model.variables))
    graph = graph.with_weights(model.costs * factor + 0.0)
    if written.products:
        graph = _penalised(graph, written, factor)
    text.record(
        weights="the objective" + ", negated" * (factor < 0),
        problem="vertex-cover" if is_cover else None,
    )
    return replace(graph, labels=_labels(model.variables))


def is_mps(text: Text) -> bool:
    """Say whether it begins as an MPS file does."""
    words = [line.upper().split() for _, line in text.sample("*")[:8]]
    return ["ROWS"] in words and words[0][0] in ("NAME", "ROWS", "OBJSENSE", "OBJNAME")


def _without_constants(text: Text, model: "ModelFile") -> "ModelFile":
    """Drop the fixed variables that Pyomo, PuLP and Gurobi add, with the rows that fix them."""
    matrix, lower, upper = model.rows
    is_single = (np.diff(matrix.indptr) == 1) & (lower == upper)
    singles = matrix.indices[matrix.indptr[:-1][is_single]]
    values = np.where(model.lower == model.upper, model.lower, np.nan)
    fixed = lower[is_single] / matrix.data[matrix.indptr[:-1][is_single]]
    values[singles] = fixed
    is_used = np.bincount(matrix[~is_single].indices, minlength=len(values)) > 0
    is_constant = (model.lower <= values) & (values <= model.upper) & ~is_used
    is_constant[singles[values[singles] != fixed]] = False
    if model.has_other_terms or (model.costs * values)[is_constant].any():
        raise refusal("its objective has a constant; remove that")
    for v in np.flatnonzero(is_constant):
        text.note(f"Ignored the fixed variable {model.variables[v]!r}.")
    is_single[is_single] = is_constant[singles]
    rows, columns = np.flatnonzero(~is_single), np.flatnonzero(~is_constant)
    return model._replace(
        variables=[model.variables[v] for v in columns],
        constraints=[model.constraints[i] for i in rows],
        rows=type(model.rows)(matrix[rows][:, columns], lower[rows], upper[rows]),
        **{key: getattr(model, key)[columns] for key in ("costs", "lower", "upper", "is_integer")},
    )


def _needs_variables(model: "ModelFile") -> bool:
    """Say whether some row is broken if all variables are 0."""
    return bool(((model.rows.lower > 0) | (model.rows.upper < 0)).any())


def _cover_rows(model: "ModelFile") -> "Matrix":
    """Return as 0 and 1 the rows, which must each ask for at least one of two variables."""
    matrix, lower, upper = model.rows
    for i, name in enumerate(model.constraints):
        values = matrix.data[matrix.indptr[i] : matrix.indptr[i + 1]]
        sign = -1 if len(values) and values[0] < 0 else 1
        least, most = sorted((sign * lower[i], sign * upper[i]))
        if len(values) != 2 or not 0 < least <= min(sign * values) or sign * values.sum() > most:
            raise refusal(f"it minimises, and row {name!r} does not ask for one of two variables")
        values[:] = 1
    return matrix


def _penalised(graph: Graph, written: ModelText, factor: float) -> Graph:
    """Turn the products in the objective into weights and edges."""
    terms = [
        (written.name(u), written.name(v), -exact_value(factor) * q) for u, v, q in written.products
    ]
    if strangers := {name for u, v, _ in terms for name in (u, v)}.difference(graph.labels):
        raise refusal(f"variable {min(strangers)!r} is not binary")
    gains = dict(zip(graph.labels, map(exact_value, graph.weights.tolist()), strict=True))
    ends = labels_of(graph, graph.edges().ravel())
    weights, edges = without_penalties(gains, terms, zip(ends[::2], ends[1::2], strict=True))
    return replace(graph.with_edges(edges), known_cliques=graph.known_cliques).with_weights(weights)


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
            raise refusal(f"row {name!r} does not say that at most one of its variables is 1")
        values[:] = is_conflict
    matrix.eliminate_zeros()
    return matrix


def _require_binary(model: "ModelFile", is_limited: "BoolArray") -> None:
    """Refuse other variables. An integer will do if a row keeps it below 2."""
    fits = (model.lower == 0) & (model.upper >= 1) & ((model.upper < 2) | is_limited)
    if not (is_binary := fits & model.is_integer).all():
        raise refusal(f"variable {model.variables[is_binary.argmin()]!r} is not binary")


def _labels(names: list[str]) -> Sequence[Hashable]:
    """Undo the names x_LABEL that our own models give."""
    if not all(re.fullmatch(r"x_[A-Za-z0-9]+", name) for name in names):
        return tuple(names)
    texts = [name[2:] for name in names]
    are_integers = all(re.fullmatch(r"0|[1-9]\d{0,17}", text) for text in texts)
    return tuple(map(int, texts)) if are_integers else tuple(texts)
