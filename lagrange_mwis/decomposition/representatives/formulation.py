"""The representatives formulation, (4) to (7) in Campêlo and Corrêa's paper, with weights."""

import numpy as np
from scipy import sparse

from lagrange_mwis.decomposition.representatives.blocks import blocks
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels.arrays import Int64Array, offsets
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Matrix, Rows, stacked
from lagrange_mwis.linear.stab import require_model_fits, stab_layout
from lagrange_mwis.runs.run import Run

_MAX_NONZEROS = 50_000_000


def representatives_layout(
    graph: Graph, order: Int64Array, inequalities: str, drop_dominated: bool, run: Run | None = None
) -> Layout:
    """Lay out one block for each representative, and the row that joins them.

    The layout is incomplete if the run stops.
    """
    polytopes, vertices, nonzeros = [sparse.csr_array((0, 0))], [np.empty(0, np.int64)], 0
    for u, later in blocks(graph, order, drop_dominated):
        if run and run.stopped:
            polytopes, vertices = polytopes[:1], vertices[:1]
            break
        polytopes.append(_scaled_polytope(induced(graph, later), inequalities))
        vertices.append(np.append(u, later))
        if (nonzeros := nonzeros + polytopes[-1].nnz) > _MAX_NONZEROS:
            raise _too_large(nonzeros)

    vertex = np.concatenate(vertices)
    representative = np.concatenate([block[:1].repeat(len(block)) for block in vertices])
    within = Rows.at_most(_diagonal(polytopes), 0)
    heads = np.flatnonzero(vertex == representative)
    at_most_one = Rows.of_sets(np.array([0, len(heads)]), heads, len(vertex), 1)
    kinds = {"representative": 1, inequalities: within.size}
    return Layout(graph.n, stacked([at_most_one, within]), kinds, vertex, representative)


def require_modest_size(graph: Graph) -> None:
    """Refuse, before any work, a graph with too many pairs of non-adjacent vertices."""
    if (pairs := graph.n * (graph.n - 1) // 2 - graph.m) > _MAX_NONZEROS // 2:
        raise _too_large(2 * pairs)
    require_model_fits(2 * pairs)


def _scaled_polytope(subgraph: Graph, inequalities: str) -> Matrix:
    """Return the left sides of x(C) - x[u] <= 0, with x[u] as the first column."""
    alone = np.flatnonzero(subgraph.degrees() == 0)
    singletons = Rows.of_sets(np.arange(len(alone) + 1), alone, subgraph.n, 1)
    cliques = stacked([stab_layout(subgraph, inequalities).rows, singletons])
    return sparse.hstack(
        [sparse.csr_array(-np.ones((cliques.size, 1))), cliques.matrix], format="csr"
    )


def _diagonal(matrices: list[Matrix]) -> Matrix:
    """Do what `scipy.sparse.block_diag` does, in a tenth of the time."""
    columns = offsets(np.array([matrix.shape[1] for matrix in matrices]))
    data = np.concatenate([matrix.data for matrix in matrices])
    indices = np.concatenate(
        [m.indices + int(at) for m, at in zip(matrices, columns, strict=False)]
    )
    indptr = offsets(np.concatenate([np.diff(matrix.indptr) for matrix in matrices]))
    return sparse.csr_array((data, indices, indptr), shape=(len(indptr) - 1, int(columns[-1])))


def _too_large(nonzeros: int) -> InputError:
    return InputError(
        f"The representatives model would have {nonzeros:,} nonzeros or more, and the limit is "
        f'{_MAX_NONZEROS:,}. The method "lagrangian" solves it without building it.'
    )
