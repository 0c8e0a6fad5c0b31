"""The builder of the representatives formulation."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lagrange_mwis.decomposition.representatives.blocks import blocks, checked_order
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
        Hold the variables of the representatives in the paper's set T at 0, until anything is
        added to the model. Files and native models leave them free.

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
    order = checked_order(posed.graph, ordering)
    layout = representatives_layout(posed.graph, order, inequalities, drop_dominated=False)
    if drop_dominated and layout.representative is not None:
        needed = [u for u, _ in blocks(posed.graph, order, drop_dominated=True)]
        dominated = np.flatnonzero(~np.isin(layout.representative, needed))
        layout = replace(layout, dominated=tuple(dominated.tolist()))
    return Model("representatives", posed, layout)
