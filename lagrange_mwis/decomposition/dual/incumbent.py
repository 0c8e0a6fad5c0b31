"""The best solution that the parts' sets have led to."""

from fractions import Fraction

import numpy as np

from lagrange_mwis.decomposition.dual.function import Point
from lagrange_mwis.decomposition.dual.split import Split
from lagrange_mwis.heuristics.repair import Loads, repaired
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.objective import Objective

_AVERAGING = 0.1  # the share of the latest sets in the order that a repair follows
_FEASIBLE = 1e-15  # of a row's size, which the margin of every bound covers


class Incumbent:
    """It takes only what meets the graph, the side constraints and every row of the caller's."""

    def __init__(self, split: Split) -> None:
        self._split, self.objective = split, Objective(split.problem, split.layout)
        self._loads = Loads.of(split.sides.knapsacks, split.graph.n)
        self._frequency = np.zeros(split.graph.n)
        self.vertices: Int64Array | None = None
        self.point: AnyArray | None = None  # by variable, for a model with rows of the caller's
        self.weight = Fraction(0)
        self._offer_set(np.empty(0, np.int64))

    @property
    def number(self) -> int | float | None:
        """The weight as the caller sees it, if there is a solution."""
        return None if self.vertices is None else self.objective.number(self.weight)

    def learn(self, found: Point) -> None:
        """Repair the sets: first the vertices that they hold, and of those the most frequent."""
        split, layout = self._split, self._split.layout
        chosen = layout.by_vertex(found.point).clip(max=1)
        self._frequency += _AVERAGING * (chosen - self._frequency)
        order = np.lexsort((-layout.by_vertex(found.relaxed.weights), -self._frequency - chosen))
        self._offer_set(repaired(split.problem.graph, self._loads, order))
        if layout.is_own:
            vertices = np.flatnonzero(chosen)
            if not np.isin(split.graph.neighbours(vertices), vertices).any():
                self._offer(vertices, found.point)

    def _offer_set(self, vertices: Int64Array) -> None:
        """Try an independent set, with each own variable at the bound that is nearest to 0."""
        layout = self._split.layout
        if not layout.is_own:
            self._offer(vertices, None)
        elif (point := layout.point_of(vertices, with_extras=True)) is not None:
            self._offer(vertices, point)

    def _offer(self, vertices: Int64Array, point: AnyArray | None) -> None:
        split = self._split
        weight = split.problem.weight(vertices) if point is None else self.objective.value(point)
        if self.vertices is not None and weight <= self.weight:
            return
        meets_rows = point is None or split.layout.rows.are_met_by(point, _FEASIBLE).all()
        if meets_rows and split.sides.admits(vertices):
            self.vertices, self.point, self.weight = vertices, point, weight
