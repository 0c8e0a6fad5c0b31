"""Pricing by any method under side constraints and branching decisions.

Vertices that stay together are merged into one, their leader, and those that stay apart get an
edge. The other vertices of a group keep their numbers, but are never free.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from lagrange_mwis.constraints.inequalities import Inequality
from lagrange_mwis.constraints.knapsack import knapsacks
from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, induced, labelled_graph, reweighted
from lagrange_mwis.graphs.selection import selected
from lagrange_mwis.heuristics.columns import completed, heavy_sets
from lagrange_mwis.heuristics.repair import Loads, repaired
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.method import Method, run_constrained
from lagrange_mwis.runs.prepared import Prepared, Priced, Terms, price
from lagrange_mwis.runs.subruns import run_under
from lagrange_mwis.search.tuned.knapsacks import Restriction


def restriction_of(
    number: Mapping[Hashable, int], include: Any, exclude: Any, together: Any, apart: Any
) -> Restriction:
    """Check a caller's decisions. `number` maps labels to vertices."""
    groups: dict[int, list[int]] = {}
    for u, v in _pairs(number, together, "together"):
        if (group := groups.setdefault(u, [u])) is not (other := groups.setdefault(v, [v])):
            group += other
            groups.update(dict.fromkeys(other, group))
    leader = np.arange(len(number))
    if groups:
        leader[list(groups)] = [group[0] for group in groups.values()]
    pairs = np.array(_pairs(number, apart, "apart"), np.int64).reshape(-1, 2)
    fixed = _vertices(number, include, "include"), _vertices(number, exclude, "exclude")
    return Restriction(leader, pairs, *fixed)


def _pairs(number: Mapping[Hashable, int], pairs: Any, argument: str) -> list[tuple[int, int]]:
    try:
        return [(number[u], number[v]) for u, v in pairs]
    except KeyError as error:
        raise InputError(f"{argument} names {error.args[0]!r}, which is not a vertex.") from None
    except (TypeError, ValueError):
        raise InputError(f"{argument} must list pairs of vertices, not {pairs!r:.80}.") from None


def _vertices(number: Mapping[Hashable, int], given: Any, argument: str) -> Int64Array:
    labels = () if isinstance(given, tuple) and not given else selected(number, given, argument)
    for label in labels:
        if not isinstance(label, Hashable) or label not in number:
            raise InputError(f"{argument} names {label!r}, which is not a vertex.")
    return np.array([number[label] for label in labels], np.int64)


class Merged:
    """A graph and its side constraints under the pairs of a restriction, kept between calls."""

    def __init__(
        self, graph: Graph, sides: SideConstraints, method: Method, restriction: Restriction
    ) -> None:
        self.method, self.leader, self._apart = method, restriction.leader, restriction.apart
        self.is_candidate = self.leader == np.arange(graph.n)
        if len(self._apart) or not self.is_candidate.all():
            pairs = self.leader[np.concatenate((graph.edges(), self._apart))]
            is_inner = pairs[:, 0] == pairs[:, 1]
            self.is_candidate[pairs[is_inner, 0]] = False
            graph = labelled_graph(pairs[~is_inner], graph.labels)
            sides = SideConstraints(k for row in self._merged(sides) for k in knapsacks(row))
        self.graph, self.sides = graph, sides

    def serves(self, restriction: Restriction) -> bool:
        """Say whether a restriction has the same pairs."""
        leader, apart, *_ = restriction
        return (
            leader.tobytes() == self.leader.tobytes() and apart.tobytes() == self._apart.tobytes()
        )

    @cached_property
    def prepared(self) -> Prepared:
        """The method, made ready for the merged graph."""
        return self.method.prepare(self.graph)

    @cached_property
    def loads(self) -> Loads:
        """The side constraints as kernels take them."""
        return Loads.of(self.sides.knapsacks, self.graph.n)

    def _merged(self, sides: SideConstraints) -> Iterator[Inequality]:
        for values, upper in sides.rows:
            sums = Counter[int]()
            for v, value in values.items():
                sums[int(self.leader[v])] += value
            terms = {v: Fraction(value) for v, value in sums.items() if value}
            yield Inequality(terms, None, Fraction(upper), Fraction(0))


