"""An adjacency matrix that `scipy.sparse.save_npz` or `numpy.savez` stored."""

import io
import zipfile
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.capacity import require_memory, require_vertex_count, require_within
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.matrices import graph_of_matrix
from lagrange_mwis.io.text import Text

SUFFIXES = (".npz",)


def recognises(saved: bytes) -> bool:
    """Say whether this is a zip archive that begins with an array."""
    return saved.startswith(b"PK\3\4") and b".npy" in saved[:300]


def parse(text: Text, saved: bytes) -> Graph:
    """Read the graph, whose vertices are 0..n-1. Nothing is unpickled."""
    try:
        matrix = _matrix(saved)
    except InputError:
        raise
    except Exception as error:
        raise text.error(None, f"this is no matrix in .npz form ({error!s:.200})") from None
    return graph_of_matrix(text, matrix, range(matrix.shape[0]))


def _matrix(saved: bytes) -> Any:
    from scipy import sparse

    size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(saved)).infolist())
    require_within("file_bytes", size, "the content has")
    require_memory(2 * size, "reading it")
    arrays = np.load(io.BytesIO(saved), allow_pickle=False)
    is_dense = len(arrays) == 1
    matrix: Any = arrays[arrays.files[0]] if is_dense else sparse.load_npz(io.BytesIO(saved))
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(f"expected a square, real matrix, not {matrix.shape} of {matrix.dtype}")
    require_vertex_count(matrix.shape[0])
    if hasattr(matrix, "check_format"):  # SciPy's conversions trust the indices.
        matrix.check_format(full_check=True)
    return matrix if is_dense else matrix.tocsr()
