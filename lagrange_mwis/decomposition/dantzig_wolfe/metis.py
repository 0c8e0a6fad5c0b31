"""Partitions by METIS. It cannot be interrupted, so a large graph is cut in a child process.

Some platforms have no wheel of pymetis. There the parts come from `structure/bisection.py`.
"""

import warnings
from importlib.util import find_spec

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.parallel.child_process import Send, child

LEAST_PART = 4  # vertices; METIS can crash or hang when its parts would be smaller
_LARGE = 1_000_000  # edges, and 40 for each vertex; METIS takes about 0.2 s for so many


def metis_parts(graph: Graph, count: int, seed: int) -> Int64Array:
    """Return the part of each vertex. Some parts may be empty."""
    if not find_spec("pymetis"):
        from lagrange_mwis.structure.bisection import bisected

        return bisected(graph, int(count), seed)
    terms = graph.indptr, graph.indices, int(count), seed
    if 40 * graph.n + graph.m < _LARGE:
        return _cut(None, *terms)
    with child("pymetis", _cut, *terms) as listen:
        while (message := listen())[0] == "waiting":
            deadlines.check()
    if message[0] == "failure":
        raise RuntimeError(f"The process of METIS failed: {message[1]}")
    return np.asarray(message[1])


def warn_if_absent() -> None:
    """Tell a caller who asked for METIS that the parts will be others."""
    if not find_spec("pymetis"):
        warnings.warn(
            "pymetis is not installed, so the parts come from spectral bisection instead of METIS. "
            "Answers stay exact, but bounds may be weaker. For METIS, install pymetis, which needs "
            "a C++ compiler on Windows and on Linux for ARM.",
            stacklevel=1,  # so that it shows only once
        )


def _cut(
    _: Send | None, indptr: Int64Array, indices: Int32Array, count: int, seed: int
) -> Int64Array:
    import pymetis

    adjacency = pymetis.CSRAdjacency(indptr.copy(), indices.astype(np.int64))
    options = pymetis.Options(seed=seed % 2**31)
    found = pymetis.part_graph(count, adjacency, recursive=True, options=options)
    return np.array(found.vertex_part, np.int64)
