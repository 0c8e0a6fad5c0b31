"""All side constraints of a problem, restated on the vertices that methods see."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from lagrange_mwis.constraints.inequalities import Inequality, as_inequalities
from lagrange_mwis.constraints.knapsack import IntegerRow, Knapsack, knapsacks
from lagrange_mwis.graphs.graph import Graph, numbers_by_label
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array

Lazy = Callable[[Graph, frozenset[Any]], Any]


class SideConstraints:
    """A list of knapsacks, which grows whenever the caller's `lazy` function refuses a set."""

    lazy_count = 0  # of the knapsacks that it has added

    def __init__(self, knapsacks: Iterable[Knapsack]) -> None:
        self.knapsacks = [sack for sack in knapsacks if sum(sack.sizes.values()) > sack.capacity]

    @property
    def rows(self) -> list[IntegerRow]:
        """Each as Σ values[v] x[v] <= upper, in exact integers."""
        return [knapsack.row for knapsack in self.knapsacks]

    def admits(self, vertices: Int64Array) -> bool:
        """Say whether a set meets them all."""
        chosen = np.asarray(vertices).tolist()
        return all(knapsack.admits(chosen) for knapsack in self.knapsacks)

    def within(self, kept: Int64Array, chosen: Iterable[int] = ()) -> "SideConstraints":
        """Restate them on the kept vertices, for sets that hold the chosen ones and no other."""
        if kept.tolist() == list(range(len(kept))) and all(
            max(sack.sizes, default=-1) < len(kept) for sack in self.knapsacks
        ):
            return SideConstraints(self.knapsacks)
        place, held = {v: i for i, v in enumerate(kept.tolist())}, set(chosen)
        return SideConstraints(knapsack.within(place, held) for knapsack in self.knapsacks)

    def as_data(self) -> list[Any]:
        """Spell them out in plain numbers, which are the same whenever the constraints are."""
        return [(sorted(k.sizes.items()), sorted(k.negated), k.capacity) for k in self.knapsacks]

    def involved(self, n: int) -> BoolArray:
        """Flag the vertices that have a coefficient."""
        flags = np.zeros(n, np.bool_)
        for knapsack in self.knapsacks:
            flags[np.fromiter(knapsack.sizes, np.int64)] = True
        return flags


class _WithLazy(SideConstraints):
    def __init__(self, problem: Problem, known: list[Knapsack], lazy: Lazy) -> None:
        super().__init__(known)
        self._problem, self._lazy = problem, lazy

    @cached_property
    def _number(self) -> dict[Hashable, int]:
        return numbers_by_label(self._problem.source)

    def admits(self, vertices: Int64Array) -> bool:
        if not super().admits(vertices):
            return False
        answer = self._lazy(self._problem.source, self._problem.solution(vertices))
        added = _restated(self._problem, as_inequalities(self._number, answer, "lazy"))
        self.knapsacks += added
        self.lazy_count += len(added)
        return all(knapsack.admits(vertices.tolist()) for knapsack in added)


def sides_of(
    problem: Problem, inequalities: list[Inequality], lazy: Lazy | None = None
) -> SideConstraints:
    """Restate constraints on the caller's solution as constraints on the methods' set."""
    known = _restated(problem, inequalities)
    return _WithLazy(problem, known, lazy) if lazy else SideConstraints(known)


def helpful_vertices(n: int, kind: str, inequalities: list[Inequality]) -> BoolArray:
    """Flag the vertices that can help a set to meet a constraint, whatever they weigh."""
    flags = np.zeros(n, np.bool_)
    sign = -1 if kind == "vertex-cover" else 1
    for terms, lower, upper, _ in inequalities:
        for side, direction in ((upper, sign), (lower, -sign)):
            if side is not None:
                flags[[v for v, value in terms.items() if direction * value.numerator < 0]] = True
    return flags


def _on_the_set(kind: str, inequalities: list[Inequality]) -> list[Knapsack]:
    found = [sack for inequality in inequalities for sack in knapsacks(inequality)]
    return [sack.complemented() for sack in found] if kind == "vertex-cover" else found


def _restated(problem: Problem, inequalities: list[Inequality]) -> list[Knapsack]:
    if not inequalities:
        return []
    whole = SideConstraints(_on_the_set(problem.kind, inequalities))
    return whole.within(problem.free, np.flatnonzero(problem.forced).tolist()).knapsacks
