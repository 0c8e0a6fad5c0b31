"""Which separators get the work. Each is judged by the duals that its last cuts have earned."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from lagrange_mwis.decomposition.regions.relaxation import Relaxation
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.linear.cuts import local, local_cuts, zero_half, zero_half_cuts
from lagrange_mwis.linear.cuts.family import Family, distinct
from lagrange_mwis.linear.program import Rows, stacked
from lagrange_mwis.linear.separation import Separator, name_of, separate
from lagrange_mwis.parallel.together import together
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps

_BALL_SIZES = 20, 36, 64, 96, 128  # Each is tried as a separator of its own.
# Cuts are made at a mix of the point and its running mean. They then hold for more rounds.
_AVERAGING, _MIX = 0.2, 0.2
_LEAST_SHARE = 0.04  # of a round's work, for a separator that has lately earned nothing
_MEMORY = 0.5  # the share of its record that a separator keeps from round to round
_FINEST = 64  # A caller's cut is rounded down to multiples of 1 / this.


@dataclass
class _Trial:
    """A separator, and its record."""

    separator: Separator
    gain: float = 0.0
    work: float = 0.0
    last: range = range(0)  # the numbers of its cuts in the last round

    @property
    def rate(self) -> float:
        return self.gain / self.work if self.work else 0


class Cutter:
    """Adds cuts to a relaxation."""

    def __init__(
        self, graph: Graph, relaxation: Relaxation, separators: tuple[Separator, ...], run: Run
    ) -> None:
        self._graph, self._relaxation, self._run = graph, relaxation, run
        self._trials = list(map(_Trial, _variants(separators)))
        self._random = np.random.default_rng(run.seed)
        self._mean = np.zeros(graph.n)
        self._violations = np.zeros(0)  # of the last cuts, which are the last rows
        self.counts = Counter(dict.fromkeys(map(name_of, separators), 0))

    def cut(self, area: BoolArray, odds: AnyArray, work: float) -> Steps[int]:
        """Separate for about so long, from seeds in an area that are drawn by their odds."""
        relaxation = self._relaxation
        self._mean += (
            _AVERAGING * (relaxation.point - self._mean) if self._mean.any() else relaxation.point
        )
        point = relaxation.lowered(relaxation.point + _MIX * (self._mean - relaxation.point))
        seeds = np.flatnonzero(area & relaxation.fractional())
        seeds = seeds[np.argsort(self._random.exponential(size=len(seeds)) / odds[seeds])]
        found, count = [Rows.none(self._graph.n)], 0
        self._judge()
        ranked = sorted(self._trials, key=lambda trial: -trial.rate)
        least = _LEAST_SHARE * work
        for place, trial in enumerate(ranked):
            rates = sum(later.rate for later in ranked[place:])
            share = trial.rate / rates if rates else 1 / (1 + (place < len(ranked) - 1))
            cuts, spent = yield from self._separate(trial, point, seeds, max(share * work, least))
            trial.last, trial.work = range(count, count := count + cuts.size), trial.work + spent
            seeds, work = seeds[~np.isin(seeds, cuts.matrix.indices)], work - spent
            self.counts[name_of(trial.separator)] += cuts.size
            found.append(cuts)
        cuts = stacked(found)
        self._violations = cuts.matrix @ point - cuts.upper
        relaxation.add(cuts)
        return count

    def _judge(self) -> None:
        duals = self._relaxation.duals
        gains = self._violations * duals[len(duals) - len(self._violations) :]
        for trial in self._trials:
            trial.gain = _MEMORY * (trial.gain + gains[trial.last].sum())
            trial.work *= _MEMORY

    def _separate(
        self, trial: _Trial, point: AnyArray, seeds: Int64Array, work: float
    ) -> Steps[tuple[Rows, int]]:
        graph, family, jobs = self._graph, trial.separator, self._run.n_jobs
        if not len(seeds):
            return Rows.none(graph.n), 0
        if not isinstance(family, Family):
            yield (spent := 1000 * graph.n)
            return _in_integers(separate((family,), graph, point)), spent
        if family is zero_half:
            family = zero_half_cuts.from_rows(self._relaxation.cliques, point)
        # Neighbours have about the same numbers, so each job gets an area of its own.
        owners = np.argsort(np.argsort(seeds)) * jobs // len(seeds)
        shares = (seeds[owners == job] for job in range(jobs))
        tasks = [partial(family.steps, graph, point, share, work / jobs) for share in shares]
        found, works = zip(*(yield from together(tasks, self._run)), strict=True)
        return distinct(stacked(list(found))), sum(works)


def _variants(separators: tuple[Separator, ...]) -> Iterator[Separator]:
    for separator in separators:
        if separator is local:
            yield from map(local_cuts.with_balls_of, _BALL_SIZES)
        else:
            yield separator


def _in_integers(cuts: Rows) -> Rows:
    """Round coefficients down. A negative one may go too, as a subset of a set is independent."""
    matrix, upper = cuts.matrix * _FINEST, np.floor(cuts.upper * _FINEST + 1e-9)
    matrix.data = np.floor(matrix.data).clip(min=0)
    matrix.eliminate_zeros()
    return Rows.at_most(matrix, upper).select(
        np.flatnonzero((np.diff(matrix.indptr) > 0) & (upper > 0))
    )
