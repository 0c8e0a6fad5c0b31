"""Branch-and-cut, as a method."""

from dataclasses import dataclass

from lagrange_mwis._pickles import public
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.method import Method, Search, fit_for_methods
from lagrange_mwis.core.run import Run
from lagrange_mwis.linear.separation import Separators, as_separators
from lagrange_mwis.milp.cut_tree import CutTree


@public
@dataclass(frozen=True)
class BranchAndCut(Method):
    """Best-first branch-and-cut on the clique formulation, on one thread.

    HiGHS solves the linear programs, each from the last basis. Every bound is recomputed from the
    duals with safe rounding, so the answer is exact whatever the solver's tolerances. It suits
    sparse graphs whose relaxation the cuts make tight.

    Parameters
    ----------
    cuts
        The separators, as for `Model.relax`. Each round uses the first that finds any cut.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> result = lm.solve(nx.cycle_graph(101), method=lm.BranchAndCut())
    >>> result.weight, result.nodes
    (50, 1)
    """

    cuts: Separators = ("clique", "odd-cycle")

    def __post_init__(self) -> None:
        object.__setattr__(self, "cuts", as_separators(self.cuts))

    def run(self, graph: Graph, run: Run) -> None:
        """Search until no node is open."""
        self.start(graph).advance(run)

    def start(self, graph: Graph) -> Search:
        """Begin a search that can pause when its bound falls below a level."""
        return CutTree(fit_for_methods(graph), as_separators(self.cuts))
