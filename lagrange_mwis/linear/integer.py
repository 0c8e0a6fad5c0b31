"""A formulation, solved by a MILP solver within a run."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from lagrange_mwis.constraints.knapsack import IntegerRow, Knapsack
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.backends.interface import (
    INTEGRALITY,
    SMALL_MODEL,
    Ending,
    Options,
    Request,
)
from lagrange_mwis.linear.backends.isolation import solve_isolated
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Program, safe_scale
from lagrange_mwis.linear.side_rows import integer_rows, relaxed_rows
from lagrange_mwis.runs.limits import Stoppable
from lagrange_mwis.runs.run import Run

_REPORT_EVERY = 0.05  # seconds


def solve_integer(
    layout: Layout,
    graph: Graph,
    sides: list[Knapsack],
    solver: str,
    run: Run,
    pivots: Callable[[int], None] | None = None,
    options: Options = None,
) -> None:
    """Maximise the weight of a set of the graph, under side constraints on vertices.

    `pivots` is as in a `Request`, for a model of at most `SMALL_MODEL` nonzeros and variables.
    """
    listener = _RunListener(layout, graph, sides, run)
    run.standing.raise_tolerance(math.floor(listener.error))
    rows = [relaxed_rows(sides, layout.n)]
    while not run.stopped:
        program = layout.program(graph.weights, listener.scale, rows)
        # Sets up to this weight are hidden from the solver by its cutoff.
        hidden = run.threshold if run.threshold > run.best_weight else None
        request = listener.request(hidden)._replace(pivots=pivots, options=options)
        listener.finish(ending := solve_program(solver, program, request))
        if ending.is_limited:
            return
        if not ending.complete:  # The solver's clock may be ahead of ours.
            run.limits.cancel()
        elif ending.point is not None and (covers := listener.covers(ending.point)):
            rows.append(integer_rows(covers, layout.n))
        elif run.has_incumbent and ending.point is None and hidden is None:
            if layout.is_own:
                raise InputError("The formulation is infeasible, though a solution is known.")
            raise RuntimeError(f"The solver {solver} found no solution where one is known.")
        elif run.has_incumbent:
            run.conclude(run.best_weight if hidden is None else hidden)
        else:
            run.report(run.threshold)  # No set is allowed.


def solve_program(solver: str, program: Program, request: Request) -> Ending:
    """Solve in this process, or in a child if the solver might not stop soon when asked to."""
    if program.rows.matrix.nnz + len(program.costs) > SMALL_MODEL:
        return solve_isolated(solver, program, request)
    ending: Ending = backend(solver).solve_integer(program, request)
    return ending


class Listener(ABC):
    """Takes a solver's news. An exception is kept until the solver has returned."""

    def __init__(self, layout: Layout, graph: Graph, sides: list[Knapsack], run: Stoppable) -> None:
        self._layout, self._graph, self._sides, self._stop = layout, graph, sides, run
        self._exception: BaseException | None = None
        self._nodes, self._reported, self._bound = 0, -math.inf, math.inf

    def listening(
        self, start: AnyArray | None, cutoff: float, deadline: float, seed: int
    ) -> Request:
        """Make the request of the next solve."""
        self._nodes, found = 0, partial(self._guarded, self._offer)
        return Request(start, cutoff, deadline, seed, found, self._should_stop)

    def finish(self, ending: Ending) -> None:
        """Take the last news of a solve."""
        if self._exception:
            raise self._exception
        if ending.point is not None:
            self._offer(ending.point)
        self._count(math.inf if ending.complete else min(ending.bound, self._bound), ending.nodes)

    def set_of(self, point: AnyArray) -> list[int]:
        """List the vertices that a point chooses."""
        found = self._layout.vertex[point[: len(self._layout.vertex)] > 0.5]
        if self._layout.is_own:
            require_independent(self._graph, found, "The formulation lacks a row: it allows")
        return list(found.tolist())

    def covers(self, point: AnyArray) -> list[IntegerRow]:
        """Cut a point off from each side constraint that it breaks, if only within a tolerance."""
        vertices = self.set_of(point)
        return [side.cover(vertices) for side in self._sides if not side.admits(vertices)]

    def _should_stop(self, bound: float, nodes: int) -> bool:
        is_root_news = nodes <= 1 and bound < self._bound  # `compare` records the last of these.
        self._bound = min(self._bound, bound)
        if is_root_news or clock.now() >= self._reported + _REPORT_EVERY:
            self._guarded(self._count, self._bound, nodes)
        return self._exception is not None or self._stop.stopped

    def _guarded(self, action: Callable[..., None], *arguments: Any) -> None:
        try:
            if self._exception is None:
                action(*arguments)
        except BaseException as exception:
            self._exception = exception

    def _count(self, bound: float, nodes: int) -> None:
        self._report(bound, max(nodes - self._nodes, 0))
        self._nodes, self._reported = max(nodes, self._nodes), clock.now()

    @abstractmethod
    def _offer(self, point: AnyArray) -> None: ...

    @abstractmethod
    def _report(self, bound: float, new_nodes: int) -> None: ...


class _RunListener(Listener):
    """Passes the news to a run."""

    def __init__(self, layout: Layout, graph: Graph, sides: list[Knapsack], run: Run) -> None:
        super().__init__(layout, graph, sides, run)
        self._run, units = run, graph.weights
        self.scale, self.error = safe_scale(units), INTEGRALITY * float(np.abs(units).sum())

    def request(self, hidden: int | None) -> Request:
        run = self._run
        start = self._layout.point_of(run.best) if len(run.best) else None
        cutoff = -math.inf if hidden is None else (hidden + 0.5) / self.scale
        return self.listening(start, cutoff, run.deadline, run.seed)

    def _offer(self, point: AnyArray) -> None:
        if not self.covers(point):
            self._run.offer(self.set_of(point))

    def _report(self, bound: float, new_nodes: int) -> None:
        known = math.isfinite(bound) and self._run.has_incumbent
        self._run.report(math.floor(bound * self.scale + self.error) if known else None, new_nodes)


def require_independent(graph: Graph, found: Int64Array, complaint: str) -> None:
    """Refuse a set with two adjacent vertices, whose labels follow the complaint."""
    for u in found[np.isin(found, graph.neighbours(found))][:1]:
        pair = labels_of(graph, [u, np.intersect1d(graph.neighbours(np.array([u])), found)[0]])
        raise InputError(f"{complaint} {pair[0]!r} and {pair[1]!r} together.")
