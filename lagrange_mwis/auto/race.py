"""Methods that take turns on one graph, with one incumbent and one bound.

Each gets a share of the counted work, by how likely the graph's structure makes it to win.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from lagrange_mwis.auto.branch_and_reduce import branch_and_reduce
from lagrange_mwis.auto.contenders import Eliminating, Relaxing, search, walk
from lagrange_mwis.auto.parts import Solver
from lagrange_mwis.auto.small import note_part
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import Run
from lagrange_mwis.core.steps import Steps
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.incumbents import Incumbents
from lagrange_mwis.structure.bit_matrix import MAX_ROWS

# By the vertices in a greedy set: up to the first the search rarely loses, and past the second it
# rarely wins.
_SHALLOW, _DEEP = 50, 200
_LARGE, _WIDE_GAP = 50_000, 0.15  # edges; no method is likely to close such a gap on so many
_TOKEN = 1e-3  # the share of a method that is very unlikely to win


@dataclass
class _Contender:
    name: str
    steps: Steps[None]
    share: Callable[[], float]
    charged: float = 0  # its work, each step divided by its share at the time
    entry: int = 0  # the work that its first step will take


def race(graph: Graph, run: Run, solve_part: Solver) -> Steps[None]:
    """Give each step to the contender that has had least for its share, until the run stops."""
    incumbents = Incumbents(graph, run, local_search=True)
    field, name = _Field(graph, run).contenders(incumbents, solve_part), "clique-bound"
    try:
        while not run.stopped:
            next_up = min(field, key=lambda one: one.charged + one.entry / one.share())
            name, share = next_up.name, next_up.share()
            if (work := next(next_up.steps, None)) is None:
                field.remove(next_up)
            else:
                next_up.charged += (work + next_up.entry) / share
                next_up.entry = 0
                yield work
    finally:
        note_part(graph, run, name)


class _Field:
    """The shares of the work, from what is known of a graph so far."""

    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph, self._run = graph, run
        self._depth = len(greedy_set(graph.with_weights(None)))
        self._degree = 2 * graph.m / graph.n
        self._is_deep = self._depth > _SHALLOW

    def contenders(self, incumbents: Incumbents, solve_part: Solver) -> list[_Contender]:
        """List those that can take the graph. At least one of them never gives up."""
        graph, run = self._graph, self._run
        relaxing = Relaxing(graph, run, self._is_deep)
        field = [
            _Contender("clique-bound", relaxing.bound(), lambda: self._bounding(relaxing)),
            _Contender(
                "branch-and-cut",
                relaxing.cut(),
                lambda: self._cutting(relaxing),
                entry=10**6 + 100 * graph.n,
            ),
        ]
        if graph.n <= MAX_ROWS:
            steps, entry = (
                search(graph, run, incumbents),
                (self._depth > _DEEP) * (10**7 + graph.n**2 // 8),
            )
            field.insert(0, _Contender("clique-cover", steps, self._searching, entry=entry))
        if self._is_deep:
            field.append(_Contender("local-search", walk(graph, incumbents), self._walking))
        if self._degree <= 20:
            tables = Eliminating(graph, run)
            field.append(
                _Contender(
                    "elimination",
                    tables.steps(),
                    lambda: self._eliminating(tables),
                    entry=200 * graph.m,
                )
            )
        if (self._is_deep and self._degree <= 30) or graph.n > MAX_ROWS:
            steps = branch_and_reduce(graph, run, solve_part)
            field.append(
                _Contender("branch-and-reduce", steps, self._reducing, entry=1000 * graph.m)
            )
        return field

    @property
    def _gap(self) -> float:
        return self._run.bound / max(self._run.best_weight, 1) - 1

    @property
    def _hope(self) -> float:
        return _TOKEN if self._is_deep and self._graph.m > _LARGE and self._gap > _WIDE_GAP else 1

    def _searching(self) -> float:
        return self._run.n_jobs * min((_DEEP / self._depth) ** 3, 1)

    def _walking(self) -> float:
        """Favour it where a proof is unlikely, and time is short."""
        unlikely = self._graph.n > 1000 and self._gap > _WIDE_GAP
        return 2 if unlikely and math.isfinite(self._run.deadline) else 0.1

    def _eliminating(self, tables: Eliminating) -> float:
        if tables.will_finish:
            return 10 if self._is_deep else 1
        return (1 if self._is_deep else 0.1) * max(self._hope, 0.02)

    def _reducing(self) -> float:
        return 0.2 * self._hope * min((6 / self._degree) ** 2, 1)

    def _bounding(self, relaxing: Relaxing) -> float:
        """Hurry to a first bound on a sparse graph. A dense one can be slow to cover."""
        if self._is_deep:
            return 1 if relaxing.has_first_bound else 20
        return 1 if relaxing.work < 10**7 else 0.03

    def _cutting(self, relaxing: Relaxing) -> float:
        """In a sparse graph cuts can close a wide gap. In a dense one they close little."""
        if not relaxing.has_bound:
            return 1e-12
        if self._is_deep:
            return self._hope * min(self._depth / _DEEP, 1)
        return 1 if self._gap < 0.01 else 0.05 if self._gap < 0.1 else _TOKEN
