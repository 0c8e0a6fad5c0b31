"""A formulation on a MILP solver, as a method."""

from dataclasses import dataclass

from lagrange_mwis._pickles import public
from lagrange_mwis.core.errors import unknown
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.method import Method
from lagrange_mwis.core.run import Run
from lagrange_mwis.decomposition.representatives.formulation import (
    representatives_layout,
    require_modest_size,
)
from lagrange_mwis.decomposition.representatives.ordering import representatives_order
from lagrange_mwis.linear.backends import require_solver
from lagrange_mwis.linear.integer import solve_integer
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.stab import stab_layout

_FORMULATIONS = ("clique", "edge", "representatives")


@public
@dataclass(frozen=True)
class Milp(Method):
    """Build a formulation and hand it to a MILP solver, on one thread.

    The solver works to its own tolerances. The result's `tolerance` is a millionth of the total
    weight, rounded down to the weights' common unit, and so 0 for small integers.

    Parameters
    ----------
    formulation
        "clique", "edge" or "representatives"; see `lagrange_mwis.formulations`.
    solver
        "highs" or "scip".

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> lm.solve(nx.petersen_graph(), method=lm.Milp("edge", "scip")).weight
    4
    """

    formulation: str = "clique"
    solver: str = "highs"

    def __post_init__(self) -> None:
        if self.formulation not in _FORMULATIONS:
            raise unknown("formulation", self.formulation, _FORMULATIONS)
        require_solver(self.solver)

    def run(self, graph: Graph, run: Run) -> None:
        """Solve the model."""
        run.stats |= {"formulation": self.formulation, "solver": self.solver}
        layout = self._layout(graph, run)
        if layout and not run.stopped:
            run.stats |= {"variables": len(layout.vertex), "constraints": layout.rows.size}
            solve_integer(layout, graph.weights, [], self.solver, run)

    def _layout(self, graph: Graph, run: Run) -> Layout | None:
        if self.formulation != "representatives":
            return stab_layout(graph, self.formulation, run)
        require_modest_size(graph)
        order = representatives_order(graph, run)
        return None if order is None else representatives_layout(graph, order, "clique", True, run)
