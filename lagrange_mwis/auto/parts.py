"""A graph's components, solved one at a time within one run."""

from typing import Any

import numpy as np

from lagrange_mwis.core import clock
from lagrange_mwis.core.arrays import Int32Array, Int64Array, offsets
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.method import Method
from lagrange_mwis.core.run import Run

_PUBLISH_EVERY = 0.1  # seconds; publishing takes time linear in the whole graph


class Parts:
    """The best set and bound of each component. Their sums are those of the whole run."""

    def __init__(self, graph: Graph, component: Int32Array, charges: Int64Array, run: Run) -> None:
        self._graph, self._run = graph, run
        self.sizes = np.bincount(component)
        self._starts = offsets(self.sizes)
        self._members = np.argsort(component, kind="stable")
        self._place = np.empty(graph.n, np.int32)  # each vertex's number within its component
        self._place[self._members] = np.arange(graph.n) - np.repeat(self._starts[:-1], self.sizes)

        self._chosen = np.zeros(graph.n, np.bool_)
        self._chosen[run.best] = True
        self._weights, self._bounds = (
            np.add.reduceat(values[self._members], self._starts[:-1])
            for values in (graph.weights * self._chosen, charges)
        )
        self._weight, self._bound = run.best_weight, int(self._bounds.sum())
        self._nodes, self._published = 0, clock.now()

    def open_parts(self) -> list[int]:
        """List the components that are not yet solved, smallest first."""
        parts = np.flatnonzero(self._weights < self._bounds)
        return parts[np.argsort(self.sizes[parts], kind="stable")].tolist()  # type: ignore[no-any-return]

    @property
    def proved(self) -> bool:
        """Whether the whole run is proved, published or not."""
        return self._bound <= self._run.cutoff(self._weight)

    def solve(self, part: int, method: Method, n_jobs: int) -> None:
        """Run a method on one component, from its best set so far."""
        whole, run = self._graph, self._run
        vertices = self._members[self._starts[part] : self._starts[part + 1]]
        # Unlike `induced`, this takes time in the size of the component alone.
        degrees = whole.indptr[vertices + 1] - whole.indptr[vertices]
        neighbours = self._place[whole.neighbours(vertices)]
        graph = Graph(
            offsets(degrees), neighbours, whole.exact_weights[vertices], range(len(vertices))
        )
        other_weight = self._weight - int(self._weights[part])
        other_bound = self._bound - int(self._bounds[part])
        other_nodes, start = self._nodes, np.flatnonzero(self._chosen[vertices])

        def absorb(own: Run, _: dict[str, Any]) -> None:
            if other_weight + own.best_weight > self._weight:
                self._chosen[vertices] = False
                self._chosen[vertices[own.best]] = True
                self._weight = other_weight + own.best_weight
            self._bound = min(self._bound, other_bound + own.bound)
            self._nodes = other_nodes + own.nodes
            if clock.now() >= self._published + _PUBLISH_EVERY:
                self.publish()

        own = Run(
            graph,
            deadline=run.deadline,
            n_jobs=n_jobs,
            seed=run.seed,
            # A gap is for the whole graph: a part may use what the other parts leave of it.
            cutoff=lambda weight: max(weight, run.cutoff(other_weight + weight) - other_bound),
            sink=absorb,
            interrupt=run.interrupt,
        )
        own.offer(start)
        method.run(graph, own)
        run.tolerance += own.tolerance

    def publish(self) -> None:
        """Bring the whole run up to date."""
        run = self._run
        if self._weight > run.best_weight:
            run.offer(np.flatnonzero(self._chosen))
        run.report(self._bound, self._nodes - run.nodes)
        self._published = clock.now()
