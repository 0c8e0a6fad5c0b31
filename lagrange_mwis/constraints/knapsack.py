"""One side of a side constraint, in exact integers."""

import math
from collections.abc import Container, Iterable, Mapping
from itertools import compress, repeat
from operator import gt, lt
from typing import NamedTuple

from lagrange_mwis.constraints.inequalities import Inequality
from lagrange_mwis.errors import InputError


class IntegerRow(NamedTuple):
    """Σ values[v] x[v] <= upper."""

    values: dict[int, int]
    upper: int


class Knapsack(NamedTuple):
    """The sizes of the packed items sum to at most the capacity.

    An item is packed when its vertex is in the set, or, if it is negated, when the vertex is not.
    """

    sizes: dict[int, int]
    negated: frozenset[int]
    capacity: int

    @property
    def row(self) -> IntegerRow:
        """The same constraint, as an inequality."""
        return self._row(self.sizes, self.capacity)

    def admits(self, vertices: Iterable[int]) -> bool:
        """Say whether a set meets the constraint."""
        items = self._packed(vertices) if self.negated else vertices
        return sum(map(self.sizes.get, items, repeat(0))) <= self.capacity

    def misfits(self) -> list[int]:
        """List the vertices that no allowed set holds."""
        if max(self.sizes.values(), default=0) <= self.capacity:
            return []
        return [v for v in self.sizes.keys() - self.negated if self.sizes[v] > self.capacity]

    def complemented(self) -> "Knapsack":
        """Return the same constraint on the vertices that a set leaves out."""
        return self._replace(negated=frozenset(self.sizes.keys() - self.negated))

    def within(self, place: Mapping[int, int], chosen: Container[int]) -> "Knapsack":
        """Renumber the vertices that have a place. Each other one is chosen, or is out."""
        fixed = (v for v in self.sizes if v not in place and (v in chosen) != (v in self.negated))
        return Knapsack(
            {place[v]: size for v, size in self.sizes.items() if v in place},
            frozenset(place[v] for v in self.negated if v in place),
            self.capacity - sum(self.sizes[v] for v in fixed),
        )

    def rounded(self, largest: int) -> IntegerRow:
        """Return a row of integers up to `largest` that every allowed set meets."""
        if self.capacity < 0:
            return self._row({}, -1)
        # Neither step changes which sets fit, and together they do away with any "big M".
        sizes = _at_most(self.sizes, self.capacity + 1)
        overflow = max(sum(sizes.values()) - self.capacity, 0)
        sizes = _at_most(sizes, overflow)
        capacity = sum(sizes.values()) - overflow

        unit = math.gcd(*set(sizes.values())) or 1
        unit *= -(-max(sizes.values(), default=1) // (unit * largest)) or 1
        if unit > 1:
            sizes = {v: size // unit for v, size in sizes.items()}
        return self._row(sizes, capacity // unit)

    def cover(self, vertices: Iterable[int]) -> IntegerRow:
        """Return an extended cover inequality that cuts off a set that does not fit."""
        cover = sorted(self._packed(vertices), key=self.sizes.__getitem__, reverse=True)
        load = sum(self.sizes[v] for v in cover)
        while cover and load - self.sizes[cover[-1]] > self.capacity:
            load -= self.sizes[cover.pop()]

        # Other items may join for as long as the lightest len(cover) of all still do not fit.
        lightest, items = [self.sizes[v] for v in cover], set(cover)
        for v in sorted(self.sizes.keys() - items, key=self.sizes.__getitem__, reverse=True):
            if lightest and self.sizes[v] < max(lightest):
                lightest[lightest.index(max(lightest))] = self.sizes[v]
            if sum(lightest) <= self.capacity:
                break
            items.add(v)
        return self._row(dict.fromkeys(items, 1), len(cover) - 1)

    def _packed(self, vertices: Iterable[int]) -> set[int]:
        return (self.sizes.keys() & set(vertices)) ^ self.negated

    def _row(self, sizes: dict[int, int], capacity: int) -> IntegerRow:
        values = dict(sizes) if all(sizes.values()) else {v: a for v, a in sizes.items() if a}
        for v in self.negated & values.keys() if self.negated else ():
            capacity, values[v] = capacity - values[v], -values[v]
        return IntegerRow(values, capacity)


def _at_most(sizes: dict[int, int], most: int) -> dict[int, int]:
    if max(sizes.values(), default=0) <= most:
        return sizes
    return {v: min(size, most) for v, size in sizes.items()}


def infeasible_model() -> InputError:
    """Build the error for side constraints that no set meets."""
    return InputError("The model is infeasible: no set meets its side constraints.")


def knapsacks(inequality: Inequality) -> list[Knapsack]:
    """Restate each side that the inequality has."""
    terms, lower, upper, slack = inequality
    scale = math.lcm(*{value.denominator for value in terms.values()})
    values = [value.numerator * (scale // value.denominator) for value in terms.values()]
    sizes, found = dict(zip(terms, map(abs, values), strict=True)), []
    for sign, side in ((1, upper), (-1, lower)):
        if side is not None:
            negated = frozenset(compress(terms, map(lt if sign > 0 else gt, values, repeat(0))))
            capacity = math.floor((sign * side + slack) * scale) + sum(sizes[v] for v in negated)
            found.append(Knapsack(sizes, negated, capacity))
    return found
