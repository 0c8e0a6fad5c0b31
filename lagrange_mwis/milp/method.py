"""A formulation on a MILP solver, as a method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from lagrange_mwis.decomposition.representatives.formulation import (
    representatives_layout,
    require_modest_size,
)
from lagrange_mwis.decomposition.representatives.ordering import representatives_order
from lagrange_mwis.errors import unknown
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.linear.backends import checked_options, require_solver
from lagrange_mwis.linear.integer import solve_integer
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.model import Model, parts_of
from lagrange_mwis.linear.separation import name_of
from lagrange_mwis.linear.stab import stab_layout
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import Run

_FORMULATIONS = ("clique", "edge", "representatives")


@dataclass(frozen=True)
class Milp(Method):
    """Build a formulation and hand it to a MILP solver, on one thread.

    The solver works to its own tolerances. The result's `tolerance` is a millionth of the total
    weight, rounded down to the weights' common unit, and so 0 for small integers.

    Parameters
    ----------
    formulation
        "clique", "edge" or "representatives"; see `lagrange_mwis.formulations`. Or a function from
        a `Graph` to a `Model` of it.
    solver
        "highs" or "scip".
    options
        The solver's own options, as for `Model.solve`.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> lm.solve(nx.petersen_graph(), method=lm.Milp("edge", "scip")).weight
    4
    """

    formulation: str | Callable[[Graph], Model] = "clique"
    solver: str = "highs"
    options: Mapping[str, Any] | None = field(default=None, kw_only=True, hash=False)
    abilities = ("constraints",)

    def __post_init__(self) -> None:
        if not callable(self.formulation) and self.formulation not in _FORMULATIONS:
            raise unknown("formulation", self.formulation, _FORMULATIONS)
        require_solver(self.solver)
        object.__setattr__(self, "options", checked_options(self.solver, self.options))

    def __repr__(self) -> str:
        """Name the options only if there are any, since stored comparisons know runs by this."""
        options = f", options={dict(sorted(self.options.items()))!r}" if self.options else ""
        terms = f"formulation={self.formulation!r}, solver={self.solver!r}{options}"
        return f"{type(self).__qualname__}({terms})"

    def run(self, graph: Graph, run: Run) -> None:
        """Solve the model."""
        sides = run.constraints.knapsacks if run.constraints else None
        name = name_of(self.formulation) if callable(self.formulation) else self.formulation
        run.stats |= {"formulation": name, "solver": self.solver}
        layout: Layout | None
        if callable(self.formulation):
            layout, own_rows = parts_of(self.formulation(graph), graph, needs_every_set=bool(sides))
        else:
            layout, own_rows = self._layout(graph, run, drops_dominated=sides is None), []
        if layout and not run.stopped:
            run.stats |= {"variables": layout.size, "constraints": layout.rows.size}
            rows = own_rows + (sides or [])
            solve_integer(layout, graph, rows, self.solver, run, options=self.options)

    def _layout(self, graph: Graph, run: Run, drops_dominated: bool) -> Layout | None:
        if self.formulation != "representatives":
            return stab_layout(graph, str(self.formulation), run)
        require_modest_size(graph)
        if (order := representatives_order(graph, run)) is None:
            return None
        return representatives_layout(graph, order, "clique", drops_dominated, run)
