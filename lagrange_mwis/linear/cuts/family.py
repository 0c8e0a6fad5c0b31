"""What all families of cuts share."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.linear.program import Rows

VIOLATION = 1e-5  # A smaller one may be a solver's rounding.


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
    """The cuts x(S) <= upper that a kernel has found, end to end."""

    members: Int32Array
    starts: Int64Array
    uppers: Int64Array
    total: Int64Array  # one number: how many there are
    work: Int64Array  # one counter, in about nanoseconds, for a kernel whose work varies much


@inlined
def record(found: Found, vertices: Int32Array, upper: int) -> None:
    """Add a cut, if there is room for it."""
    count = found.total[0]
    start = found.starts[count]
    if count < len(found.uppers) and start + len(vertices) <= len(found.members):
        for i, v in enumerate(vertices):
            found.members[start + i] = v
        found.total[0], found.starts[count + 1] = count + 1, start + len(vertices)
        found.uppers[count] = upper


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
        n = graph.n
        seeds = np.flatnonzero(point > VIOLATION)
        found = Found(
            np.empty(64 * n, np.int32), *(np.zeros(size, np.int64) for size in (n + 1, n, 1, 1))
        )
        self.find(graph, point, seeds[np.argsort(-point[seeds], kind="stable")], found)
        if spend:
            spend(int(found.work[0]))
        count = found.total[0]
        starts = found.starts[: count + 1]
        rows = Rows.of_sets(starts, found.members[: starts[-1]].copy(), n, found.uppers[:count])
        rows.matrix.sort_indices()
        members = rows.matrix.indices
        distinct = {members[starts[i] : starts[i + 1]].tobytes(): i for i in range(count)}
        return rows if len(distinct) == count else rows.select(np.array(list(distinct.values())))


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
