"""Partitions by METIS. It cannot be interrupted, so a large graph is cut in a child process."""

import numpy as np

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array
from lagrange_mwis.parallel.child_process import Send, child

LEAST_PART = 4  # vertices; METIS can crash or hang when its parts would be smaller
_LARGE = 1_000_000  # edges, and 40 for each vertex; METIS takes about 0.2 s for so many


def metis_parts(graph: Graph, count: int, seed: int) -> Int64Array:
    """Return the part of each vertex. Some parts may be empty."""
    terms = graph.indptr, graph.indices, int(count), seed
    if 40 * graph.n + graph.m < _LARGE:
        return _cut(None, *terms)
    with child("pymetis", _cut, *terms) as listen:
        while (message := listen())[0] == "waiting":
            deadlines.check()
    if message[0] == "failure":
        raise RuntimeError(f"The process of METIS failed: {message[1]}")
    return np.asarray(message[1])


def _cut(
    _: Send | None, indptr: Int64Array, indices: Int32Array, count: int, seed: int
) -> Int64Array:
    import pymetis

    adjacency = pymetis.CSRAdjacency(indptr.copy(), indices.astype(np.int64))
    options = pymetis.Options(seed=seed % 2**31)
    found = pymetis.part_graph(count, adjacency, recursive=True, options=options)
    return np.array(found.vertex_part, np.int64)
