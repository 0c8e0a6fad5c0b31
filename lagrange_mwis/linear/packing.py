"""Rows that say "at most one of these", and the conflicts that a model really has."""

import numpy as np
from scipy import sparse

from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.kernels.arrays import BoolArray
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Rows


def are_packing(rows: Rows, is_binary: BoolArray) -> BoolArray:
    """Flag the rows a x <= b on binaries that allow any one of their variables, and no two."""
    matrix, count = rows.matrix, rows.size
    row = np.arange(count).repeat(np.diff(matrix.indptr))
    upper = rows.upper[row]
    # The factor keeps off sums that only rounding makes too large.
    fits = is_binary[matrix.indices] & (matrix.data <= upper) & (1.999 * matrix.data > upper)
    return np.asarray((np.bincount(row, ~fits, count) == 0) & (rows.upper > 0))


def unbreakable(graph: Graph, layout: Layout) -> Graph:
    """Drop the edges that a caller's own formulation may break at a cost.

    The ends of such an edge share a row with an own variable, and no packing row. That variable may
    weigh nothing, as the cost may be 0 or fall on another.
    """
    if not any(y.weight for y in layout.extras) or layout.row_kinds.keys() != {"own"}:
        return graph
    rows, edges = layout.rows.halves()[0], graph.edges()

    def share(among: BoolArray) -> BoolArray:
        held = sparse.csr_array(abs(rows.matrix[among]).T)
        return np.asarray(held[edges[:, 0]].multiply(held[edges[:, 1]]).sum(axis=1) > 0)

    is_paid = abs(rows.matrix[:, [y.column for y in layout.extras]]).sum(axis=1) > 0
    soft = edges[share(is_paid) & ~share(are_packing(rows, np.arange(layout.size) < graph.n))]
    return graph.without_edges(zip(*(labels_of(graph, ends) for ends in soft.T), strict=True))
