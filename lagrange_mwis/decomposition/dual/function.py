"""The dual function at given multipliers."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from lagrange_mwis.decomposition.dantzig_wolfe.pricers import Pricers, Pricing
from lagrange_mwis.decomposition.dual.programs import Answer, by_bounds, solve_programs
from lagrange_mwis.decomposition.dual.split import Split
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.pool import EPSILON, Relaxed
from lagrange_mwis.linear.program import Rows, stacked
from lagrange_mwis.linear.tree import FREE
from lagrange_mwis.parallel.threads import Dispatch, shares_memory, workers
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.subruns import run_under

_OTHER_ROUNDINGS = 36  # in the costs, the parts' sums, and NumPy's pairwise sum over the rows


class Point(NamedTuple):
    """One evaluation. Only its value is in the caller's units."""

    value: float
    slack: AnyArray  # by row: a subgradient
    point: AnyArray  # by variable: the parts' solutions
    relaxed: Relaxed
    bound: float
    pricing: Pricing | None


class DualFunction:
    """The dualised rows, and the parts with their solvers. One thread at a time may use it."""

    def __init__(self, split: Split, limits: Limits, n_jobs: int = 1) -> None:
        self.split, self._box = split, split.program.box()
        self._run = run_under(limits, split.problem.graph, n_jobs=n_jobs)
        self._parallel: Dispatch | None = None
        is_alone = np.ones(len(split.program.costs), np.bool_)
        for columns, _ in split.programs:
            is_alone[columns] = False
        if packing := split.packing:
            self._pricers = Pricers(packing.partition, split.subsolver, self._run)
            self._free = np.full(len(packing.columns), FREE)
            self._last, is_alone[packing.columns] = np.zeros(len(self._free), np.bool_), False
        self._alone = np.flatnonzero(is_alone)  # the variables that are in no row of a part
        self._loose = split.program.within(self._alone, np.empty(0, np.int64))
        self.rows = Rows.none(len(is_alone))
        self.add_rows(split.program.rows)

    def add_rows(self, rows: Rows) -> None:
        """Dualise these too, and work out what each multiplier adds to the margin for rounding.

        A relaxed weight errs by one rounding for each of its terms (Neumaier and Shcherbina, 2004).
        """
        self.rows = rows = stacked([self.rows, rows])
        self._transposed, reach = rows.matrix.T, np.abs(self._box).max(axis=0)
        share = 2 * EPSILON * (np.bincount(rows.matrix.indices).max(initial=0) + _OTHER_ROUNDINGS)
        sizes = abs(rows.matrix) @ reach + np.abs(rows.upper)
        self._margins = share * sizes
        self._least_margin = share * float(np.abs(self.split.program.costs) @ reach)

    @contextmanager
    def workers(self) -> Iterator[None]:
        """Keep the workers at hand, if there is more than one job."""
        with ExitStack() as stack:
            if self.split.packing:
                stack.enter_context(self._pricers.workers(at_once=True))
            if self._run.n_jobs > 1 and len(self.split.programs) > 1:
                self._parallel = stack.enter_context(workers(self._run))
            yield

    def __call__(self, multipliers: AnyArray) -> Point:
        """Solve every part under the weights that the multipliers leave."""
        split, rows = self.split, self.rows
        duals = multipliers / float(split.problem.unit)
        # Sums of products, unlike `@`, wake no threads of BLAS that would compete with the parts.
        relaxed = Relaxed(
            split.program.costs - self._transposed @ duals,
            float((duals * rows.upper).sum()),
            float((np.abs(duals) * self._margins).sum()) + self._least_margin,
        )
        point, weights = np.empty(len(relaxed.weights)), relaxed.weights
        loose, point[self._alone] = by_bounds(self._loose._replace(costs=weights[self._alone]))
        bounds, pricing = [loose], None
        for (columns, _), answer in zip(split.programs, self._solve(weights), strict=True):
            bounds.append(answer[0])
            point[columns] = answer[1]
        if packing := split.packing:
            costs, is_negated = weights[packing.columns], packing.is_negated
            constant = math.fsum([relaxed.constant, *bounds, *costs[is_negated].tolist()])
            pricing = self._price(
                Relaxed(np.where(is_negated, -costs, costs), constant, relaxed.margin)
            )
            point[packing.columns] = pricing.chosen ^ is_negated
        bound = pricing.bound if pricing else relaxed.bound(np.array(bounds))
        value = split.problem.outer_bound(bound)
        return Point(value, rows.upper - rows.matrix @ point, point, relaxed, bound, pricing)

    def bounds_if_chosen(self, found: Point) -> AnyArray:
        """Bound, for each binary variable, the solutions in which it is 1."""
        bounds = np.full(len(found.point), found.bound)
        cheap = bounds + found.relaxed.margin + found.relaxed.weights.clip(max=0)
        bounds[self._alone] = cheap[self._alone]
        if (packing := self.split.packing) and found.pricing:
            pricers, is_plain = self._pricers, ~packing.is_negated
            # Probing solves each part once for each vertex.
            if pricers.can_probe and pricers.work < pricers.rounds * SLICE // 10:
                cheap[packing.columns] = pricers.probe(found.pricing, self._free)
            bounds[packing.columns[is_plain]] = cheap[packing.columns[is_plain]]
        return bounds

    def _price(self, relaxed: Relaxed) -> Pricing:
        """Solve the independent set problems, each from its last set."""
        assert self.split.packing
        last, part = self._last & (relaxed.weights > 0), self.split.packing.partition.part
        known = np.bincount(part, last * relaxed.weights)
        pricing = self._pricers.price(relaxed, self._free, known)
        is_beaten = np.bincount(part, pricing.chosen * relaxed.weights) > known
        self._last = np.where(is_beaten[part], pricing.chosen, last)
        return pricing._replace(chosen=self._last)

    def _solve(self, weights: AnyArray) -> list[Answer]:
        """Solve the other parts. Threads take them one by one, and processes in equal shares."""
        programs = [
            block._replace(costs=weights[columns]) for columns, block in self.split.programs
        ]
        solve, run = partial(solve_programs, self.split.solver), self._run
        if self._parallel is None or run.limits.stopped:
            return solve(programs, run.limits)
        count = len(programs) if shares_memory(run.n_jobs) else min(run.n_jobs, len(programs))
        shares = self._parallel(
            partial(solve, programs[k::count], run.limits) for k in range(count)
        )
        answers = list(map(by_bounds, programs))  # for any that a worker has not returned
        for k, share in enumerate(shares):
            answers[k::count] = share or answers[k::count]
        return answers
