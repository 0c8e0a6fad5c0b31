"""The rows of the edge and clique formulations."""

import numpy as np

from lagrange_mwis.graphs.capacity import require_memory
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import BoolArray
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.relaxations.cliques import covering_cliques, maximal_cliques, strongest_cliques
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import finish

_BYTES_PER_NONZERO = 150  # in our arrays and a solver's together


def edge_cover(graph: Graph, run: Run | None = None, covered: BoolArray | None = None) -> Rows:
    """Return the rows of `covering_cliques`, or none if the run stops."""
    cliques = finish(covering_cliques(graph, covered), run)
    return Rows.of_sets(*cliques, graph.n, 1) if cliques else Rows.none(graph.n)


def covering_rows(
    graph: Graph, kind: str, run: Run | None = None, covered: BoolArray | None = None
) -> Rows:
    """Return a row for each "edge" whose arcs are not `covered`, or each "clique" of a cover."""
    if kind == "clique":
        return edge_cover(graph, run, covered)
    edges = graph.edges()
    if covered is not None:
        edges = edges[~covered[np.arange(graph.n).repeat(graph.degrees()) < graph.indices]]
    return Rows.of_sets(2 * np.arange(len(edges) + 1), edges.ravel(), graph.n, 1)


def clique_rows(graph: Graph) -> Rows:
    """Return the rows of `strongest_cliques`."""
    cliques = finish(strongest_cliques(graph))
    assert cliques
    return Rows.of_sets(*cliques, graph.n, 1)


def maximal_layout(graph: Graph) -> Layout:
    """Lay out the model with all maximal cliques, unless they would not fit in memory."""
    cliques = finish(maximal_cliques(graph, check=require_model_fits))
    assert cliques
    rows = Rows.of_sets(*cliques, graph.n, 1)
    return Layout(graph.n, rows, {"clique": rows.size}, np.arange(graph.n))


def stab_layout(graph: Graph, kind: str, run: Run | None = None) -> Layout:
    """Lay out the "edge" or the "clique" model. It is incomplete if the run stops."""
    if kind == "edge":
        require_model_fits(2 * graph.m)
    rows = covering_rows(graph, kind, run)
    require_model_fits(rows.matrix.nnz)
    return Layout(graph.n, rows, {kind: rows.size}, np.arange(graph.n))


def require_model_fits(nonzeros: int) -> None:
    """Refuse a model that a solver could not hold."""
    require_memory(_BYTES_PER_NONZERO * nonzeros, f"A model with {nonzeros:,} nonzeros")
