"""What the formats that hold a matrix have in common."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from lagrange_mwis.graphs.edges import unanswered_arc
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.text import Text


def graph_of_matrix(text: Text, matrix: Any, labels: Sequence[Hashable]) -> Graph:
    """Make an edge of each nonzero entry of a square NumPy or SciPy matrix."""
    values = matrix if isinstance(matrix, np.ndarray) else matrix.data
    if not np.isfinite(values).all():
        raise text.error(None, "the matrix holds NaN or infinity")
    if not np.isin(values, (0, 1)).all():
        text.warn("Ignored the values of the entries: each one other than 0 is an edge.")
    tails, heads = matrix.nonzero()
    if (tails < heads).any() and (tails > heads).any():
        if arc := unanswered_arc(tails, heads):
            u, v = (labels[end] for end in arc)
            text.warn(
                f"The matrix is not symmetric: it has the entry ({u}, {v}) but not ({v}, {u}). "
                "Its entries are arcs, and each arc was read as an edge."
            )
        else:
            tails, heads = tails[tails <= heads], heads[tails <= heads]
    return text.graph(np.column_stack((tails, heads)), labels)
