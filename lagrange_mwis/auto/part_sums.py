"""The sets and bounds of the parts of a graph, and their sums."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels import clock
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.stages import keep_record_of_part
from lagrange_mwis.runs.standing import News
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import deliver, subrun
from lagrange_mwis.structure.subgraphs import Subgraphs

Solver = Callable[[Graph, Run], Steps[None]]  # It ends once its run has stopped.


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

        # A gap is for the whole graph: a part may use what the other parts leave of it.
        slack, receiver = other_bound - other_weight, partial(self._absorb, i)
        part_run = subrun(run, graph, offset=other_weight, slack=slack, receiver=receiver)
        part_run.stats, share = stats, int(graph.weights.sum())
        part_run.standing.allowance = run.standing.allowance * share // self._total
        part_run.offer(np.flatnonzero(self._chosen[vertices]))
        part_run.report(self._bounds[i])
        if graph.n > tuning.SMALL:
            keep_record_of_part(run, part_run)
        yield from solver(graph, part_run)

    def _absorb(self, i: int, news: News) -> None:
        with self._lock:
            self._nodes += news.nodes
            if news.tolerance:
                self._tolerances[i] = max(news.tolerance, self._tolerances.get(i, 0))
            if news.best is not None and news.weight > self._weights[i]:
                vertices = self._pieces.members(i)
                self._chosen[vertices] = False
                self._chosen[vertices[news.best]] = True
                self._weight += news.weight - self._weights[i]
                self._weights[i] = news.weight
            if news.bound is not None and news.bound < self._bounds[i]:
                self._bound -= self._bounds[i] - news.bound
                self._bounds[i] = news.bound
            if clock.now() >= self._published + tuning.PUBLISH_EVERY:
                self.publish()

    def publish(self) -> None:
        """Bring the whole run up to date."""
        nodes, self._nodes, self._published = self._nodes, 0, clock.now()
        best, tolerance = np.flatnonzero(self._chosen), sum(self._tolerances.values())
        deliver(News(best, self._weight, self._bound, nodes, tolerance), self._run)
