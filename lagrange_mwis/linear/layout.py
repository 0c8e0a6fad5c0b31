"""A formulation's variables and rows, and how they relate to the vertices."""

from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.program import Matrix, Program, Rows, stacked, unit_box


@dataclass(frozen=True)
class Variable:
    """An extra variable of one model, and of its copies. It stands in a row as a label does."""

    name: str
    column: int
    lower: float = field(default=0, compare=False)
    upper: float = field(default=1, compare=False)
    weight: Fraction = field(default=Fraction(0), compare=False)
    _key: int = 0  # tells it from the variable in the same column of another model

    def __repr__(self) -> str:
        return self.name

    @property
    def idle(self) -> float:
        """The value within its bounds that is nearest to 0."""
        return min(max(0, self.lower), self.upper)


@dataclass(frozen=True)
class Layout:
    """A vertex is in the set when one of its variables is 1."""

    n: int  # vertices
    rows: Rows
    row_kinds: dict[str, int]  # the name and number of the rows in each consecutive group
    vertex: Int64Array  # by variable, unless there are `starts`
    representative: Int64Array | None = None  # by variable, if each belongs to one
    starts: Int64Array | None = None  # if variable j stands for vertex[starts[j] : starts[j + 1]]
    extras: tuple[Variable, ...] = ()  # the last variables, which stand for no vertex
    continuous: tuple[int, ...] = ()  # those of them that need not be integers
    is_own: bool = False  # whether the caller has added to it, so that its sets need a check
    dominated: tuple[int, ...] = ()  # variables held at 0, which is safe until a row is added

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what is cached, which another thread may be adding."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def size(self) -> int:
        """The number of variables."""
        return int(self.rows.matrix.shape[1])

    @property
    def is_by_vertex(self) -> bool:
        """Whether variable v is vertex v, and there is no other."""
        return self.representative is None and self.starts is None and not self.extras

    def with_rows(self, rows: Rows, kind: str) -> "Layout":
        """Append a group of rows on the variables."""
        kinds = self.row_kinds | {kind: self.row_kinds.get(kind, 0) + rows.size}
        return replace(self, rows=stacked([self.rows, rows]), row_kinds=kinds)

    def with_variables(self, added: list[Variable], integer: bool) -> "Layout":
        """Append variables."""
        continuous = self.continuous + (() if integer else tuple(y.column for y in added))
        rows = self.rows.widened(self.size + len(added))
        return replace(self, rows=rows, extras=(*self.extras, *added), continuous=continuous)

    def program(self, weights: AnyArray, scale: float, sides: list[Rows]) -> Program:
        """Assemble the program, with further rows on vertices. The scale divides the objective."""
        costs, box = self.costs(weights / scale), unit_box(self.size)
        for y in self.extras:
            costs[y.column], box[:, y.column] = y.weight / Fraction(scale), (y.lower, y.upper)
        box[1, list(self.dominated)] = 0
        rows = stacked([self.rows, *map(self.on_variables, sides)])
        return Program(costs, rows, self.continuous, box)

    def values(self, point: AnyArray) -> dict[Variable, float]:
        """Read a point's values of the extra variables."""
        return {y: float(point[y.column]) + 0.0 for y in self.extras}

    @cached_property
    def _to_vertices(self) -> Matrix:
        starts = np.arange(len(self.vertex) + 1) if self.starts is None else self.starts
        starts = np.append(starts, np.full(len(self.extras), starts[-1]))
        return sparse.csr_array(Rows.of_sets(starts, self.vertex, self.n, 0).matrix.T)

    def costs(self, weights: AnyArray) -> AnyArray:
        """Weigh each variable."""
        return np.asarray(weights @ self._to_vertices)

    def by_vertex(self, point: AnyArray) -> AnyArray:
        """Sum a point's variables for each vertex."""
        return np.asarray(self._to_vertices @ point)

    def on_variables(self, rows: Rows) -> Rows:
        """Restate rows on the vertices, which the extra variables may follow, on the variables."""
        terms, count = self._to_vertices, len(self.extras)
        if rows.matrix.shape[1] > self.n:
            extra_terms = sparse.eye_array(count, self.size, k=self.size - count)
            terms = sparse.vstack((terms, extra_terms), format="csr")
        matrix = sparse.csr_array(rows.matrix @ terms)
        matrix.sort_indices()
        return rows._replace(matrix=matrix)

    def point_of(self, vertices: Int64Array, with_extras: bool = False) -> AnyArray | None:
        """Return the point of an independent set, or None if its representative is left out.

        Extra variables also give None, unless asked for. Each then has its value nearest to 0.
        """
        if self.extras and not with_extras:
            return None
        point = np.isin(self.vertex, vertices)
        if self.representative is not None and len(vertices):
            held = np.bincount(self.representative[point], minlength=self.n)[vertices]
            if held.max() < len(vertices):
                return None
            point &= self.representative == vertices[held.argmax()]
        if point[list(self.dominated)].any():
            return None
        return np.append(1.0 * point, [y.idle for y in self.extras])
