"""The relaxation's duals in integers, and how far a given set falls short of their bound.

With multipliers λ on rows A x <= b and the reduced weights r = w - λA, no set weighs more than
λb + Σ max(r, 0). A set falls short of that by its losses: λ times the slack of each row, and |r| at
each vertex where it goes against the sign of r. So the bound is any set's weight plus its losses,
and the losses say where the gap is.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.runs.run import Run

_FINEST = 24  # bits below a unit of weight; all roundings together then lose far less than one
_ROOM = 2.0**62.5  # Sums that are smaller in floats fit an int64.


class Losses(NamedTuple):
    """A set, and its losses in the units of the multipliers."""

    chosen: BoolArray
    by_row: Int64Array
    by_vertex: Int64Array

    @property
    def total(self) -> int:
        """The gap between the set and the bound."""
        return int(self.by_row.sum() + self.by_vertex.sum())


class Multipliers:
    """The rows with a positive multiplier. Weights are in units of 2**-shift."""

    def __init__(self, graph: Graph, rows: Rows, duals: AnyArray) -> None:
        self.shift = min(max(58 - int(graph.weights.sum()).bit_length(), 0), _FINEST)
        self.weights = graph.weights << self.shift
        scaled = np.rint(np.ldexp(duals, self.shift))
        used = np.flatnonzero(scaled > 0)
        scaled, rows = scaled[used], rows.select(used)
        # No charge and no sum of losses exceeds the bound. That is convex in λ, and Σ w at 0.
        total = float(self.weights.sum())
        bound = scaled @ rows.upper + (self.weights - scaled @ rows.matrix).clip(min=0).sum()
        if bound > _ROOM:
            scaled *= (_ROOM - total) / (bound - total)
        self.values: Int64Array = scaled.astype(np.int64)
        self.matrix, self.upper = rows.matrix.astype(np.int64), rows.upper.astype(np.int64)
        self.reduced = self.weights - self.values @ self.matrix

    def losses(self, chosen: BoolArray) -> Losses:
        """Work out the losses of an independent set."""
        by_row = self.values * (self.upper - self.matrix @ chosen)
        return Losses(
            chosen.copy(), by_row, np.where(chosen, -self.reduced, self.reduced).clip(min=0)
        )

    def spread(self, losses: Losses) -> AnyArray:
        """Share out each row's loss among its vertices, in units of weight."""
        shares = losses.by_row / (self.matrix @ np.ones(len(self.weights), np.int64))
        return np.asarray(np.ldexp(shares @ self.matrix + losses.by_vertex, -self.shift))

    def allowed(self, chosen: BoolArray, run: Run) -> int:
        """Return the largest gap above a set that would end a run."""
        most = run.threshold + run.standing.allowance
        return (most + 1 << self.shift) - 1 - int(self.weights[chosen].sum())

    def report(self, chosen: BoolArray, gap: int, run: Run, tolerance: int = 0) -> None:
        """Give a run the bound that lies so far above a set. A subsolver may have a tolerance."""
        value = int(self.weights[chosen].sum()) + gap
        bound = value + tolerance >> self.shift
        if run.standing.prunes(value >> self.shift):
            run.standing.raise_tolerance(bound - run.threshold)
            bound = run.threshold
        run.report(bound)

    def reach(self, vertices: BoolArray) -> BoolArray:
        """Flag the vertices that share a row with any of these."""
        return np.asarray((self.matrix @ vertices > 0) @ self.matrix > 0)
