"""Edges, adjacency matrices and weights in pandas frames. pandas itself is never imported."""

import re
import sys
import warnings
from collections.abc import Collection, Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels.arrays import AnyArray

_ENDS = ("source", "target"), ("from", "to"), ("node1", "node2"), ("tail", "head"), ("u", "v")
_WEIGHTS = "weight", "weights"
GLOBE = r"(decimal)?lat(itude)?(dd|deg)?", r"(decimal)?(lon|lng|long|longitude)(dd|deg)?"
_PLANE = tuple(rf"(pos|coord|utm)?{axis}(coord|coordinate|pos|k?m)?" for axis in "xyz")
_GRID = "easting", "northing"
_NO_MATRIX = (
    "A square frame is read as an adjacency matrix, and this one is no symmetric or triangular "
    "matrix of numbers. For edges, pass just the two columns of their ends."
)


def is_frame(value: object) -> bool:
    """Say whether this is a pandas frame. A caller who holds one has imported pandas."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def coordinate_columns(
    names: Sequence[str], systems: Sequence[Sequence[str]] = (GLOBE, _PLANE, _GRID)
) -> list[int]:
    """Find the columns named latitude and longitude, or else x, y and perhaps z."""
    whole = [[re.sub(r"\(.*\)|[\W_]", "", name)] for name in names]
    words = [re.findall(r"[A-Z]?[a-z]+|[A-Z]+", name) for name in names]  # as in stop_lat
    for axes, spellings in (*((axes, whole) for axes in systems), (GLOBE, words)):
        found = [
            [c for c, parts in enumerate(spellings) if any(map(axis.fullmatch, parts))]
            for axis in (re.compile(axis, re.IGNORECASE) for axis in axes)
        ]
        if len(found[0]) == len(found[1]) == 1 and found[0] != found[1]:
            return [columns[0] for columns in found if columns]
    return []


def is_adjacency(frame: Any) -> bool:
    """Tell an adjacency matrix from a table of edges."""
    rows, columns = frame.shape
    if rows != columns or _named_ends(frame):
        return False
    if rows != 2:
        return True
    if set(frame.index) != set(frame.columns):
        return False
    if list(frame.index) == [0, 1] and frame.to_numpy().diagonal().any():
        raise InputError(
            "This 2 by 2 frame could be an adjacency matrix or two edges. Pass its to_numpy() for "
            "a matrix, and use Graph.from_edges for edges."
        )
    return True


def adjacency_of(frame: Any) -> tuple[AnyArray, tuple[Hashable, ...]]:
    """Return the matrix and its labels. Rows match columns by label, or in order if unlabelled."""
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise InputError("An adjacency frame repeats a label.")
    labels = rows
    as_text = {str(label): i for i, label in enumerate(columns)}  # as headings come from a CSV file
    if set(rows) == set(columns):
        frame = frame[rows] if rows != columns else frame
    elif set(map(str, rows)) == as_text.keys():
        frame = frame.iloc[:, [as_text[str(label)] for label in rows]]
    elif _is_unlabelled(frame.index) or _is_unlabelled(frame.columns):
        labels = columns if _is_unlabelled(frame.index) else rows
        if not _could_be_adjacency(frame.to_numpy()):
            raise InputError(_NO_MATRIX)
    else:
        odd = next(label for label in rows if label not in set(columns))
        raise InputError(f"An adjacency frame has the row {odd!r}, but no such column.")
    try:
        return frame.to_numpy(float), tuple(labels)
    except (TypeError, ValueError):
        raise InputError(_NO_MATRIX) from None


def ends_of(frame: Any) -> list[Any]:
    """List the ends of the edges in a table, two by two."""
    if frame.index.nlevels == 2 and _named_ends(frame.index.to_frame()):
        frame = frame.index.to_frame()
    if named := _named_ends(frame):
        _warn_of_dropped(frame.drop(columns=named))
        frame = frame[named]
    elif _holds_coordinates(frame):
        raise InputError(
            "This frame seems to hold coordinates or other measurements. For points, use "
            "Graph.from_points. If its rows are edges, name the columns source and target."
        )
    if frame.shape[1] != 2:
        raise InputError(
            f"A frame of edges needs two columns, or columns named source and target, and this has "
            f"{', '.join(map(repr, frame.columns[:8]))}. Select the rows that are edges, and the "
            "two columns of their ends. An adjacency frame is square, with labels as its index."
        )
    if (is_missing := frame.isna().any(axis=1)).any():
        raise InputError(f"The edge in row {is_missing.idxmax()!r} lacks an end.")
    ends: list[Any] = [None] * (2 * len(frame))
    ends[::2], ends[1::2] = frame.iloc[:, 0].tolist(), frame.iloc[:, 1].tolist()
    texts = {end for end in ends if isinstance(end, str)}
    if texts and (twins := [end for end in ends if not isinstance(end, str) and str(end) in texts]):
        raise InputError(
            f"The edges name {twins[0]!r} both as a number and as text. Give the columns one type, "
            "for example with astype(str)."
        )
    return ends


def _holds_coordinates(frame: Any) -> bool:
    numbers = frame.select_dtypes("number")
    has_decimals = frame.shape[1] == 2 and (numbers % 1 > 0).any(axis=None)
    return bool(has_decimals or coordinate_columns(list(map(str, numbers.columns))))


def keyed(weights: Any) -> Any:
    """Make a mapping of pairs of a label and a weight, such as NetworkX's `G.nodes("weight")`."""
    weights = list(weights) if isinstance(weights, Iterator) else weights
    if (
        hasattr(weights, "items")
        or hasattr(weights, "__array__")
        or not isinstance(weights, Collection)
    ):
        return weights
    if not (len(weights) and all(isinstance(pair, tuple) and len(pair) == 2 for pair in weights)):
        return weights
    if len(by_label := dict(iter(weights))) < len(weights):
        raise InputError("The pairs of a label and a weight name a vertex twice.")
    return by_label


