"""The sets and bounds of the parts of a graph, and their sums."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from lagrange_mwis.auto.small import SMALL
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels import clock
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.runs.run import Run, allow_rounding, beside, raise_tolerance, rounding_allowed
from lagrange_mwis.runs.stages import keep_record_of_part
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.structure.subgraphs import Subgraphs

Solver = Callable[[Graph, Run], Steps[None]]  # It ends once its run has stopped.

_PUBLISH_EVERY = 0.1  # seconds; publishing takes time linear in the whole graph


class PartSums:
    """The best set and bound of each part. Their sums are those of the whole run."""

    def __init__(self, graph: Graph, pieces: Subgraphs, run: Run) -> None:
        self._pieces, self._run = pieces, run
        run.offer(greedy_set(graph))
        self._chosen = np.zeros(graph.n, np.bool_)
        self._chosen[run.best] = True
        self._weights = pieces.sums(graph.weights * self._chosen).tolist()
        self._bounds = pieces.sums(clique_charges(graph)).tolist()
        self._weight, self._bound = run.best_weight, sum(self._bounds)
        self._untouched = {"vertices": graph.n, "edges": graph.m}
        self._tolerances: dict[int, int] = {}  # of the parts that have any
        self._begun: set[int] = set()
        self._total = int(graph.weights.sum())
        self._lock = threading.RLock()  # Parts report from several threads.
        self._nodes = 0  # since the last publishing
        self.publish()

    def by_size(self) -> list[tuple[int, int]]:
        """List each part with its size, smallest first."""
        return sorted(enumerate(self._pieces.sizes.tolist()), key=lambda pair: pair[1])

    def size(self, i: int) -> int:
        """Count the vertices of one part."""
        return int(self._pieces.sizes[i])

    def is_closed(self, i: int) -> bool:
        """Say whether one part's set meets its bound."""
        return bool(self._weights[i] == self._bounds[i])

    @property
    def proved(self) -> bool:
        """Whether the whole run is proved, published or not."""
        return self._bound <= self._run.cutoff(self._weight)

    def conclude(self) -> None:
        """Publish for the last time, and note the parts that never had a turn."""
        self.publish()
        if self._untouched["vertices"]:
            closer = "clique-bound" if self._run.proved else None
            self._run.stats["parts"].append(self._untouched | {"method": closer})

    def steps(self, i: int, solver: Solver, stats: dict[str, Any]) -> Steps[None]:
        """Solve one part, from its best set so far."""
        run, graph, vertices = self._run, self._pieces.graph(i), self._pieces.members(i)
        with self._lock:
            other_weight = self._weight - self._weights[i]
            other_bound = self._bound - self._bounds[i]
            if i not in self._begun:
                self._begun.add(i)
                self._untouched["vertices"] -= graph.n
                self._untouched["edges"] -= graph.m
        nodes = 0

        def absorb(own: Run, _: dict[str, Any]) -> None:
            nonlocal nodes
            with self._lock:
                self._nodes, nodes = self._nodes + own.nodes - nodes, own.nodes
                self._absorb(i, own)

        # A gap is for the whole graph: a part may use what the other parts leave of it.
        own = beside(
            run,
            graph,
            lambda weight: max(weight, run.cutoff(other_weight + weight) - other_bound),
            absorb,
        )
        own.stats = stats
        allow_rounding(own, rounding_allowed(run) * int(graph.weights.sum()) // self._total)
        own.offer(np.flatnonzero(self._chosen[vertices]))
        own.report(self._bounds[i])
        if graph.n > SMALL:
            keep_record_of_part(run, own)
        yield from solver(graph, own)

    def _absorb(self, i: int, own: Run) -> None:
        if own.best_weight > self._weights[i]:
            vertices = self._pieces.members(i)
            self._chosen[vertices] = False
            self._chosen[vertices[own.best]] = True
            self._weight += own.best_weight - self._weights[i]
            self._weights[i] = own.best_weight
        if own.bound < self._bounds[i]:
            self._bound -= self._bounds[i] - own.bound
            self._bounds[i] = own.bound
        if own.tolerance:
            self._tolerances[i] = max(own.tolerance, self._tolerances.get(i, 0))
        if clock.now() >= self._published + _PUBLISH_EVERY:
            self.publish()

    def publish(self) -> None:
        """Bring the whole run up to date."""
        run, nodes, self._nodes, self._published = self._run, self._nodes, 0, clock.now()
        raise_tolerance(run, sum(self._tolerances.values()))
        if self._weight > run.best_weight:
            run.offer(np.flatnonzero(self._chosen))
        run.report(self._bound, nodes)
