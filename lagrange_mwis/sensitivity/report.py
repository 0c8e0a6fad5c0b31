"""Tolerances in the caller's labels and units."""

import math
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import labels_of, numbers_by_label
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.graphs.weights import Weights
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.runs.result import Result, plain_label
from lagrange_mwis.sensitivity.display import outline
from lagrange_mwis.tabulation import as_html

FORMAT_VERSION = 1  # of `Tolerances.to_dict` and of its rows as CSV, which users store

Number = int | float

_ROWS_SHOWN = 15
_DIGITS = 10**9  # A tolerance that rounding the weights leaves less precise than this is a Range.


class Range(NamedTuple):
    """A tolerance that is not known exactly, but lies between these.

    Attributes
    ----------
    low, high
        The least and the most that the tolerance can be.
    """

    low: Number
    high: Number


class Findings(NamedTuple):
    """Each vertex's tolerance in the methods' units, as if no weight were below 0."""

    chosen: BoolArray
    low: Int64Array
    high: Int64Array
    methods: dict[str, int]
    interrupted: bool


class Tolerances:
    """How far each weight alone can move while `result`'s set stays optimal.

    Get one from `lagrange_mwis.tolerances`. `lower` and `upper` hold the tolerances by label.

    Attributes
    ----------
    result
        The solution that the tolerances are about.
    methods
        For each way of finding tolerances, the number of vertices that it served.
    interrupted
        Whether Ctrl-C ended the analysis. Unfinished tolerances are each a `Range`.
    """

    def __init__(
        self,
        result: Result,
        problem: Problem,
        findings: Findings,
        alternative: Callable[[int, bool], frozenset[Hashable]],
    ) -> None:
        self.result = result
        self.methods = findings.methods
        self.interrupted = findings.interrupted
        self._source, self._chosen, self._alternative = problem.source, findings.chosen, alternative

        # From here on, all values are numerators over the weights' denominator.
        weights = self._source.exact_weights
        factor, error = (int(x * weights.denominator) for x in (problem.unit, problem.tolerance))
        low, high = (
            units.astype(weights.numerators.dtype) * factor - np.minimum(weights.numerators, 0)
            for units in (findings.low, findings.high)
        )
        self._low = np.maximum(low - error, 0)
        self._open = (low < high) | (self._low < _DIGITS * error)
        self._high = np.where(self._open, high + error, self._low)

    def __repr__(self) -> str:
        unfinished = f", {self._open.sum():,} of them unfinished" * (not self.complete)
        return f"<Tolerances of {self._source.n:,} vertices{unfinished}>"

    def _repr_html_(self) -> str:
        title, (heading, *rows), left = outline(self.result, self.rows(), _ROWS_SHOWN)
        return as_html(title, heading, rows, f"... and {left:,} more" * bool(left))

    @property
    def complete(self) -> bool:
        """Whether the set is proved optimal and every tolerance is a number, not a `Range`."""
        return self.result.status == "optimal" and not self._open.any()

    @cached_property
    def lower(self) -> dict[Any, Number | Range]:
        """For each chosen vertex, how far its weight can fall."""
        return self._by_label(np.flatnonzero(self._chosen))

    @cached_property
    def upper(self) -> dict[Any, Number | Range]:
        """For each other vertex, how far its weight can rise."""
        return self._by_label(np.flatnonzero(~self._chosen))

    def weight_range(self, vertex: Hashable) -> tuple[Number, Number]:
        """Return the weights for a vertex between which an optimal solution surely stays so."""
        least, most = self._weight_ranges(np.array([self._number(vertex)]))
        return least[0], most[0]

    def alternative(self, vertex: Hashable) -> frozenset[Any]:
        """Solve for the set that takes over once this vertex's weight passes its tolerance."""
        v = self._number(vertex)
        return self._alternative(v, bool(self._chosen[v]))

    def rows(self) -> list[dict[str, Any]]:
        """List a row for each vertex, the most fragile first. `pandas.DataFrame` takes them."""
        order = np.argsort(self._high, kind="stable")
        least, most = self._weight_ranges(order)
        columns = {
            "vertex": labels_of(self._source, order),
            "chosen": self._chosen[order].tolist(),
            "weight": self._source.weights[order].tolist(),
            "tolerance_low": self._numbers(self._low[order]),
            "tolerance_high": self._numbers(self._high[order]),
            "min_weight": least,
            "max_weight": most,
        }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def to_dict(self) -> dict[str, Any]:
        """Convert to what `json.dumps` accepts. An unlimited weight becomes None."""
        rows = self.rows()
        for row in rows:
            row["vertex"] = plain_label(row["vertex"])
            row["max_weight" if row["chosen"] else "min_weight"] = None
        return {
            "format_version": FORMAT_VERSION,
            "complete": self.complete,
            "methods": self.methods,
            "result": self.result.to_dict(),
            "vertices": rows,
        }

    @cached_property
    def _number_of(self) -> dict[Hashable, int]:
        return numbers_by_label(self._source)

    def _number(self, vertex: Hashable) -> int:
        try:
            return self._number_of[vertex]
        except (KeyError, TypeError):
            raise InputError(f"{vertex!r} is not a vertex.") from None

    def _numbers(self, numerators: AnyArray) -> list[Number]:
        return list(Weights(numerators, self._source.exact_weights.denominator).to_array().tolist())

    def _by_label(self, vertices: Int64Array) -> dict[Hashable, Number | Range]:
        values: list[Any] = self._numbers(self._low[vertices])
        unfinished = np.flatnonzero(self._open[vertices])
        for i, high in zip(
            unfinished, self._numbers(self._high[vertices[unfinished]]), strict=True
        ):
            values[i] = Range(values[i], high)
        return dict(zip(labels_of(self._source, vertices), values, strict=True))

    def _weight_ranges(self, vertices: Int64Array) -> tuple[list[Number], list[Number]]:
        chosen, low = self._chosen[vertices], self._low[vertices]
        limits = self._numbers(
            self._source.exact_weights.numerators[vertices] + np.where(chosen, -low, low)
        )
        pairs = list(zip(limits, chosen.tolist(), strict=True))
        return [x if c else -math.inf for x, c in pairs], [math.inf if c else x for x, c in pairs]
