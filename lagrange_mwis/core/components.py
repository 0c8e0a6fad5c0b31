"""Connected components. SciPy has them too, but importing it would slow every short run."""

import numpy as np

from lagrange_mwis.core.arrays import Int32Array, Int64Array
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.jit import kernel


def component_numbers(graph: Graph) -> Int32Array:
    """Return the number of each vertex's component, counting from 0."""
    numbers = np.full(graph.n, -1, np.int32)
    _flood(graph.indptr, graph.indices, numbers, np.empty(graph.n, np.int32))
    return numbers


@kernel
def _flood(indptr: Int64Array, indices: Int32Array, numbers: Int32Array, queue: Int32Array) -> None:
    components = head = tail = 0
    for root in range(len(numbers)):
        if numbers[root] >= 0:
            continue
        numbers[root], queue[tail] = components, root
        tail += 1
        while head < tail < len(numbers):  # In a dense graph all are reached long before the end.
            v = queue[head]
            head += 1
            for u in indices[indptr[v] : indptr[v + 1]]:
                if numbers[u] < 0:
                    numbers[u], queue[tail] = components, u
                    tail += 1
        components += 1
