"""Presolve as a sequence of stages, each of which leaves a smaller graph."""

import math
from collections import Counter
from collections.abc import Iterable

from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.reductions.engine import (
    FIRST_TRIALS,
    LOCAL_RULES,
    Engine,
    new_engine,
    outcome,
    reduce_slice,
)
from lagrange_mwis.reductions.lifting import Stage, selection
from lagrange_mwis.reductions.queues import TIERS
from lagrange_mwis.reductions.rules.critical_set import critical_set
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.stages import keeps_record
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.structure.components import in_search_order

RULES = frozenset((*LOCAL_RULES, "critical-set"))
QUICK_RULES = RULES - {"critical-set", "blow-up"}
GENTLE_RULES = QUICK_RULES - {"struction"}  # A bipartite or chordal graph stays one.

_OUT_OF_CACHE = 50_000  # vertices; a larger graph repays a renumbering
_FIRST_WORK, _WORK_TO_LOOK = 2_000_000, 5000  # granted in all, and for each vertex
_PATIENCE, _LEAST_PATIENCE = 0.05, 0.2  # a share of the time left, and seconds


class Reducer:
    """A graph's kernel so far. Its optimum is the graph's less the offset.

    The local rules give up when they have spent `work_per_vertex` for each vertex removed, and a
    first allowance. Under a time limit, all rules do once they have wasted a part of it.
    """

    def __init__(self, graph: Graph, run: Run, work_per_vertex: float) -> None:
        self.kernel, self.offset = graph, 0
        self.vertices_left = graph.n  # unlike the kernel, it is up to date after each step
        self.removed: Counter[str] = Counter()  # vertices, by rule
        self._stages: list[Stage] = []
        self._run, self._work_per_vertex = run, work_per_vertex
        self._n, started = graph.n, clock.now()
        self._patience = started + max(_PATIENCE * (run.deadline - started), _LEAST_PATIENCE)
        if keeps_record(run):  # The next run can resume only if it comes to the same kernel.
            self._patience = math.inf

    def lift(self, vertices: Int64Array) -> Int64Array:
        """Turn a set of the kernel into one of the graph, heavier by at least the offset."""
        for stage in reversed(self._stages):
            vertices = stage.lift(vertices)
        return vertices

    def renumber(self) -> None:
        """Put the neighbours in a large graph close together, which makes the rules faster."""
        if self.kernel.n > _OUT_OF_CACHE and self._is_open:
            self.kernel, order = in_search_order(self.kernel)
            self._stages.append(selection(len(order), order, order[:0]))

    def reduce(self, rules: Iterable[str]) -> Steps[None]:
        """Apply these rules until none applies, or the run stops."""
        for work in self._reduce(frozenset(rules)):
            paused = clock.now()
            yield work
            self._patience += clock.now() - paused  # Others have had that time.

    def _reduce(self, rules: frozenset[str]) -> Steps[None]:
        yield from self._reduce_locally(rules)
        while "critical-set" in rules and self._is_open and (yield from self._take_critical_set()):
            yield from self._reduce_locally(rules)

    @property
    def _is_open(self) -> bool:
        return self.kernel.n > 0 and not self._run.stopped and not self._is_late(self.kernel.n)

    def _is_late(self, left: int) -> bool:
        return clock.now() > self._patience + 1e-9 * self._work_per_vertex * (self._n - left)

    def _reduce_locally(self, rules: frozenset[str]) -> Steps[None]:
        cramped = True
        while cramped and self._is_open:  # A new engine has room again.
            engine = new_engine(self.kernel, rules)
            cramped = yield from self._drive(engine, TIERS if "blow-up" in rules else FIRST_TRIALS)
            if not engine.removed.any():
                break
            self.kernel, stage = outcome(engine, self.kernel)
            self._stages.append(stage)
            self.offset += int(engine.store.totals[0]["offset"])
            self.removed += Counter(dict(zip(LOCAL_RULES, engine.removed.tolist(), strict=True)))

    def _drive(self, engine: Engine, tiers: int) -> Steps[bool]:
        """Run an engine until it is done or no longer pays. Says whether its room ran out."""
        totals, progress, n = engine.store.totals[0], engine.store.progress[0], self.kernel.n
        tier, credit = 0, _FIRST_WORK + (_WORK_TO_LOOK + self._work_per_vertex / 100) * n
        while 0 <= tier < tiers and credit > 0 and not self._run.stopped:
            vertices, work = int(totals["vertices"]), int(progress["work"])
            tier = reduce_slice(engine, tiers, int(min(credit, SLICE)))
            self.vertices_left = int(totals["vertices"])
            yield (work := int(progress["work"]) - work)
            credit += self._work_per_vertex * (vertices - self.vertices_left) - work
            if self._is_late(self.vertices_left):
                break
        return tier < 0

    def _take_critical_set(self) -> Steps[bool]:
        graph = self.kernel
        with self._run.limits.pausing(lambda: self._is_late(graph.n)):
            included, kept = critical_set(graph, self._run)
        yield 300 * graph.n + 20 * graph.m
        if len(kept) < graph.n:
            self._stages.append(selection(graph.n, kept, included))
            self.kernel = induced(graph, kept)
            self.offset += int(graph.weights[included].sum())
            self.removed["critical-set"] += graph.n - len(kept)
        return len(kept) < graph.n
