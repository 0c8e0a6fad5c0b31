"""Solve the regions, and grow each where its optimum disagrees with what lies around it.

This is the idea of CombiLP (Haller, Swoboda and Savchynskyy, 2018). A region is closed once no set
in it beats the incumbent's. A set that does either improves the incumbent, or else owes its gain to
a row that leaves the region, which it violates or leaves slack. The region then takes that row in.
"""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from lagrange_mwis.decomposition.regions.multipliers import Multipliers
from lagrange_mwis.decomposition.regions.subproblems import Answer, Subproblems
from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.parallel.together import together
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.records import Record
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.windows import Windows

Watcher = Callable[[list[frozenset[Any]]], object]

_SOFT = 0.05  # of the mean weight; regions spread through vertices whose reduced weight is less
_MARGINS = 4  # All regions together may leave the gap that would end the run, divided by this.
_AT_ONCE = 4  # regions for each job


class Growth:
    """The closed regions, and the answers of those that may come again."""

    def __init__(
        self, graph: Graph, windows: Windows, subsolver: Method, run: Run, watch: Watcher | None
    ) -> None:
        self._graph, self._windows, self._subsolver = graph, windows, subsolver
        self._run, self._watch = run, watch
        self._answers: dict[str, Answer] = {}
        self._left = 0.0  # of the work of this turn
        self.solved = self.growths = 0
        self.closed = np.zeros(graph.n, np.bool_)

    def records(self) -> dict[str, Record]:
        """List the solved regions, for a later run."""
        solved = ((key, answer) for key, answer in self._answers.items() if answer.is_final)
        return {key: Record(answer.best, answer.bound, answer.tolerance) for key, answer in solved}

    def restore(self, closed: Int64Array, records: dict[str, Record]) -> None:
        """Take up what an earlier run has left."""
        self.closed[closed] = True
        for key, saved in records.items():
            self._answers[key] = Answer(saved.best, saved.bound, saved.tolerance, True, 0)

    def steps(self, multipliers: Multipliers, area: BoolArray, work: float) -> Steps[None]:
        """Begin with the closed regions and those of an area, and grow them for about so long."""
        graph, windows, self._left = self._graph, self._windows, work
        inside = self._spread(multipliers, area, 1) | self.closed
        for layers in count(1):
            regions = Subproblems(graph, multipliers, multipliers.losses(windows.chosen), inside)
            self._left -= regions.work
            yield regions.work
            if self._watch:
                listed = map(regions.members, range(1, len(regions.sizes)))
                self._watch([frozenset(labels_of(graph, members)) for members in listed])
            allowed = multipliers.allowed(regions.chosen, self._run) // _MARGINS
            answers, is_done = yield from self._solve(regions, allowed)
            disputed = self._compare(regions, multipliers, answers, allowed)
            yield 0
            if is_done and not disputed.any():  # What is left of the gap lies between the regions.
                disputed = regions.losses_outside()
            if self._left <= 0 or not (is_done or disputed.any()):
                return
            grown = inside | self._spread(multipliers, disputed, layers)
            if (grown != inside).any():
                self.growths += 1
            elif (windows.chosen == regions.chosen).all():
                if not is_done:
                    return
                grown[:] = True
            inside = grown

    def _compare(
        self,
        regions: Subproblems,
        multipliers: Multipliers,
        answers: dict[int, Answer],
        allowed: int,
    ) -> BoolArray:
        """Report the bound, take better sets, and flag the vertices by which those win."""
        gaps, is_beaten = regions.losses.copy(), np.zeros(len(regions.sizes), np.bool_)
        is_final, tolerance = is_beaten.copy(), 0
        for region, answer in answers.items():
            value, is_final[region] = int(regions.values[region]), answer.is_final
            gaps[region], tolerance = (
                min(gaps[region], answer.bound - value),
                tolerance + answer.tolerance,
            )
            is_beaten[region] = regions.weight(answer.best) > value + regions.margin(
                region, allowed
            )
        multipliers.report(regions.chosen, int(gaps.sum()), self._run, tolerance)
        self.closed = (is_final & ~is_beaten)[regions.part]
        disputed = np.zeros(self._graph.n, np.bool_)
        if found := [answers[region].best for region in np.flatnonzero(is_beaten).tolist()]:
            for difference in regions.gains(np.concatenate(found), is_beaten[regions.part]):
                self._windows.improve(difference[~regions.chosen[difference]])
                disputed[difference] = True
            self._windows.offer()
        return disputed

    def _spread(self, multipliers: Multipliers, vertices: BoolArray, layers: int) -> BoolArray:
        """Take in the rows and neighbours of these vertices, and go on where little is at stake."""
        is_soft = np.abs(multipliers.reduced) < _SOFT * multipliers.weights.mean()
        reached, frontier = vertices.copy(), vertices
        for _ in range(min(layers, self._graph.n)):
            near = multipliers.reach(frontier)
            near[self._graph.neighbours(np.flatnonzero(frontier))] = True
            frontier = near & ~reached & is_soft
            reached |= near
        return reached

    def _solve(self, regions: Subproblems, allowed: int) -> Steps[tuple[dict[int, Answer], bool]]:
        """Solve the regions with a gap, smallest first. Says whether all are done."""
        run, by_size = self._run, (np.argsort(regions.sizes[1:], kind="stable") + 1).tolist()
        keys = {
            i: regions.key(i) for i in by_size if regions.losses[i] > regions.margin(i, allowed)
        }
        answers = {i: self._answers[key] for i, key in keys.items() if key in self._answers}
        waiting = [
            i for i in keys if i not in answers or self._is_due(answers[i], regions, i, allowed)
        ]
        at_once = 1 if run.n_jobs == 1 else _AT_ONCE * run.n_jobs
        while waiting and self._left > 0:
            batch, waiting = waiting[:at_once], waiting[at_once:]
            terms = self._subsolver, run.limits, run.seed, self._left
            tasks = [partial(regions.subproblem(i, allowed).solve, *terms) for i in batch]
            for i, answer in zip(batch, (yield from together(tasks, run)), strict=True):
                answers[i], self._left = answer, self._left - answer.work
                self._answers[keys[i]] = answer
                run.report(nodes=answer.nodes)
                self.solved += answer.is_final
        self._answers = {keys[i]: answer for i, answer in answers.items()}
        return answers, not waiting and all(answer.is_final for answer in answers.values())

    def _is_due(self, answer: Answer, regions: Subproblems, region: int, allowed: int) -> bool:
        """Say whether to try again, with more work or with a narrower margin."""
        if not answer.is_final:
            return answer.work < self._left / 1.5
        known = max(regions.weight(answer.best), int(regions.values[region]))
        return answer.bound > known + regions.margin(region, allowed)
