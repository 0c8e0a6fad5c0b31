"""The builder of the Dantzig-Wolfe master."""

from collections.abc import Hashable, Iterable
from typing import Any

from lagrange_mwis.decomposition.dantzig_wolfe.model import MasterModel
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.errors import require_keywords
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import WeightsLike
from lagrange_mwis.graphs.problems import packing_problem


def dantzig_wolfe(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    partition: str | Iterable[Iterable[Hashable]] = "metis",
    parts: int | None = None,
    **options: Any,
) -> MasterModel:
    """Build the master that chooses one independent set in each part, under linking rows.

    `partition`, `parts` and the other options are those of `lagrange_mwis.BranchAndPrice`.

    >>> import networkx as nx
    >>> pair = nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(5))
    >>> pair.add_edge(0, 5)
    >>> dantzig_wolfe(pair, partition=[range(5), range(5, 10)]).relax().bound
    4.0
    """
    require_keywords(Options, "dantzig_wolfe", options)
    posed = packing_problem(as_graph(graph, weights), problem, keep_all=True)
    return MasterModel(posed, Options(partition, parts, **options))
