"""The rows of the clique formulation."""

from lagrange_mwis.core.arrays import BoolArray
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import Run
from lagrange_mwis.core.steps import finish
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.search.cliques import covering_cliques


def edge_cover(graph: Graph, run: Run | None = None, covered: BoolArray | None = None) -> Rows:
    """Return the rows of `covering_cliques`, or none if the run stops."""
    cliques = finish(covering_cliques(graph, covered), run)
    return Rows.of_sets(*cliques, graph.n, 1) if cliques else Rows.none(graph.n)
