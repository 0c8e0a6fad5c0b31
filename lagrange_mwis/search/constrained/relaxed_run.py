"""A run under side constraints, as a search on the Lagrangian weights sees it."""

from typing import Any

import numpy as np

from lagrange_mwis.core.graph import Graph, reweighted
from lagrange_mwis.core.run import Level, Run
from lagrange_mwis.heuristics.repair import Loads
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.search.constrained.multipliers import LagrangianWeights
from lagrange_mwis.search.tuned.sides import Sides


class RelaxedRun(Run):
    """Sets go to the true run as they are, and bounds once translated. Its threshold follows."""

    def __init__(self, graph: Graph, loads: Loads, multipliers: AnyArray, run: Run) -> None:
        self._true, self._relaxed = run, LagrangianWeights(graph.weights, loads, multipliers)
        values = self._relaxed.values
        self.graph = reweighted(graph, values.clip(min=0))
        super().__init__(self.graph, deadline=run.deadline, n_jobs=run.n_jobs, seed=run.seed)
        self.interrupt, self.stats = run.interrupt, run.stats
        self._sides = Sides(
            np.column_stack((graph.weights, (-values).clip(min=0), loads.by_vertex)),
            np.append([0, 0], loads.capacities),
            np.zeros(1, np.int64),
        )
        self.report(self.bound)

    def sides(self, order: Int64Array) -> Sides:
        """Return the constraints for a search whose vertex i is the graph's vertex order[i]."""
        return self._sides._replace(table=self._sides.table[order])

    @property
    def proved(self) -> bool:
        """Whether the true run is proved."""
        return self._true.proved

    @property
    def stopped(self) -> bool:
        """Whether the true run has stopped, or this one is paused."""
        return self._true.stopped or self._paused()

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
        with self._lock:
            self._sides.floor[0] = floor = self._true.threshold
            self.threshold = self._relaxed.threshold(floor)
