"""The minimisation of a `LagrangianDual`, which finds solutions and dualises cuts on the way."""

import math
from itertools import pairwise

import numpy as np

from lagrange_mwis.constraints.knapsack import infeasible_model
from lagrange_mwis.decomposition.dual.function import DualFunction
from lagrange_mwis.decomposition.dual.incumbent import Incumbent
from lagrange_mwis.decomposition.dual.minimising import DualResult, Minimisation
from lagrange_mwis.decomposition.dual.programs import by_bounds
from lagrange_mwis.graphs.graph import labels_of
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.cuts.family import Cut
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.separation import Separator, separate_in
from lagrange_mwis.parallel.blas import blas_threads
from lagrange_mwis.parallel.losses import WorkersLost
from lagrange_mwis.relaxations.descent import Descent
from lagrange_mwis.relaxations.updates import Update

_ITERATIONS_BETWEEN_CUTS = 10


class RelaxAndCut:
    """One descent. Its multipliers and values are in the caller's units."""

    def __init__(
        self,
        function: DualFunction,
        update: str | Update,
        start: AnyArray,
        separators: tuple[Separator, ...],
    ) -> None:
        self._function, self._separators, self._split = function, separators, function.split
        self._descent = Descent(update, start, self._split.free, _sizes(function.rows))
        self._incumbent, self._shows_sets = Incumbent(self._split), callable(update)
        self._cuts, self._known = list[Cut](), set(_keys(function.rows) if separators else ())
        program = self._split.program
        self._lightest = -by_bounds(program._replace(costs=-program.costs))[0]

    def result(self, loop: Minimisation) -> DualResult:
        """Descend until the loop ends."""
        turns = self._descent, self._evaluate, self._advance
        try:
            # Idle threads of BLAS spin, and would take the cores from the parts.
            with blas_threads(1), self._function.workers():
                loop.run(*turns)
        except WorkersLost:
            loop.limits.cancel()
            if not loop.trace:  # Without time, an evaluation needs no worker.
                loop.run(*turns)
        split, incumbent, point = self._split, self._incumbent, self._descent.point
        assert point is not None
        by_vertex, best = split.layout.by_vertex(point).clip(0, 1), incumbent.vertices
        if best is not None and loop.has_met:  # The rule's average may not have settled yet.
            by_vertex = 1.0 * np.isin(np.arange(split.graph.n), best)
            point = point if incumbent.point is None else incumbent.point
        return loop.result(
            self._descent,
            weight=incumbent.number,
            vertices=None if best is None else frozenset(labels_of(split.graph, best)),
            excluded=frozenset(labels_of(split.graph, self._excluded())),
            point=dict(zip(split.graph.labels, by_vertex.tolist(), strict=True)),
            values=split.layout.values(point),
            cuts=tuple(self._cuts),
        )

    def _evaluate(self) -> int | float | None:
        found, incumbent = self._function(self._descent.multipliers), self._incumbent
        incumbent.learn(found)
        if incumbent.vertices is None and found.bound < self._lightest - 1 - found.relaxed.margin:
            raise infeasible_model()
        least = -math.inf if incumbent.vertices is None else float(incumbent.weight)
        sets = self._split.sets(found.point) if self._shows_sets else ()
        found.point.flags.writeable = False
        if self._descent.tell(found.value, found.slack, least, found.point, sets):
            self._best = found
        return incumbent.number

    def _advance(self) -> bool:
        goes_on = self._descent.advance()
        if not goes_on or self._descent.state.iteration % _ITERATIONS_BETWEEN_CUTS == 0:
            goes_on |= any(map(self._add_cuts, self._separators))
        return goes_on

    def _add_cuts(self, separator: Separator) -> bool:
        """Dualise the cuts of the averaged point, which may well violate rows that are known."""
        point = self._descent.point
        assert point is not None
        rows, cuts = separate_in(self._split.layout, (separator,), self._split.graph, point)
        new = {key: i for i, key in enumerate(_keys(rows)) if key not in self._known}
        if new:
            rows = rows.select(np.array(list(new.values())))
            self._known |= new.keys()
            self._cuts += [cuts[i] for i in new.values()]
            self._function.add_rows(rows)
            self._descent.add_rows(_sizes(rows), lambda points: rows.upper - points @ rows.matrix.T)
        return bool(new)

    def _excluded(self) -> Int64Array:
        """List the vertices whose choice would bring the bound down to the incumbent."""
        split, incumbent = self._split, self._incumbent
        if incumbent.vertices is None or split.layout.representative is not None:
            return np.empty(0, np.int64)
        bounds = self._function.bounds_if_chosen(self._best)[: split.graph.n]
        needed = float((incumbent.weight + incumbent.objective.step) / split.problem.unit)
        flags = bounds < math.nextafter(needed, -math.inf)
        flags[incumbent.vertices] = False
        return np.flatnonzero(flags)


def _sizes(rows: Rows) -> AnyArray:
    sizes = abs(rows.matrix).max(axis=1).toarray().ravel() if rows.size else np.ones(0)
    return np.where(sizes > 0, sizes, 1)


def _keys(rows: Rows) -> list[tuple[bytes, bytes, float]]:
    matrix = rows.matrix.sorted_indices()
    columns, stretches = matrix.indices.astype(np.int64), pairwise(matrix.indptr.tolist())
    return [
        (columns[start:end].tobytes(), matrix.data[start:end].tobytes(), upper)
        for (start, end), upper in zip(stretches, rows.upper.tolist(), strict=True)
    ]
