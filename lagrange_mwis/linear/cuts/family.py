"""What all families of cuts share."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

VIOLATION = 1e-5  # A smaller one may be a solver's rounding.
_FIRST_SEEDS = 8


class Cut(NamedTuple):
    """The inequality Σ coefficients[v] x[v] <= upper, which every independent set must meet.

    Attributes
    ----------
    coefficients
        A mapping from labels to numbers. Other vertices have 0.
    upper
        The right side.
    """

    coefficients: Mapping[Any, float]
    upper: float


class Found(NamedTuple):
    """The cuts that a kernel has found, end to end."""

    members: Int32Array
    coefficients: Int32Array
    starts: Int64Array
    uppers: Int64Array
    total: Int64Array  # one number: how many there are
    work: Int64Array  # one counter, in about nanoseconds, for a kernel whose work varies much
    is_done: BoolArray  # by vertex: whether a search from it would only repeat an earlier one


@inlined
def record(found: Found, vertices: Int32Array, upper: int) -> None:
    """Add the cut x(S) <= upper, if there is room for it."""
    count = found.total[0]
    start = found.starts[count]
    if count < len(found.uppers) and start + len(vertices) <= len(found.members):
        for i, v in enumerate(vertices):
            found.members[start + i], found.coefficients[start + i] = v, 1
        found.total[0], found.starts[count + 1] = count + 1, start + len(vertices)
        found.uppers[count] = upper


@inlined
def record_weighted(
    found: Found, vertices: Int32Array, coefficients: Int64Array, upper: int, point: AnyArray
) -> None:
    """Add a cut with these coefficients, if the point violates it and there is room for it."""
    count, value = found.total[0], 0.0
    end = found.starts[count]
    if count == len(found.uppers) or end + len(vertices) > len(found.members):
        return
    for i, v in enumerate(vertices):
        found.members[end], found.coefficients[end] = v, coefficients[i]
        end, value = end + (coefficients[i] > 0), value + coefficients[i] * point[v]
    if value > upper + VIOLATION:
        found.total[0], found.starts[count + 1], found.uppers[count] = count + 1, end, upper


@dataclass(frozen=True, repr=False)
class Family:
    """A built-in separator. Call it with a graph and a point to list each violated `Cut`."""

    name: str
    find: Callable[[Graph, AnyArray, Int64Array, Found], None]  # graph, point, seeds, out

    def __repr__(self) -> str:
        return f"cuts.{self.name.replace('-', '_')}"

    def __call__(self, graph: Any, point: Mapping[Any, float] | Iterable[float]) -> list[Cut]:
        """Separate a point, given by label or in vertex order. Missing labels count as 0."""
        graph = as_graph(graph, None)
        if hasattr(point, "items"):
            point = dict.fromkeys(graph.labels, 0) | dict(point.items())
        try:
            values = graph.with_weights(point).weights.astype(np.float64)
        except InputError as error:
            raise InputError(f"The point must weigh each vertex with a number. {error}") from None
        if not ((values >= -VIOLATION) & (values <= 1 + VIOLATION)).all():
            raise InputError("A fractional point must have values from 0 to 1.")
        return as_cuts(graph, self.rows(graph, values))

    def rows(
        self, graph: Graph, point: AnyArray, spend: Callable[[int], None] | None = None
    ) -> Rows:
        """Return each cut once, for a point by vertex number. `spend` is told the work."""
        seeds, found = np.flatnonzero(point > VIOLATION), _new_found(graph.n)
        self.find(graph, point, seeds[np.argsort(-point[seeds], kind="stable")], found)
        if spend:
            spend(int(found.work[0]))
        return distinct(_as_rows(found))

    def steps(
        self, graph: Graph, point: AnyArray, seeds: Int64Array, work: float
    ) -> Steps[tuple[Rows, int]]:
        """Search from each seed in turn, for about so long. Returns the cuts and that work."""
        found, count, spent = _new_found(graph.n), _FIRST_SEEDS, 0
        while len(seeds) and spent < work:
            self.find(graph, point, seeds[:count], found)
            found.work[0] += 60_000 + 5 * graph.n + 500 * count
            yield (last := int(found.work[0]) - spent)
            seeds, spent = seeds[count:], spent + last
            count = int(count * min(min(SLICE, work - spent) / last, 4)) + 1
            seeds = seeds[~found.is_done[seeds]]
        return _as_rows(found), spent


def _new_found(n: int) -> Found:
    counters = (np.zeros(size, np.int64) for size in (n + 1, n, 1, 1))
    return Found(*np.empty((2, 64 * n), np.int32), *counters, np.zeros(n, np.bool_))  # type: ignore[call-arg]


def _as_rows(found: Found) -> Rows:
    starts, uppers = found.starts[: found.total[0] + 1], found.uppers[: found.total[0]]
    rows = Rows.of_sets(starts, found.members[: starts[-1]].copy(), len(found.uppers), uppers)
    rows.matrix.data[:] = found.coefficients[: starts[-1]]
    return rows


def distinct(rows: Rows) -> Rows:
    """Keep one of all rows with the same coefficients."""
    rows.matrix.sort_indices()
    members, values = rows.matrix.indices, rows.matrix.data
    stretches = (slice(*ends) for ends in pairwise(rows.matrix.indptr.tolist()))
    last = {members[at].tobytes() + values[at].tobytes(): i for i, at in enumerate(stretches)}
    return rows if len(last) == rows.size else rows.select(np.array(list(last.values())))


def as_cuts(graph: Graph, rows: Rows) -> list[Cut]:
    """Present rows on vertices in the graph's labels."""

    def plain(value: float) -> float:
        return int(value) if value.is_integer() else value

    labels: list[Hashable] = [graph.labels[v] for v in rows.matrix.indices.tolist()]
    values, starts = list(map(plain, rows.matrix.data.tolist())), rows.matrix.indptr.tolist()
    return [
        Cut(dict(zip(labels[start:end], values[start:end], strict=True)), plain(upper))
        for start, end, upper in zip(starts, starts[1:], rows.upper.tolist(), strict=False)
    ]
