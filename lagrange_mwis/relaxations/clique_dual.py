"""The Lagrangian dual of the clique relaxation, for graphs of any size.

Any charges λ of at least 0 on cliques give the bound Σ λ + Σ max(0, w(v) - λ(cliques through v)).
They come from Sinkhorn scaling of the relaxation with an entropy term, whose temperature falls
(Haller and Savchynskyy, 2024), and then from exact steps on one charge at a time.
"""

import math
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.relaxations.cliques import Cliques
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

_POLISHES = 3


class Schedule(NamedTuple):
    """How the temperature falls."""

    cooling: float
    sweeps: int  # at each temperature
    coldest: float  # as a share of the mean weight


HASTY = Schedule(0.4, 4, 0.04)  # for huge graphs, on which each sweep counts
QUICK, THOROUGH = Schedule(0.6, 12, 2e-3), Schedule(0.7, 100, 1e-4)


class IntegerDual(NamedTuple):
    """Charges without rounding error, in units of 2**-shift.

    A set weighs `bound`, less the charge of each clique that it misses, less the size of the
    reduced weight of each vertex that it leaves out though positive, or holds though negative.
    """

    cliques: Cliques
    charges: Int64Array
    reduced: Int64Array
    bound: int
    shift: int


class CliqueDual:
    """The charges on one family of cliques, improved in steps."""

    def __init__(self, graph: Graph, cliques: Cliques) -> None:
        self._cliques, self._weights = cliques, graph.weights.astype(np.float64)
        self._integers = graph.weights
        self._charges = self._best = np.zeros(len(cliques.starts) - 1)
        self.reduced = self._weights  # by vertex, under the charges of the bound
        self.bound = int(graph.weights.sum())
        self.concentration = 0.0  # about 1 / k, if k cliques share the weight of each vertex
        self._unrounded: float = self.bound

    def steps(self, schedule: Schedule = QUICK) -> Steps[None]:
        """Lower the bound until more steps would gain little."""
        size = 2 * len(self._cliques.members) + 4 * len(self._charges) + 100  # of a sweep
        self._temperature, self._charges = float(self._weights.max()) / 3, 0 * self._charges
        self._certify()  # Exact steps alone give a fair first bound.
        yield 4 * _POLISHES * size
        while self._temperature >= schedule.coldest * self._weights.mean():
            point, slacks, factors = self._at_temperature()
            for first in range(0, schedule.sweeps, batch := SLICE // size + 1):
                _scale(
                    self._cliques,
                    point,
                    slacks,
                    factors,
                    sweeps := min(batch, schedule.sweeps - first),
                )
                yield sweeps * size
            self._charges = (self._charges + self._temperature * np.log(factors)).clip(min=0)
            self._temperature *= schedule.cooling
            self._certify()
            yield 4 * _POLISHES * size + 60_000

    def in_integers(self) -> IntegerDual:
        """Round the best charges down, and work out their bound exactly."""
        shift = max(60 - int(self._integers.sum()).bit_length(), 0)
        starts, members = self._cliques
        charges, reduced = np.ldexp(self._best, shift).astype(np.int64), self._integers << shift
        np.subtract.at(reduced, members, charges.repeat(np.diff(starts)))
        bound = int(charges.sum()) + int(reduced.clip(min=0).sum())
        return IntegerDual(self._cliques, charges, reduced, bound, shift)

    def _at_temperature(self) -> tuple[AnyArray, AnyArray, AnyArray]:
        """Return the vertices' values, and the cliques' slacks and factors so far."""
        point = np.exp((self._less(self._charges) / self._temperature).clip(-300, 20))
        slacks = np.exp(-np.minimum(self._charges / self._temperature, 300))
        return point, slacks, np.ones(len(slacks))

    def _less(self, charges: AnyArray) -> AnyArray:
        reduced = self._weights.copy()
        _pay(self._cliques, charges, reduced)
        return reduced

    def _certify(self) -> None:
        charges = self._charges.copy()
        polish(self._cliques, charges, self._less(charges), _POLISHES)
        reduced = self._less(charges)
        # No term goes through more roundings than there are cliques and vertices.
        size = 2 * self._weights.sum() - reduced.sum() + charges.sum()
        margin = 2.0**-52 * (len(charges) + len(reduced) + 4) * size
        bound = charges.sum() + reduced.clip(min=0).sum() + margin
        if bound < self._unrounded:
            self.bound, self.reduced, self._best = math.floor(bound), reduced, charges
            self._unrounded, sizes = bound, np.diff(self._cliques.starts)
            self.concentration = float((charges**2 * sizes).sum() / (self._weights**2).sum())


@kernel
def _pay(cliques: Cliques, charges: AnyArray, reduced: AnyArray) -> None:
    for c in range(len(charges)):
        for v in cliques.members[cliques.starts[c] : cliques.starts[c + 1]]:
            reduced[v] -= charges[c]


@kernel
def _scale(
    cliques: Cliques, point: AnyArray, slacks: AnyArray, factors: AnyArray, sweeps: int
) -> None:
    """Make each clique's values and its slack sum to 1, in turn."""
    for _ in range(sweeps):
        for c in range(len(slacks)):
            members, total = cliques.members[cliques.starts[c] : cliques.starts[c + 1]], slacks[c]
            for v in members:
                total += point[v]
            total = max(total, 1e-10)
            share = 1 / total
            factors[c] *= total
            slacks[c] *= share
            for v in members:
                point[v] *= share


@kernel
def polish(cliques: Cliques, charges: AnyArray, reduced: AnyArray, sweeps: int) -> None:
    """Put each charge midway between the two highest weights that it would have to pay."""
    for _ in range(sweeps):
        for c in range(len(charges)):
            members = cliques.members[cliques.starts[c] : cliques.starts[c + 1]]
            highest = second = 0.0
            for v in members:
                due = reduced[v] + charges[c]
                highest, second = max(highest, due), max(second, min(highest, due))
            charge = (highest + second) / 2
            for v in members:
                reduced[v] += charges[c] - charge
            charges[c] = charge
