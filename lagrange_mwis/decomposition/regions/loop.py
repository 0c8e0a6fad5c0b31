"""The outline of the method. Four activities take turns on the area where a gap is left.

- Cuts tighten the relaxation, whose fractional vertices then fall apart into smaller regions.
- Regions are solved exactly, and grown until they agree with what lies around them.
- Dives and windows look for a set as heavy as the bound.
"""

from collections.abc import Sequence

import numpy as np

from lagrange_mwis.decomposition.regions.cutting import Cutter
from lagrange_mwis.decomposition.regions.growth import Growth, Watcher
from lagrange_mwis.decomposition.regions.multipliers import Multipliers
from lagrange_mwis.decomposition.regions.pacing import Activity, next_due
from lagrange_mwis.decomposition.regions.relaxation import Relaxation
from lagrange_mwis.graphs.graph import Graph, neighbour_sums
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.heuristics.recombination import recombine
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.separation import Separator
from lagrange_mwis.parallel.together import together
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.records import Record, digest
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps, counted
from lagrange_mwis.search.windows import Windows
from lagrange_mwis.structure.components import components_among

_FIRST_PERIODS, _PERIODS = (32, 64, 128), (100, 100)  # of iterations, between restarts
# Work, in steps of the relaxation: of a round of cuts, and the head start of the cuts.
_SEPARATING, _HEAD_START = 3, 4
# The shares of the work. That of the regions falls with the square of their size beyond the
# tractable one, but never below the least.
_CUTS, _DIVES, _WINDOWS, _REGIONS, _LEAST_REGIONS = 0.6, 0.2, 0.2, 0.6, 0.03
_TRACTABLE = 1500
_BOLD = 0.2  # of all work so far; tractable regions get a turn at least this long
_NEGLIGIBLE = 1 / 4  # of the gap that would end the run; losses that sum to less are left alone
_FIRST_PUSHES, _MORE_PUSHES = 24, 8  # in the first dive, and in each later one
_WIDE, _WIDE_WINDOWS = 0.01, 0.8  # A gap of this share will hardly close, so windows get this one.


