"""The algorithms on bipartite graphs, as a method."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from lagrange_mwis.classes.bipartite.antichains import heaviest_antichain
from lagrange_mwis.classes.bipartite.recognition import Sides, two_colour
from lagrange_mwis.classes.bipartite.spanning_tree import solve_by_trees
from lagrange_mwis.errors import require_integer, unknown
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike
from lagrange_mwis.runs.method import Method, require_certifiable
from lagrange_mwis.runs.result import Result
from lagrange_mwis.runs.run import Run, close_with
from lagrange_mwis.structure.flow import heaviest_across

_ALGORITHMS = ("flow", "tree")


@dataclass(frozen=True)
class Bipartite(Method):
    """Polynomial algorithms for graphs without an odd cycle. Any other is refused with one.

    Parameters
    ----------
    algorithm
        "flow" finds a minimum cut by push-relabel. "tree" exchanges the edges of a spanning tree
        (G. Frahling and U. Faigle, A combinatorial algorithm for weighted stable sets in bipartite
        graphs).
    p, q
        For "tree": the entering edge is the best of at most q, from the p most promising vertices.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> lm.solve(nx.grid_2d_graph(3, 3), method=lm.Bipartite("tree")).weight
    5
    """

    algorithm: str = "flow"
    p: int = 10
    q: int = 50
    general: ClassVar[bool] = False
    abilities = ("certificate",)

    def __post_init__(self) -> None:
        if self.algorithm not in _ALGORITHMS:
            raise unknown("algorithm", self.algorithm, _ALGORITHMS)
        require_integer("p", self.p, least=1)
        require_integer("q", self.q, least=1)

    def require_ability(self, ability: str) -> None:
        """Refuse a certificate of the algorithm "tree"."""
        super().require_ability(ability)
        require_certifiable(self, "algorithm", "flow")

    def run(self, graph: Graph, run: Run) -> None:
        """Solve. If the run stops first, the heavier side is its set."""
        if run.certifier:
            run.certifier.by_flow()
        else:
            solve_bipartite(graph, two_colour(graph), self, run)

    @staticmethod
    def accepts(graph: Any) -> bool:
        """Say whether a graph is bipartite."""
        return not two_colour(as_graph(graph, None)).flaw

    def heaviest_antichain(self, order: Any, weights: str | WeightsLike = OWN_WEIGHTS) -> Result:
        """Find a heaviest set of elements of which none is below another.

        `order` is a NetworkX directed acyclic graph, in which a path leads from each element to
        all those above it. The weights are as for `solve`.

        Examples
        --------
        >>> import networkx as nx
        >>> divides = nx.DiGraph([(1, 2), (1, 3), (2, 4), (2, 6), (3, 6), (3, 9)])
        >>> sorted(Bipartite().heaviest_antichain(divides).vertices)
        [4, 6, 9]
        """
        return heaviest_antichain(order, weights, self)


def solve_bipartite(graph: Graph, sides: Sides, method: Bipartite, run: Run) -> None:
    """Run the method on a graph whose sides are known."""
    left = sides.proper()
    weights = graph.weights * left, graph.weights * ~left
    if method.algorithm == "tree":
        solve_by_trees(sides, int(method.p), int(method.q), run)
    elif copies := heaviest_across(graph, *weights, run):
        close_with(run, np.flatnonzero(np.where(left, *copies)))
    run.offer(np.flatnonzero(max(weights, key=np.sum)))
