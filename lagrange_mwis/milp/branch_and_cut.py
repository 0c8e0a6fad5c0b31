"""Branch-and-cut, as a method."""

from dataclasses import dataclass, field

from lagrange_mwis.constraints.sides import Lazy
from lagrange_mwis.errors import InputError, require_function
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.linear.hooks import Branching
from lagrange_mwis.linear.separation import Separators, as_separators, require_derivable
from lagrange_mwis.milp.cut_tree import CutTree
from lagrange_mwis.milp.plunging_tree import PlungingTree
from lagrange_mwis.runs.method import Method, fit_for_methods
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.searches import Search
from lagrange_mwis.runs.steps import complete


@dataclass(frozen=True)
class BranchAndCut(Method):
    """Best-first branch-and-cut on the clique formulation.

    HiGHS solves the linear programs, each from the last basis. Below a node with a small basis, a
    dense simplex method searches depth first by pseudo-costs, on all jobs. It does not under side
    constraints, for a certificate, or with `branching`. Every bound is recomputed from the duals
    with safe rounding, so the answer is exact whatever the tolerances. It suits set packing, and
    sparse graphs whose relaxation the cuts make tight.

    Parameters
    ----------
    cuts
        The separators, as for `Model.relax`. Each round uses the first that finds any cut.
    branching
        A function of the graph and of the free vertices' values by label. It returns the label to
        branch on, or None for the usual choice.
    lazy
        A function of the graph and a solution. It returns each `Constraint` or `Cut` that the
        solution breaks, and these then hold as side constraints.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> result = lm.solve(nx.cycle_graph(101), method=lm.BranchAndCut())
    >>> result.weight, result.nodes
    (50, 1)
    """

    cuts: Separators = ("clique", "odd-cycle")
    branching: Branching | None = field(default=None, kw_only=True)
    lazy: Lazy | None = field(default=None, kw_only=True)
    abilities = ("pause", "constraints", "certificate")

    def __post_init__(self) -> None:
        require_function("branching", self.branching, "(graph, point)")
        require_function("lazy", self.lazy, "(graph, vertices)")
        object.__setattr__(self, "cuts", as_separators(self.cuts))

    @property
    def lazy_constraints(self) -> Lazy | None:
        """The option `lazy`."""
        return self.lazy

    def require_ability(self, ability: str) -> None:
        """Refuse a certificate with cuts that cannot be derived."""
        super().require_ability(ability)
        if ability == "certificate":
            require_derivable(as_separators(self.cuts))

    def run(self, graph: Graph, run: Run) -> None:
        """Search until no node is open."""
        cuts = as_separators(self.cuts)
        if run.certifier:
            run.certifier.by_cuts(cuts, self.branching)
        elif sides := run.constraints:
            self._search(CutTree(graph, cuts, sides=sides, branching=self.branching), run)
            if self.lazy:
                run.stats["cuts"]["lazy"] = sides.lazy_count
        else:
            self._search(self._tree(graph), run)

    def start(self, graph: Graph) -> Search:
        """Begin a search that can pause when its bound falls below a level."""
        return self._tree(graph)

    def _tree(self, graph: Graph) -> CutTree:
        if self.lazy:
            raise InputError("Lazy constraints need solve, which restates them for the method.")
        graph, cuts = fit_for_methods(graph), as_separators(self.cuts)
        if self.branching:
            return CutTree(graph, cuts, branching=self.branching)
        return PlungingTree(graph, cuts)

    @staticmethod
    def _search(tree: CutTree, run: Run) -> None:
        run.stats["cuts"] = tree.cut_counts
        complete(tree.steps(run))