class RegionSearch:
    """A relaxation, a set and the regions, on a graph with at least one edge."""

    _multipliers: Multipliers
    _losses: AnyArray  # by vertex and in units of weight, outside the closed regions
    _tractable: float  # about the share of those that lie in components small enough to solve
    _unsettled: BoolArray
    _area: BoolArray  # the unsettled components that hold those losses

    def __init__(
        self,
        graph: Graph,
        cliques: Rows,
        separators: tuple[Separator, ...],
        subsolver: Method,
        run: Run,
        watch: Watcher | None = None,
    ) -> None:
        self._graph, self._run, self._random = graph, run, np.random.default_rng(run.seed)
        self.relaxation, self._windows = Relaxation(graph, cliques), Windows(graph, run)
        self._cutter = Cutter(graph, self.relaxation, separators, run)
        self._growth = Growth(graph, self._windows, subsolver, run, watch)
        self._cuts, self._regions = Activity(self._tighten, _CUTS), Activity(self._grow, _REGIONS)
        self._search = Activity(self._solve_windows, _WINDOWS)
        self._activities = self._cuts, Activity(self._dive, _DIVES), self._search, self._regions
        self._name = digest("regions", cliques.matrix.indptr, cliques.matrix.indices)
        self._pushes, self._step_work = _FIRST_PUSHES, 20 * cliques.matrix.nnz
        self.work, self.gap, self._allowed = 0, np.inf, 0.0
        self.largest = 0  # the vertices of the largest component that is unsettled

    @property
    def rate(self) -> float:
        """The gap that it has lately closed for each unit of work."""
        return sum(activity.rate * activity.work for activity in self._activities) / (
            self.work or 1
        )

    def counts(self) -> dict[str, int]:
        """Count the regions that were solved, their rounds of growth, the windows and the cuts."""
        growth, cuts = self._growth, {f"{name} cuts": n for name, n in self._cutter.counts.items()}
        return {
            "solved": growth.solved,
            "growths": growth.growths,
            "windows": self._windows.count,
        } | cuts

    def steps(self) -> Steps[None]:
        """Go on for as long as the caller does, who must end when the run stops."""
        if not self._restore():
            yield from self._relax(np.ones(self._graph.n, np.bool_), _FIRST_PERIODS)
            yield from self._relax(self._unsettled, _PERIODS)
        yield from self._assess()
        try:
            yield from self._take_turns()
        finally:
            self._save()

    def _take_turns(self) -> Steps[None]:
        for activity in self._activities[1:]:
            activity.start = _HEAD_START * self._step_work
        while True:
            is_ripe = self.gap <= self._allowed and activity is not self._regions
            activity = self._regions if is_ripe else next_due(self._activities)
            gap, spent = self.gap, list[int]()
            yield from counted(activity.turn(), spent.append)
            yield from counted(self._assess(), spent.append)
            self.work += sum(spent)
            activity.record(
                sum(spent), gap - self.gap, self.work / max(self.gap, self._allowed, 1e-9)
            )
            self._save()

    def _tighten(self) -> Steps[None]:
        """Cut, above all near the losses, and solve the relaxation again."""
        graph, near = self._graph, self._losses + neighbour_sums(self._graph, self._losses)
        near += neighbour_sums(graph, near) * graph.n / (2 * graph.m)
        odds = near + (near.mean() or 1) / 20
        found = yield from self._cutter.cut(self._area, odds, _SEPARATING * self._step_work)
        if not found:  # Then the point may be far from the relaxation's optimum.
            self.relaxation.take((yield from self.relaxation.stride(self._area, _PERIODS)()))
        yield from self._relax(self._area, _PERIODS)

    def _dive(self) -> Steps[None]:
        seeds = self._random.integers(2**31, size=self._run.n_jobs).tolist()
        tasks = [self.relaxation.dive(self._area, self._pushes, seed) for seed in seeds]
        self._pushes += _MORE_PUSHES
        for step in (yield from together(tasks, self._run)):
            point = 1.0 * self._windows.chosen
            point[self._area], point[step.columns] = 0, step.point
            yield from self._round(point)

    def _solve_windows(self) -> Steps[None]:
        return self._windows.steps(self._step_work)

    def _grow(self) -> Steps[None]:
        """Solve the regions, for as long as they have had in all."""
        work = max(self._regions.work, self._step_work, _BOLD * self._tractable * self.work)
        yield from self._growth.steps(self._multipliers, self._area, work)

    def _relax(self, area: BoolArray, periods: Sequence[int]) -> Steps[None]:
        relaxation, graph = self.relaxation, self._graph
        set_up = 1_000_000 + 30 * relaxation.rows.matrix.nnz + 100 * graph.n
        yield set_up
        spent = [set_up]
        relaxation.take((yield from counted(relaxation.step(area, periods)(), spent.append)))
        self._step_work = sum(spent)
        self._read_relaxation()
        yield from self._round(relaxation.point)

    def _read_relaxation(self) -> None:
        self._multipliers = Multipliers(self._graph, self.relaxation.rows, self.relaxation.duals)
        self._unsettled = self.relaxation.unsettled()

    def _round(self, point: AnyArray) -> Steps[None]:
        graph, run = self._graph, self._run
        run.offer(recombine(graph, run.best, greedy_set(graph, point), run))
        yield 300_000 + 300 * graph.n

    def _assess(self) -> Steps[None]:
        """Report the bound, and find out where the gap is."""
        graph, multipliers, is_open = self._graph, self._multipliers, ~self._growth.closed
        losses = multipliers.losses(self._windows.chosen)
        multipliers.report(losses.chosen, losses.total, self._run)
        self._losses = multipliers.spread(losses) * is_open
        self.gap = float(self._losses.sum())
        self._allowed = multipliers.allowed(losses.chosen, self._run) / 2**multipliers.shift
        self._windows.aim(
            self.relaxation.point, multipliers.reduced / 2**multipliers.shift, self._losses
        )
        rest = _NEGLIGIBLE * self._allowed
        part = components_among(graph, (self._unsettled | _largest(self._losses, rest)) & is_open)
        sums, sizes = np.bincount(part, self._losses), np.bincount(part)
        self.largest, sizes = int(sizes[1:].max(initial=0)), sizes.clip(min=_TRACTABLE)
        self._area = _largest(sums, rest)[part] & (part > 0)
        self._tractable = float(sums @ (_TRACTABLE / sizes) ** 2) / self.gap if self.gap else 1
        self._regions.share = _LEAST_REGIONS + _REGIONS * self._tractable
        is_wide = self.gap > _WIDE * self._run.best_weight
        self._search.share = _WIDE_WINDOWS if is_wide else _WINDOWS
        yield 300_000 + 5 * multipliers.matrix.nnz + 100 * graph.n + 10 * graph.m

    def _save(self) -> None:
        if record := self._run.standing.record:
            arrays = self.relaxation.arrays() | {"closed": np.flatnonzero(self._growth.closed)}
            record.parts[self._name] = Record(parts=self._growth.records(), arrays=arrays)

    def _restore(self) -> bool:
        record = self._run.standing.record
        if saved := record.parts.get(self._name) if record else None:
            self.relaxation.restore(saved.arrays)
            self._growth.restore(saved.arrays["closed"], saved.parts)
            self._read_relaxation()
        return bool(saved)


def _largest(losses: AnyArray, rest: float) -> BoolArray:
    """Flag the fewest losses without which the others sum to no more than the rest."""
    ordered = np.sort(losses)
    small = np.cumsum(ordered).searchsorted(rest, side="right")
    return np.asarray(losses >= (ordered[small] if small < len(ordered) else np.inf))