def weights_by_label(weights: Any) -> dict[Any, Any]:
    """Convert a mapping, a series, or a frame of weights by its index or beside their labels."""
    if is_frame(weights):
        named = [name for name in weights.columns if str(name).lower() in _WEIGHTS]
        if weights.shape[1] != 1 and len(named) != 1:
            raise InputError(
                "A frame of weights needs one column, or one named weight. Pass that column as a "
                "series, with the vertices as its index."
            )
        if weights.shape[1] > 1 and _is_unlabelled(weights.index):
            others = weights.columns.drop(named[0])
            if len(others) > 1:
                raise InputError("Say which column of the weights has the vertices, by set_index.")
            weights = weights.set_index(others[0])
        weights = weights[named[0]] if named else weights.iloc[:, 0]
    if len(by_label := dict(weights.items())) < len(weights):
        repeated = weights.index[weights.index.duplicated()].tolist()[0]
        raise InputError(f"Vertex {repeated!r} has two weights.")
    return by_label


def _is_unlabelled(axis: Any) -> bool:
    return axis.name is None and type(axis).__name__ == "RangeIndex" and axis.start == 0


def _could_be_adjacency(matrix: AnyArray) -> bool:
    is_set = matrix != 0
    is_triangular = not (np.triu(is_set, 1).any() and np.tril(is_set, -1).any())
    return is_triangular or np.array_equal(matrix, matrix.T)


def _warn_of_dropped(others: Any) -> None:
    """Numbers may say which rows are edges. NetworkX's own keys and weights do not."""
    for name, column in others.select_dtypes(["number", "bool"]).items():
        if name != "key" and not (name in _WEIGHTS and column.all()):
            warnings.warn(
                f"Every row is an edge, whatever its {name!r}. Select the rows that are edges, and "
                "the two columns of their ends.",
                stacklevel=7,
            )


def _named_ends(frame: Any) -> list[Any]:
    by_name = {str(name).lower(): name for name in frame.columns}
    if set(frame.columns) == set(frame.index):
        return []
    return next(([by_name[u], by_name[v]] for u, v in _ENDS if {u, v} <= by_name.keys()), [])
