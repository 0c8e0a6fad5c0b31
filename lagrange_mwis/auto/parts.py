"""Parts of a graph with no edge between them, solved side by side within one run."""

from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import Run, allow_rounding, beside, rounding_allowed
from lagrange_mwis.core.steps import Steps
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.structure.subgraphs import Subgraphs

Solver = Callable[[Graph, Run], Steps[None]]  # It ends once its run has stopped.

_PUBLISH_EVERY = 0.1  # seconds; publishing takes time linear in the whole graph
_TURN = 10_000  # the work of a part's turn, for each of its vertices
_MOST_OPEN, _GROWTH, _LONG_TURN = 4, 8, 20_000_000


@dataclass
class _Waiting:
    """A part that is not done."""

    number: int
    turn: int  # the work of its next turn
    steps: Steps[None] | None = None
    stats: dict[str, Any] = field(default_factory=dict)  # of these steps


def solve_apart(graph: Graph, part: AnyArray, run: Run, solver: Solver) -> Steps[None]:
    """Solve each part, smallest first. One that outlasts its turn waits for all the others.

    A race that has run for long holds tables and solvers. So while many parts wait, such a race
    is dropped after its turn, but for its set and bound, and later starts again with a longer one.
    """
    if not part.any():
        yield from solver(graph, run)
        return
    parts = _Parts(graph, Subgraphs(graph, part), run)
    waiting = deque(_Waiting(i, _TURN * size) for i, size in parts.by_size())
    try:
        while waiting and not (run.stopped or parts.proved):
            own, spent = waiting[0], 0
            if own.steps is None:
                own.stats = {"presolve": {}, "parts": []}
                own.steps = parts.steps(own.number, solver, own.stats)
            for work in own.steps:
                yield work
                if (spent := spent + work) > own.turn:
                    break
            else:
                _merge_stats(waiting.popleft().stats, run)
                continue
            waiting.rotate(-1)
            if len(waiting) > _MOST_OPEN:
                if own.turn > _LONG_TURN + _TURN * parts.size(own.number):
                    own.steps.close()
                    own.steps = None
                own.turn *= _GROWTH
    finally:
        for own in waiting:
            if own.steps:
                own.steps.close()
            _merge_stats(own.stats, run)
        parts.publish()
        if untouched := parts.untouched():
            run.stats["parts"].append(
                untouched | {"method": "clique-bound" if run.proved else None}
            )


def _merge_stats(stats: dict[str, Any], run: Run) -> None:
    run.stats["parts"] += stats.get("parts", [])
    if stats.get("presolve"):
        run.stats["presolve"] = dict(Counter(run.stats["presolve"]) + Counter(stats["presolve"]))


class _Parts:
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
        self._nodes = 0  # since the last publishing
        self.publish()

    def by_size(self) -> list[tuple[int, int]]:
        """List each part with its size, smallest first."""
        return sorted(enumerate(self._pieces.sizes.tolist()), key=lambda pair: pair[1])

    def size(self, i: int) -> int:
        """Count the vertices of one part."""
        return int(self._pieces.sizes[i])

    @property
    def proved(self) -> bool:
        """Whether the whole run is proved, published or not."""
        return self._bound <= self._run.cutoff(self._weight)

    def untouched(self) -> dict[str, int]:
        """Size up the parts that never had a turn, if there are any."""
        return self._untouched if self._untouched["vertices"] else {}

    def steps(self, i: int, solver: Solver, stats: dict[str, Any]) -> Steps[None]:
        """Solve one part, from its best set so far."""
        run, graph, vertices = self._run, self._pieces.graph(i), self._pieces.members(i)
        other_weight, other_bound = self._weight - self._weights[i], self._bound - self._bounds[i]
        if i not in self._begun:
            self._begun.add(i)
            self._untouched["vertices"] -= graph.n
            self._untouched["edges"] -= graph.m
        nodes = 0

        def absorb(own: Run, _: dict[str, Any]) -> None:
            nonlocal nodes
            if own.best_weight > self._weights[i]:
                self._chosen[vertices] = False
                self._chosen[vertices[own.best]] = True
                self._weight += own.best_weight - self._weights[i]
                self._weights[i] = own.best_weight
            if own.bound < self._bounds[i]:
                self._bound -= self._bounds[i] - own.bound
                self._bounds[i] = own.bound
            if own.tolerance:
                self._tolerances[i] = max(own.tolerance, self._tolerances.get(i, 0))
            self._nodes, nodes = self._nodes + own.nodes - nodes, own.nodes
            if clock.now() >= self._published + _PUBLISH_EVERY:
                self.publish()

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
        yield from solver(graph, own)

    def publish(self) -> None:
        """Bring the whole run up to date."""
        run, nodes, self._nodes, self._published = self._run, self._nodes, 0, clock.now()
        run.tolerance = max(run.tolerance, sum(self._tolerances.values()))
        if self._weight > run.best_weight:
            run.offer(np.flatnonzero(self._chosen))
        run.report(self._bound, nodes)
