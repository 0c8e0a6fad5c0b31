"""The subproblems under side constraints, for a subsolver that takes each in one go."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.method import Method, run_constrained
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.subruns import subrun
from lagrange_mwis.search.tuned.tree import Node


class ConstrainedSubsolving:
    """It stands in for the search's workers, and solves one subproblem after the other."""

    def __init__(
        self, graph: Graph, order: Int64Array, subsolver: Method, sides: SideConstraints, run: Run
    ) -> None:
        self._graph, self._order, self._subsolver = graph, order, subsolver
        self._sides, self._run = sides, run

    @contextmanager
    def workers(self) -> Iterator[None]:
        """Do without: the subsolver gets the run's jobs."""
        yield

    def advance(self, nodes: list[Node], level: int, bound_elsewhere: int) -> list[Node]:
        """Solve the subproblems of these roots, and return those for which there was no time."""
        return [node for node in nodes if self._run.stopped or not self._solve(node)]

    def _solve(self, root: Node) -> bool:
        run, u = self._run, int(self._order[root.owner])
        run.offer([u])
        vertices = np.sort(self._order[bitsets.unpack(root.candidates)])
        if not len(vertices):
            return True
        subgraph, sides = induced(self._graph, vertices), self._sides.within(vertices, [u])
        branch = subrun(
            run,
            subgraph,
            lambda found: np.append(vertices[found], u),
            int(self._graph.weights[u]),
            is_branch=True,
            constraints=sides,
        )
        branch.stats = {}
        if not branch.proved:
            run_constrained(self._subsolver, subgraph, branch)
        return branch.proved
