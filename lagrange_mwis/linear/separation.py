"""The separators that a caller chose, built-in or their own, behind one call."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from lagrange_mwis.constraints.inequalities import Inequality
from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.graph import Graph, labelled_graph, numbers_by_label
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.cuts import clique, local, odd_cycle, rank, zero_half
from lagrange_mwis.linear.cuts.family import VIOLATION, Cut, Family, as_cuts
from lagrange_mwis.linear.layout import Layout, Variable
from lagrange_mwis.linear.program import Rows, stacked
from lagrange_mwis.linear.side_rows import float_row, row_scale

Separator = Callable[[Graph, dict[Any, float]], Iterable[Cut]]
Separators = str | Separator | Iterable[str | Separator] | None

_FAMILIES = {family.name: family for family in (clique, odd_cycle, rank, zero_half, local)}


class _Point(dict[Any, float]):
    """The vertices' values by label. A model's extra variables can be looked up, but not listed."""

    extras: dict[Any, float]

    def __missing__(self, variable: Any) -> float:
        return self.extras[variable]

    def get(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self or key in self.extras else default


def as_separators(cuts: Separators) -> tuple[Separator, ...]:
    """Check one separator or several. Names may also be joined by commas."""
    if isinstance(cuts, str):
        cuts = [name.strip() for name in cuts.split(",") if name.strip()]
    listed: list[Any] = list(cuts) if isinstance(cuts, Iterable) else [] if cuts is None else [cuts]
    for item in listed:
        if isinstance(item, str) and item not in _FAMILIES:
            raise unknown("family of cuts", item, _FAMILIES)
        if not isinstance(item, str) and not callable(item):
            raise InputError(
                f"A separator is a name or a function of (graph, point), not {item!r}."
            )
    return tuple(_FAMILIES[item] if isinstance(item, str) else item for item in listed)


def require_derivable(separators: tuple[Separator, ...]) -> None:
    """Refuse the cuts that a certificate cannot derive."""
    if others := [name_of(family) for family in separators if family not in (clique, odd_cycle)]:
        raise InputError(
            f"The method branch-and-cut cannot write a certificate with the cuts {others[0]!r}. It "
            'can derive "clique" and "odd-cycle".'
        )


def separate(
    separators: tuple[Separator, ...],
    graph: Graph,
    point: AnyArray,
    spend: Callable[[int], None] | None = None,
    counts: dict[str, int] | None = None,
    extras: Sequence[Variable] = (),
) -> Rows:
    """Return the violated cuts of the first separator that finds any, and count them by name.

    In the point and in the cuts, the `extras` follow the vertices.
    """
    rows = Rows.none(len(point))
    for separator in separators:
        if isinstance(separator, Family):
            rows = separator.rows(graph, point[: graph.n], spend)
            rows = rows.widened(len(point)) if extras else rows
        else:
            rows = _ask(separator, graph, point, extras)
        if rows.size:
            if counts is not None:
                counts[name_of(separator)] = counts.get(name_of(separator), 0) + rows.size
            break
    return rows


def name_of(function: Callable[..., Any]) -> str:
    """Name a family of cuts, or a caller's function."""
    name = getattr(function, "name", None) or getattr(function, "__name__", None)
    return str(name or type(function).__name__)


def separate_in(
    layout: Layout,
    separators: tuple[Separator, ...],
    graph: Graph,
    values: AnyArray,
    counts: dict[str, int] | None = None,
) -> tuple[Rows, list[Cut]]:
    """Separate a point of a formulation. Returns the cuts on its variables, and in labels."""
    extras = list(layout.values(values).values())
    point = np.append(layout.by_vertex(values).clip(0, 1) + 0.0, extras)
    rows = separate(separators, graph, point, counts=counts, extras=layout.extras)
    return layout.on_variables(rows), cuts_named([*graph.labels, *layout.extras], rows)


def cuts_named(names: Sequence[Hashable], rows: Rows) -> list[Cut]:
    """Present rows a x <= b with these names for their columns."""
    return as_cuts(labelled_graph(np.empty((0, 2), np.int64), names), rows)


def _ask(separator: Separator, graph: Graph, point: AnyArray, extras: Sequence[Variable]) -> Rows:
    shown = _Point(zip(graph.labels, point[: graph.n].tolist(), strict=True))
    shown.extras = dict(zip(extras, point[graph.n :].tolist(), strict=True))
    answer, rows = separator(graph, shown), [Rows.none(len(point))]
    number = numbers_by_label(graph) | {y: graph.n + i for i, y in enumerate(extras)}
    for cut in [answer] if isinstance(answer, Cut) else answer or ():
        if not isinstance(cut, tuple) or len(cut) != 2:
            raise InputError(f"A separator must return Cut(coefficients, upper)s, not {cut!r}.")
        inequality = Inequality.of(number, cut[0], None, cut[1], is_cut=True)
        row = float_row(inequality, len(point), row_scale(inequality, 2**-4, 2**6))
        if row.matrix @ point > row.upper + VIOLATION:
            rows.append(row)
    return stacked(rows)
