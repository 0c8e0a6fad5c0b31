"""Bounds by weak duality: multiples of rows, and the variables' bounds for what they leave."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lagrange_mwis.certificates.derivation import Derivation
from lagrange_mwis.graphs.graph import neighbours_of
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array


class Fixed(NamedTuple):
    """The vertices that are decided, each with its row. The neighbours of chosen ones need none."""

    chosen: Mapping[int, int] = {}  # x[v] >= 1
    struck: Mapping[int, int] = {}  # x[v] <= 0


class Dual(NamedTuple):
    """Multipliers of at least 0, over one denominator, on rows x(S) <= side."""

    starts: AnyArray
    members: AnyArray  # the sets S, end to end
    sides: AnyArray | int
    multipliers: AnyArray  # Python integers
    denominator: int = 1

    def reduced(self, weights: Int64Array) -> AnyArray:
        """Return what the rows leave of each weight, times the denominator."""
        reduced: AnyArray = weights.astype(object) * self.denominator
        np.subtract.at(reduced, self.members, self.multipliers.repeat(np.diff(self.starts)))
        return reduced

    def bound(self, weights: Int64Array, chosen: BoolArray, free: BoolArray) -> int:
        """Bound the sets that hold the chosen vertices and any of the free ones."""
        reduced, constant = self.reduced(weights), (self.multipliers * self.sides).sum()
        total = constant + reduced[chosen].sum() + reduced[free].clip(min=0).sum()
        return int(total) // self.denominator


def write_bound(
    derivation: Derivation, dual: Dual, rows: Int64Array, bound: int, fixed: Fixed
) -> int:
    """Derive a dual's bound on the part's objective, given the row of each of its sets."""
    terms = cancelling(derivation, dual.reduced(derivation.graph.weights), fixed)
    for row, multiplier in zip(rows.tolist(), dual.multipliers.tolist(), strict=True):
        terms[row] += multiplier
    inequality = derivation.inequality(bound, derivation.objective)
    return derivation.round(inequality, terms, dual.denominator)


def cancelling(derivation: Derivation, reduced: AnyArray, fixed: Fixed) -> Counter[int]:
    """Return multipliers by row, whose left sides sum to these reduced weights."""
    terms, reduced = Counter[int](), reduced.copy()
    for u in fixed.chosen:
        neighbours = neighbours_of(derivation.graph, u)
        gaining = neighbours[reduced[neighbours] > 0]
        edges = derivation.edge_rows(np.full(len(gaining), u), gaining)
        terms.update(dict(zip(edges.tolist(), reduced[gaining].tolist(), strict=True)))
        reduced[u] -= reduced[gaining].sum()
        reduced[gaining] = 0
    left = np.flatnonzero(reduced)
    for v, x, weight in zip(
        left.tolist(), derivation.variables[left].tolist(), reduced[left].tolist(), strict=True
    ):
        terms[fixed.struck.get(v, 2 * x + 1) if weight > 0 else fixed.chosen.get(v, 2 * x)] = weight
    return terms
