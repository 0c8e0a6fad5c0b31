"""The builder of the representatives formulation."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

from lagrange_mwis.decomposition.representatives.blocks import checked_order
from lagrange_mwis.decomposition.representatives.formulation import (
    representatives_layout,
    require_modest_size,
)
from lagrange_mwis.errors import checked_keywords, require_flag, unknown
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import WeightsLike
from lagrange_mwis.graphs.problems import packing_problem
from lagrange_mwis.linear.model import Model


@checked_keywords
def representatives(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    ordering: str | Sequence[Hashable] = "degeneracy",
    inequalities: str = "clique",
    drop_dominated: bool = True,
) -> Model:
    """Build the model in which a set is chosen through its first vertex, its representative.

    x[u] says that u is the representative, and x[u, v] that it represents v, a later vertex not
    adjacent to it. At most one x[u] is 1, and the x[u, v] lie in the stable set polytope of those
    vertices, scaled by x[u].

    Parameters
    ----------
    ordering
        "degeneracy" (the paper's), "degree" (highest first), "natural", or a list of all vertices.
    inequalities
        Describe each polytope by "clique" or by "edge" inequalities.
    drop_dominated
        Leave out the representatives in the paper's set T. A side constraint brings them back.

    Examples
    --------
    >>> import networkx as nx
    >>> representatives(nx.cycle_graph(5)).relax().bound
    2.0
    """
    if inequalities not in ("clique", "edge"):
        raise unknown("kind of inequalities", inequalities, ("clique", "edge"))
    require_flag("drop_dominated", drop_dominated)
    posed = packing_problem(as_graph(graph, weights), problem, keep_all=True)
    require_modest_size(posed.graph)
    lay_out = partial(
        representatives_layout, posed.graph, checked_order(posed.graph, ordering), inequalities
    )
    widen = partial(lay_out, False) if drop_dominated else None
    return Model("representatives", posed, lay_out(drop_dominated), widen)
