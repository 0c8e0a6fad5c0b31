"""An adjacency matrix that NumPy, SciPy or MATLAB stored: .npy, .npz or .mat."""

import io
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.capacity import require_vertex_count
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.binary import parsing, require_unpackable
from lagrange_mwis.io.matrices.entries import graph_of_matrix, passing
from lagrange_mwis.io.text import Text

SUFFIXES = (".npy", ".npz", ".mat")

_WEIGHTS = ("w", "weight", "weights")


def parse(text: Text, saved: bytes, kind: str) -> Graph:
    """Read the graph, whose vertices are 0..n-1, or MATLAB's 1..n. Nothing is unpickled."""
    with parsing(text.name, f"matrix in .{kind} form"):
        arrays = _arrays(saved, kind)
        name = _matrix_among(arrays)
        matrix = arrays.pop(name)
        require_vertex_count(n := matrix.shape[0])
        if hasattr(matrix, "check_format"):  # SciPy's conversions trust the indices.
            matrix.check_format(full_check=True)
        matrix = matrix if isinstance(matrix, np.ndarray) else matrix.tocsr()
    if text.options.thresholds:
        matrix = passing(text, matrix)
    graph = graph_of_matrix(text, matrix, range(kind == "mat", n + (kind == "mat")))
    vectors = [key for key, array in arrays.items() if array.shape in ((n,), (n, 1), (1, n))]
    if (wanted := text.options.weight_attribute) not in (None, *vectors):
        raise unknown("vector of weights", wanted, vectors)
    if key := wanted or next((key for key in vectors if key.lower() in _WEIGHTS), None):
        text.record(weights=f"variable {key!r}")
        weights = arrays.pop(key)
        graph = graph.with_weights(
            np.ravel(weights.toarray() if hasattr(weights, "nnz") else weights)
        )
    if arrays:
        text.warn(f"Ignored all but the matrix {name!r}: {', '.join(arrays)}.")
    return graph


def _arrays(saved: bytes, kind: str) -> dict[str, Any]:
    from scipy import sparse
    from scipy.io import loadmat

    if kind == "npy":
        return {"array": np.load(io.BytesIO(saved), allow_pickle=False)}
    if kind == "npz":
        require_unpackable(saved)
        stored = np.load(io.BytesIO(saved), allow_pickle=False)
        return {"array": sparse.load_npz(io.BytesIO(saved))} if "format" in stored else dict(stored)
    if saved.startswith(b"MATLAB 7.3"):
        raise InputError("SciPy reads no MATLAB file of version 7.3; save it with -v7")
    arrays: dict[str, Any] = {}
    for name, value in loadmat(io.BytesIO(saved)).items():  # type: ignore[arg-type]
        if not name.startswith("__"):  # The SuiteSparse collection has its matrix in a struct.
            fields = value.dtype.names if value.shape == (1, 1) else None
            arrays |= {key: value[key][0, 0] for key in fields} if fields else {name: value}
    return arrays


def _matrix_among(arrays: dict[str, Any]) -> str:
    squares = [
        name
        for name, array in arrays.items()
        if array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biuf"
    ]
    squares = [name for name in squares if arrays[name].shape[0] > 1] or squares
    if len(squares) != 1:
        found = ", ".join(
            f"{name} {array.shape} of {array.dtype}" for name, array in arrays.items()
        )
        raise InputError(f"expected a square, real matrix, and only one, not {found or 'nothing'}")
    return squares[0]
