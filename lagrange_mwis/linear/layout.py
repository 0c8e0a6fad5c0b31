"""A formulation's variables and rows, and how they relate to the vertices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.program import Matrix, Rows


@dataclass(frozen=True)
class Layout:
    """A vertex is in the set when one of its variables is 1."""

    n: int  # vertices
    rows: Rows
    row_kinds: dict[str, int]  # the name and number of the rows in each consecutive group
    vertex: Int64Array  # by variable, unless there are `starts`
    representative: Int64Array | None = None  # by variable, if each belongs to one
    starts: Int64Array | None = None  # if variable j stands for vertex[starts[j] : starts[j + 1]]

    @cached_property
    def _to_vertices(self) -> Matrix:
        starts = np.arange(len(self.vertex) + 1) if self.starts is None else self.starts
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
        point = np.isin(self.vertex, vertices)
        if self.representative is not None and len(vertices):
            held = np.bincount(self.representative[point], minlength=self.n)[vertices]
            if held.max() < len(vertices):
                return None
            point &= self.representative == vertices[held.argmax()]
        return point.astype(np.float64)
