"""The Lagrangian dual function, from the optimum of every subproblem."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lagrange_mwis.decomposition.representatives.blocks import blocks, checked_order
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import induced
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import Run


@dataclass(frozen=True)
class DualFunction:
    """The bound that each multiplier gives. Its minimum over multipliers is the optimum.

    Attributes
    ----------
    values
        For each representative, the weight of the heaviest set whose first vertex it is.
    """

    values: dict[Any, int | float]

    def __call__(self, multiplier: Any) -> Any:
        """Evaluate at one multiplier of at least 0, or at an array of them."""
        levels = np.asarray(multiplier)
        if levels.dtype.kind not in "iufO" or not (levels >= 0).all():
            raise InputError(f"A multiplier must be a number of at least 0, not {multiplier!r}.")
        levels = levels.astype(np.float64)
        excess = np.array(list(self.values.values()), np.float64) - levels[..., None]
        bounds = levels + excess.clip(min=0).sum(axis=-1)
        return bounds if bounds.ndim else float(bounds)


def dual_function(problem: Problem, subsolver: Method) -> DualFunction:
    """Solve each representative's subproblem to the end."""
    graph, values = problem.graph, {}
    for u, later in blocks(graph, checked_order(graph, "degeneracy"), drop_dominated=True):
        subgraph = induced(graph, later)
        run = Run(subgraph)
        if len(later):
            subsolver.start(subgraph).advance(run)
        weight = problem.weight(np.append(later[run.best], u))
        values[graph.labels[u]] = problem.source.exact_weights.number(weight)
    return DualFunction(values)