class Subproblem:
    """One weighting of a merged graph, with the vertices that are fixed.

    Its sets hold free leaders, until `whole` adds all that go with them.
    """

    def __init__(self, merged: Merged, units: Int64Array, restriction: Restriction) -> None:
        self._merged, leader = merged, merged.leader
        self._weights = np.zeros_like(units)
        np.add.at(self._weights, leader, units)
        self._is_free = merged.is_candidate.copy()
        self._is_free[leader[restriction.excluded]] = False
        self._chosen = chosen = np.unique(leader[restriction.included])
        self._is_free[merged.graph.neighbours(chosen)] = False
        self._is_consistent = self._is_free[chosen].all()
        self._is_free[chosen] = False
        self._gains = self._weights.clip(min=0) * self._is_free

    def whole(self, vertices: Int64Array) -> Int64Array:
        """List the vertices that a set stands for."""
        is_in = np.zeros_like(self._is_free)
        is_in[vertices] = is_in[self._chosen] = True
        return np.flatnonzero(is_in[self._merged.leader])

    def best(self, floor: int, limits: Limits) -> Priced | None:
        """Do what `price` does, or return None if there is no solution at all."""
        if not self._is_consistent:
            return None
        merged, offset = self._merged, int(self._weights[self._chosen].sum())
        floor = min(floor - offset, int(self._gains.sum()))
        found: Priced | None
        if merged.sides.knapsacks:
            found = self._constrained(floor, limits)
        else:
            found = price(merged.prepared, merged.graph, self._gains, max(floor, 0), Terms(limits))
        return found and found._replace(bound=found.bound + offset)

    def heavy_sets(self, count: int, seed: int, limits: Limits) -> list[Int64Array]:
        """Return solutions from short local searches, less any vertices that do not fit."""
        if not self._is_consistent:
            return []
        found = heavy_sets(self._merged.graph, self._gains, count, seed, limits)
        if self._merged.sides.knapsacks:
            found = [s if self._admits(s) else self._extended(s[:0], s) for s in found]
        return list(filter(self._admits, found))

    def filled(self, vertices: Int64Array) -> Int64Array:
        """Extend a solution by the vertices of weight 0 or more that fit."""
        is_usable = self._is_free & (self._weights >= 0)
        if not self._merged.sides.knapsacks:
            return completed(self._merged.graph, vertices, is_usable)
        is_usable[vertices] = False
        extended = self._extended(vertices, np.flatnonzero(is_usable))
        return (
            extended if np.isin(vertices, extended).all() and self._admits(extended) else vertices
        )

    def _extended(self, vertices: Int64Array, others: Int64Array) -> Int64Array:
        """Take these vertices and then the others, heaviest first, wherever there is room."""
        others = others[np.argsort(-self._weights[others], kind="stable")]
        order = np.concatenate((self._chosen, vertices, others))
        return np.setdiff1d(repaired(self._merged.graph, self._merged.loads, order), self._chosen)

    def _admits(self, vertices: Int64Array) -> bool:
        return self._merged.sides.admits(np.append(self._chosen, vertices))

    def _constrained(self, floor: int, limits: Limits) -> Priced | None:
        merged, is_useful = self._merged, self._weights > 0
        is_useful[[v for knapsack in merged.sides.knapsacks for v in knapsack.negated]] = True
        kept = np.flatnonzero(is_useful & self._is_free)
        graph = induced(reweighted(merged.graph, self._weights), kept)
        run = run_under(limits, graph)
        run.standing.constrain(sides := merged.sides.within(kept, self._chosen.tolist()))
        if run.has_incumbent:  # Without one, a floor would hide whether there is any solution.
            run.standing.raise_floor(floor)
        if graph.n and not run.stopped:
            run_constrained(merged.method, graph, run)
        if not run.has_incumbent:
            if run.proved or not graph.n:
                return None
            raise TimeoutError("The time ran out before any set met the side constraints.")
        if np.isin(graph.neighbours(run.best), run.best).any() or not sides.admits(run.best):
            raise RuntimeError("The pricer returned a set that is no solution.")
        return Priced(kept[run.best], run.bound, run.nodes, run.tolerance)
