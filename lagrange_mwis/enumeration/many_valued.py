"""A many-valued row: a family of independent sets in a few symbols."""

import math
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import chain, combinations
from typing import Any

import numpy as np

from lagrange_mwis.enumeration.splitting import ONE, PREMISE, TWO, ZERO
from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array

_DIGITS = {ZERO: "0", ONE: "1", TWO: "2"}
_BARRED = "b\N{COMBINING MACRON}"


class Row:
    """The sets that hold every 1, no 0, any of the 2s, and never an a with one of its b's.

    Iterating over a row expands it. It prints in the notation of M. Wild, Improving upon
    MaximumIndependentSet by five orders of magnitude, with a symbol for each vertex in order.
    """

    def __init__(self, graph: Graph, symbols: Int32Array) -> None:
        self._graph, self._symbols = graph, symbols

    def __repr__(self) -> str:
        premises = np.flatnonzero(self._symbols == PREMISE).tolist()
        index = {a: str(i) * (len(premises) > 1) for i, a in enumerate(premises, 1)}
        texts = (
            f"a{index[v]}" if symbol == PREMISE else _DIGITS.get(symbol) or _BARRED + index[symbol]
            for v, symbol in enumerate(self._symbols.tolist())
        )
        return f"({', '.join(texts)})"

    @cached_property
    def ones(self) -> frozenset[Any]:
        """The vertices in every member."""
        return frozenset(labels_of(self._graph, np.flatnonzero(self._symbols == ONE)))

    @cached_property
    def twos(self) -> frozenset[Any]:
        """The vertices that are free."""
        return frozenset(labels_of(self._graph, np.flatnonzero(self._symbols == TWO)))

    @cached_property
    def anti_implications(self) -> dict[Any, frozenset[Any]]:
        """For each premise a, the vertices b that a member with it lacks."""
        labels, barred = self._graph.labels, dict[Hashable, list[Hashable]]()
        for v in np.flatnonzero(self._symbols >= 0).tolist():
            barred.setdefault(labels[self._symbols[v]], []).append(labels[v])
        return {premise: frozenset(group) for premise, group in barred.items()}

    @property
    def size(self) -> int:
        """The number of members."""
        choices = (1 + 2 ** len(barred) for barred in self.anti_implications.values())
        return math.prod(choices) << len(self.twos)

    @property
    def polynomial(self) -> list[int]:
        """The number of members of each size, from 0 on."""
        terms = _binomials(len(self.twos))
        for barred in self.anti_implications.values():
            factor = _binomials(len(barred))
            factor[1] += 1
            terms = np.convolve(terms, factor)
        return [0] * len(self.ones) + list(terms.tolist())

    @property
    def heaviest(self) -> frozenset[Any]:
        """A member of the highest weight, by the weights that `rows` was given."""
        found = heaviest_member(self._symbols, self._graph.exact_weights.numerators)
        return frozenset(labels_of(self._graph, found))

    def __contains__(self, vertices: object) -> bool:
        if not isinstance(vertices, set | frozenset) or not self.ones <= vertices:
            return False
        free = (
            barred if a not in vertices else {a} for a, barred in self.anti_implications.items()
        )
        return vertices <= self.ones.union(self.twos, *free)

    def __iter__(self) -> Iterator[frozenset[Any]]:
        return self.members()

    def members(self, min_size: int = 0, max_size: float = math.inf) -> Iterator[frozenset[Any]]:
        """Yield the members of these sizes, without trying any others."""
        groups = list(self.anti_implications.items())
        free = self.twos.union(*(barred for _, barred in groups))
        stack = [(0, self.ones, free)]  # the first undecided premise, what is taken, what is free
        while stack:
            first, taken, free = stack.pop()
            sizes = range(
                max(min_size - len(taken), 0), int(min(max_size - len(taken), len(free))) + 1
            )
            yield from map(taken.union, chain.from_iterable(combinations(free, k) for k in sizes))
            if len(taken) < max_size:
                stack += [
                    (i + 1, taken | {premise}, free - barred)
                    for i, (premise, barred) in enumerate(groups[first:], first)
                    if len(taken) + 1 + len(free) - len(barred) >= min_size
                ]


def heaviest_member(symbols: Int32Array, weights: AnyArray) -> Int64Array:
    """Take from each anti-implication its premise or its b's, whichever weigh more."""
    gains, barred = np.maximum(weights, 0), np.flatnonzero(symbols >= 0)
    loads = np.zeros_like(gains)
    np.add.at(loads, symbols[barred], gains[barred])
    chosen = (symbols == ONE) | ((symbols != ZERO) & (gains > loads))
    chosen[barred] &= ~chosen[symbols[barred]]
    return np.flatnonzero(chosen)


def _binomials(n: int) -> AnyArray:
    return np.array([math.comb(n, k) for k in range(n + 1)], object)
