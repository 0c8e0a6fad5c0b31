"""The subproblems under side constraints, for a subsolver that takes each in one go."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import Run, allow_only, beside, raise_tolerance, require_above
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
        own = beside(run, subgraph, lambda weight: weight)
        own.stats = {}
        allow_only(own, sides.admits)
        require_above(own, run.threshold - int(self._graph.weights[u]))
        if not own.proved:
            self._subsolver._run_constrained(subgraph, sides, own)
        run.offer(np.append(vertices[own.best], u))
        run.report(nodes=own.nodes)
        raise_tolerance(run, own.tolerance)
        return own.proved
