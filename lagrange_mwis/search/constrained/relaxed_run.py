"""A run under side constraints, as a search on the Lagrangian weights sees it."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from lagrange_mwis.graphs.graph import Graph, reweighted
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.heuristics.repair import Loads
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.runs.records import OpenNodes
from lagrange_mwis.runs.run import Level, Run, Share
from lagrange_mwis.runs.stages import NodeStore
from lagrange_mwis.search.constrained.multipliers import LagrangianWeights
from lagrange_mwis.search.tuned.sides import Sides


class _TrueStore(NodeStore):
    """It keeps nodes without their bounds, as a later run may have other multipliers."""

    def __init__(self, run: Run, search: str, graph: Graph, relaxed_bound: int) -> None:
        super().__init__(run, search, graph)
        self._relaxed_bound = relaxed_bound

    def restored(self, order: Int64Array) -> OpenNodes | None:
        nodes = super().restored(order)
        return nodes and _with_bound(nodes, self._relaxed_bound)

    def keep(self, gather: Callable[[], OpenNodes]) -> None:
        super().keep(lambda: _with_bound(gather(), TOTAL_LIMIT))


def _with_bound(nodes: OpenNodes, bound: int) -> OpenNodes:
    return nodes._replace(bounds=np.full_like(nodes.bounds, bound))


class RelaxedRun(Share):
    """A share of the true run in other units. Its bounds and its threshold are translated."""

    threshold = bound = 0  # by the Lagrangian weights, in place of the standing's

    def __init__(self, graph: Graph, loads: Loads, multipliers: AnyArray, run: Run) -> None:
        self.loads, self._relaxed = loads, LagrangianWeights(graph.weights, loads, multipliers)
        values, self._true_graph = self._relaxed.values, graph
        self.graph = reweighted(graph, values.clip(min=0))
        self.bound = int(self.graph.weights.sum())
        self._sides = Sides(
            np.column_stack((graph.weights, (-values).clip(min=0), loads.by_vertex)),
            np.append([0, 0], loads.capacities),
            np.zeros(1, np.int64),
        )
        self._join(run)

    def on_share(self, run: Run) -> "RelaxedRun":
        """Return the same weights for another thread, which has this share of the true run."""
        other = copy.copy(self)
        other._join(run)
        return other

    def _join(self, run: Run) -> None:
        super().__init__(run)
        self._true, self.n_jobs = run, run.n_jobs
        self._sides = self._sides._replace(floor=np.zeros(1, np.int64))
        self.report(self.bound)

    def sides(self, order: Int64Array) -> Sides:
        """Return the constraints for a search whose vertex i is the graph's vertex order[i]."""
        return self._sides._replace(table=self._sides.table[order])

    def node_store(self, search: str) -> NodeStore:
        """Return where a search on the Lagrangian weights keeps its nodes."""
        return _TrueStore(self._true, search, self._true_graph, self.bound)

    def offer(self, vertices: Any) -> None:
        """Pass the set on. The true run checks the constraints."""
        self._true.offer(vertices)
        self._follow()

    def report(self, bound: int | None = None, nodes: int = 0, **details: Any) -> None:
        """Pass on a bound on the Lagrangian weight."""
        in_truth = self._relaxed.true_bound
        shown = {k: Level(in_truth(v)) if isinstance(v, Level) else v for k, v in details.items()}
        self._true.report(None if bound is None else in_truth(bound), nodes, **shown)
        self._follow()

    def exhausted(self) -> None:
        """Record that no node is left."""
        self._true.report(self._true.threshold)

    def _follow(self) -> None:
        with self.standing.lock:
            self._sides.floor[0] = floor = self._true.threshold
            self.threshold = self._relaxed.threshold(floor)
