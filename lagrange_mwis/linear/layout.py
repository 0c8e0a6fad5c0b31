"""A formulation's variables and rows, and how they relate to the vertices."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.program import Matrix, Rows, stacked


@dataclass(frozen=True)
class Layout:
    """A vertex is in the set when one of its variables is 1."""

    n: int  # vertices
    rows: Rows
    row_kinds: dict[str, int]  # the name and number of the rows in each consecutive group
    vertex: Int64Array  # by variable, unless there are `starts`
    representative: Int64Array | None = None  # by variable, if each belongs to one
    starts: Int64Array | None = None  # if variable j stands for vertex[starts[j] : starts[j + 1]]
    extras: tuple[str, ...] = ()  # the names of the last variables, which stand for no vertex
    continuous: tuple[int, ...] = ()  # those of them that need not be binary
    is_own: bool = False  # whether the caller has added to it, so that its sets need a check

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

    def with_variables(self, names: list[str], integer: bool) -> "Layout":
        """Append variables."""
        old, added = self.rows.matrix, range(self.size, self.size + len(names))
        matrix = sparse.csr_array((old.data, old.indices, old.indptr), (self.rows.size, added.stop))
        continuous = self.continuous + (() if integer else tuple(added))
        rows = self.rows._replace(matrix=matrix)
        return replace(self, rows=rows, extras=(*self.extras, *names), continuous=continuous)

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
        """Restate rows on vertices as rows on the variables."""
        matrix = sparse.csr_array(rows.matrix @ self._to_vertices)
        matrix.sort_indices()
        return rows._replace(matrix=matrix)

    def point_of(self, vertices: Int64Array) -> AnyArray | None:
        """Return the point of an independent set, or None if its representative is left out."""
        if self.extras:
            return None
        point = np.isin(self.vertex, vertices)
        if self.representative is not None and len(vertices):
            held = np.bincount(self.representative[point], minlength=self.n)[vertices]
            if held.max() < len(vertices):
                return None
            point &= self.representative == vertices[held.argmax()]
        return point.astype(np.float64)
