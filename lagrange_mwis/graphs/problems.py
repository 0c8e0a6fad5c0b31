"""The three problems, and their translation to and from a plain independent set problem."""

import math
from bisect import bisect_right
from collections.abc import Hashable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.graph import Graph, induced, label_set, vertices_labelled, with_looped
from lagrange_mwis.graphs.levels import scaled_by_levels
from lagrange_mwis.graphs.selection import selected
from lagrange_mwis.graphs.weights import TOTAL_LIMIT, Weights
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array

GOALS = {
    "independent-set": "maximum weight independent set",
    "clique": "maximum weight clique",
    "vertex-cover": "minimum weight vertex cover",
}
PROBLEMS = tuple(GOALS)

_WIDE = 2**42  # From this total on, a linear program in floats may not tell one unit from the next.
_ALLOWANCE = 2**42  # The total divided by this is the most that a tie may be left open by.
_FEW = 16  # vertices; among so few, branching soon settles a tie


class Problem:
    """A caller's problem as the graph that methods see, with the way back.

    A clique is an independent set of the complement, and a vertex cover is what an independent
    set leaves out. The methods' graph has only the vertices that are still free to be chosen and
    worth choosing, with their weights scaled to int64. Under side constraints any vertex may be
    worth choosing, and `keep` says which. With `optimum_only` the weights need only rank the sets
    correctly, so they may be rescaled by levels, and `unit` then has no meaning.
    """

    def __init__(
        self,
        source: Graph,
        kind: str,
        include: Iterable[Hashable] = (),
        exclude: Iterable[Hashable] = (),
        keep: bool | BoolArray = False,
        optimum_only: bool = False,
    ) -> None:
        require_problem(kind)
        self._is_clique, self._is_cover = kind == "clique", kind == "vertex-cover"
        self.forced = vertices_labelled(source, include, "include")
        banned = vertices_labelled(source, exclude, "exclude")
        if self._is_cover and source._looped:
            looped, source = np.ones(source._looped.n, np.bool_), with_looped(source)
            self.forced, banned = np.append(self.forced, looped), np.append(banned, ~looped)
            keep = keep if isinstance(keep, bool) else np.append(keep, ~looped)
        self.source, self.kind = source, kind
        if (both := self.forced & banned).any():
            raise InputError(
                f"Vertex {source.labels[int(both.argmax())]!r} is included and excluded."
            )
        if self._is_cover:
            self.forced, banned = banned, self.forced
        self.banned = banned
        self.banned = banned
        if conflict := self._conflict(self.forced):
            argument = "exclude" if self._is_cover else "include"
            raise InputError(f"No solution can honour {argument}: {conflict}.")

        worthwhile = (source.exact_weights.numerators > 0) | keep
        allowed = (self._clashes(self.forced) == 0) & ~self.forced & ~banned
        self.free = np.flatnonzero(worthwhile & allowed)
        free = induced(source, self.free)
        weights = free.exact_weights
        is_wide = optimum_only and weights.numerators.sum() >= _WIDE
        scaled, self._levels = scaled_by_levels(weights) if is_wide else (weights.scaled(), None)
        units, self.unit, self.tolerance = scaled
        # Exact integers are owed an exact answer. Others may end on a gap that is only rounding.
        is_inexact = is_wide and not self._levels and (self.tolerance or weights.denominator > 1)
        may_end_early = is_inexact and free.n > _FEW
        self.allowance = int(units.sum()) // _ALLOWANCE if may_end_early else 0
        self.free_graph = replace(free, exact_weights=Weights(units))  # never complemented
        self._offset = self.weight(np.empty(0, np.int64))

    @cached_property
    def graph(self) -> Graph:
        """The graph whose independent sets are the solutions."""
        return self.free_graph.complement() if self._is_clique else self.free_graph

    def start_from(self, initial: Any, argument: str = "initial") -> Int64Array:
        """Translate the caller's solution, less any vertices that are not free."""
        flags = vertices_labelled(self.source, getattr(initial, "vertices", initial), argument)
        if flaw := self.flaw(flags):
            raise InputError(f"{argument} is not a solution: {flaw}.")
        return np.flatnonzero((flags ^ self._is_cover)[self.free])

    def preferred(self, initial: Any) -> Int64Array:
        """Translate what may be no solution, and ignore any label that is no vertex."""
        labels, wanted = self.source.labels, getattr(initial, "vertices", initial)
        wanted = set(labels).intersection(selected(labels, wanted, "initial"))
        flags = vertices_labelled(self.source, wanted, "initial")
        return np.flatnonzero((flags ^ self._is_cover)[self.free])

    def outer_bound(self, units: float) -> float:
        """Translate a fractional bound, and round it away from the optimum."""
        sign = -1 if self._is_cover else 1
        exact = self._offset + sign * (Fraction(units) * self.unit + self.tolerance)
        near = float(exact)
        is_safe = sign * (Fraction(near) - exact) >= 0
        return near if is_safe else math.nextafter(near, sign * math.inf)

    def flaw(self, flags: BoolArray) -> str | None:
        """Say why these of the caller's vertices are no solution, if they are not."""
        return self._conflict(flags ^ self._is_cover)

    def solution(self, found: Int64Array) -> frozenset[Hashable]:
        """Translate a method's set, after checking it against the caller's graph."""
        chosen = self._chosen(found)
        if chosen.sum() != self.forced.sum() + len(found):
            raise RuntimeError("The method returned a set that repeats a vertex.")
        if conflict := self._conflict(chosen):
            raise RuntimeError(f"The method returned a set that is not a solution: {conflict}.")
        return label_set(self.source, np.flatnonzero(chosen ^ self._is_cover))

    def weight(self, found: Int64Array) -> Fraction:
        """Return the exact weight of the solution that a method's set stands for."""
        return self.source.exact_weights[self._chosen(found) ^ self._is_cover].total()

    def value(self, units: int) -> Fraction:
        """Translate a weight or a bound from the methods' units."""
        restored = self._levels.restored(int(units)) if self._levels else units
        return self._offset + (-restored if self._is_cover else restored) * self.unit

    def require_exact(self) -> None:
        """Refuse weights that had to be rounded, where a tie must be told from a near tie."""
        if self.tolerance:
            raise InputError(
                "This compares weights exactly, and these need more than 62 bits together. Round "
                "them to fewer digits."
            )

    def units_by_vertex(self) -> Int64Array:
        """Return the methods' weight for each of the caller's vertices, or 0 if it is not free."""
        units = np.zeros(self.source.n, np.int64)
        units[self.free] = self.free_graph.weights
        return units

    def units_above(self, weight: int | float, bound: int | float) -> int:
        """Bound in the methods' units the distance from a result's weight up to its bound."""
        rounding = Fraction(bound) / 2**51 if isinstance(bound, float) else 0
        units = math.ceil((Fraction(bound) - Fraction(weight) + rounding) / self.unit)
        return min(units, int(self.free_graph.weights.sum()))

    def prefers(self, weight: Fraction, other: Fraction) -> bool:
        """Say whether a solution of this weight is better than one of the other."""
        return weight < other if self._is_cover else weight > other

    def cutoff(self, units: int, gap: float) -> int:
        """Return the highest bound that is within the gap of an incumbent of this weight."""
        if not gap:
            return units
        least = max(abs(self.value(units)) - self.tolerance, Fraction(0))
        slack = Fraction(gap) * least - self.tolerance
        extra = max(math.floor(slack / self.unit), 0)
        if not self._levels:
            return units + extra
        restored, above = self._levels.restored, range(int(units) + 1, TOTAL_LIMIT)
        return units + bisect_right(above, restored(int(units)) + extra, key=restored)

    def _chosen(self, found: Int64Array) -> BoolArray:
        chosen = self.forced.copy()
        chosen[self.free[found]] = True
        return chosen

    def _clashes(self, chosen: BoolArray) -> Int64Array:
        """Count, for each vertex, the chosen vertices that it cannot be chosen with."""
        neighbours = self.source.neighbours(np.flatnonzero(chosen))
        adjacent = np.bincount(neighbours, minlength=self.source.n)
        return np.count_nonzero(chosen) - adjacent - chosen if self._is_clique else adjacent

    def _conflict(self, chosen: BoolArray) -> str | None:
        """Describe two of these vertices that cannot be chosen together, if there are any."""
        offenders = np.flatnonzero(chosen & (self._clashes(chosen) > 0))
        if not len(offenders):
            return None
        first = np.arange(self.source.n) == offenders[0]
        partner = int((chosen & (self._clashes(first) > 0)).argmax())
        u, v = self.source.labels[offenders[0]], self.source.labels[partner]
        if self._is_cover:
            return f"the edge between {u!r} and {v!r} is left uncovered"
        return f"{u!r} and {v!r} are {'not ' * self._is_clique}adjacent"


def require_problem(kind: str) -> None:
    """Refuse an unknown problem."""
    if kind not in PROBLEMS:
        raise unknown("problem", kind, PROBLEMS)


def require_packing(kind: str) -> None:
    """Refuse any problem but the two whose solutions are the methods' sets themselves."""
    require_problem(kind)
    if kind == "vertex-cover":
        raise InputError(
            'This is for "independent-set" and "clique". A lightest vertex cover is what a '
            "heaviest independent set leaves out."
        )


def packing_problem(source: Graph, kind: str, keep_all: bool = False) -> Problem:
    """Pose an independent set or a clique problem, as a model needs."""
    require_packing(kind)
    return Problem(source, kind, keep=keep_all)
