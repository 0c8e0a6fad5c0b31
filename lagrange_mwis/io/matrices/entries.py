"""What the formats that hold a matrix have in common."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from lagrange_mwis.graphs.edges import unanswered_arc
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.text import Text


def entry_passes(text: Text, cell: str) -> bool:
    """Say whether an entry meets all of the caller's conditions."""
    if not are_for_entries(text):
        raise text.error(None, 'a matrix has no named columns; write --edge-if "value>..."')
    return all(threshold.passes(cell) for threshold in text.options.thresholds)


def are_for_entries(text: Text) -> bool:
    """Say whether there are conditions, and all are on the entries of a matrix."""
    return {threshold.column.lower() for threshold in text.options.thresholds} == {"value"}


def passing(text: Text, matrix: Any) -> Any:
    """Flag the entries off the diagonal that meet the conditions, as they are printed."""
    values = matrix if (is_dense := isinstance(matrix, np.ndarray)) else matrix.data
    distinct, places = np.unique(values * 1, return_inverse=True)
    flags = np.array([entry_passes(text, str(value)) for value in distinct], np.bool_)[places]
    if is_dense:
        return without_padding(text, flags & ~np.eye(len(matrix), dtype=np.bool_), matrix != 0)
    if entry_passes(text, "0"):
        raise text.error(None, "the entries that this sparse matrix leaves out would all be edges")
    matrix.data = flags
    matrix.setdiag(False)
    return matrix


def without_padding(text: Text, flags: Any, is_set: Any) -> Any:
    """Keep one triangle of the flags if the other is of nothing but zeros that pass."""
    lower, upper = np.tril(is_set, -1).any(), np.triu(is_set, 1).any()
    if lower == upper or not entry_passes(text, "0"):
        return flags
    text.warn("One triangle of the matrix is all 0, and was taken for padding.")
    return np.tril(flags, -1) if lower else np.triu(flags, 1)


def graph_of_matrix(text: Text, matrix: Any, labels: Sequence[Hashable]) -> Graph:
    """Make an edge of each nonzero entry of a square NumPy or SciPy matrix."""
    values = matrix if isinstance(matrix, np.ndarray) else matrix.data
    if not np.isfinite(values).all():
        raise text.error(None, "the matrix holds NaN or infinity")
    is_like_qubo = len(labels) / 2 < (values < 0).sum() == (matrix.diagonal() < 0).sum()
    is_laplacian = is_like_qubo and np.allclose(matrix.sum(axis=1), 0)
    if is_like_qubo and not is_laplacian and text.options.format is None:
        raise text.error(
            None,
            "only the diagonal is negative, as in a QUBO; save a QUBO as text or .npy, or give "
            "--format to take each entry for an edge",
        )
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
