"""What `solve` returns, and what it reports on the way."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from numbers import Integral
from typing import Any

from lagrange_mwis.graphs.problems import GOALS
from lagrange_mwis.graphs.source import Source
from lagrange_mwis.tabulation import as_html, format_weight, printable

FORMAT_VERSION = 1  # of `Result.to_dict`, which users store as JSON

_VERTICES_SHOWN = 50


class Status(StrEnum):
    """Why a run ended. Each member is a string too.

    Attributes
    ----------
    OPTIMAL
        The bound has met the solution's weight.
    GAP
        The bound is within the gap that the caller allowed.
    TIME_LIMIT, INTERRUPTED
        The time ran out; or Ctrl-C or a callback stopped the run.
    FEASIBLE
        There is no proof: a heuristic has finished, or the run has lost its workers.
    """

    OPTIMAL = "optimal"
    GAP = "gap"
    TIME_LIMIT = "time-limit"
    INTERRUPTED = "interrupted"
    FEASIBLE = "feasible"


@dataclass(frozen=True)
class Event:
    """A moment in a run, in the caller's units. The trace holds these, and callbacks get them.

    Attributes
    ----------
    seconds, nodes
        The time and the search nodes so far.
    weight, bound
        The weight of the best solution so far, and the bound on the optimum.
    details
        The method's own figures, such as a multiplier.
    """

    seconds: float
    weight: int | float
    bound: int | float
    nodes: int
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def gap(self) -> float:
        """The distance from the weight to the bound, as a share of the weight."""
        return relative_gap(self.weight, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """Flatten to one row of a table."""
        row = {name: getattr(self, name) for name in ("seconds", "weight", "bound", "nodes")}
        return row | self.details


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best solution found, and what is proved about it. Printing it gives a summary.

    Attributes
    ----------
    status
        Why the run ended. Only "optimal" says that no solution is better.
    weight
        The weight of the solution: an int when every weight is an integer, and else a float.
    bound
        A bound on the optimum: from above, or from below for a vertex cover.
    vertices
        The solution, in the caller's labels.
    problem, method
        The names of what was solved, and of the method.
    tolerance
        The most that rounding, of weights or of bounds, can have cost. It is usually 0.
    seconds, nodes
        The time taken, without compiling, and the nodes of all search trees.
    trace
        An `Event` for each change of the weight or the bound, and for each round of a method.
    stats
        The method's own figures.
    source
        How the graph's file was read, or None if it had none.
    """

    status: Status
    weight: int | float
    bound: int | float
    vertices: frozenset[Any]
    problem: str
    method: str
    tolerance: int | float
    seconds: float
    nodes: int
    trace: tuple[Event, ...] = field(repr=False)
    stats: dict[str, Any] = field(repr=False)
    source: Source | None = field(default=None, repr=False)

    @property
    def gap(self) -> float:
        """The distance from the weight to the bound, as a share of the weight."""
        return relative_gap(self.weight, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """Convert to what `json.dumps` accepts. An infinite gap becomes None."""
        return {
            "format_version": FORMAT_VERSION,
            "problem": self.problem,
            "method": self.method,
            "status": self.status.value,
            "weight": self.weight,
            "bound": self.bound,
            "gap": self.gap if math.isfinite(self.gap) else None,
            "tolerance": self.tolerance,
            "seconds": self.seconds,
            "nodes": self.nodes,
            "vertices": plain_labels(self.vertices),
            "source": self.source and self.source.to_dict(),
            "stats": dict(self.stats),
            "trace": [event.to_dict() for event in self.trace],
        }

    def __str__(self) -> str:
        rows = self._rows()
        width = max(map(len, rows)) + 2
        return "\n".join(f"{name:<{width}}{text}" for name, text in rows.items())

    def _repr_html_(self) -> str:
        return as_html("", (), list(self._rows().items()))

    def _rows(self) -> dict[str, str]:
        shown = plain_labels(self.vertices)[:_VERTICES_SHOWN]
        listed = ", ".join(map(str, shown)) + ", ..." * (len(self.vertices) > len(shown))
        rows = summary_rows(self) | {f"Vertices ({len(self.vertices):,})": listed}
        return {name: printable(text) for name, text in rows.items() if text}


def summary_rows(result: Result) -> dict[str, str]:
    """Put a result's main facts in words. Those that do not apply are empty."""
    nodes = f"{result.nodes:,} node{'s' * (result.nodes != 1)}"
    return {
        "Problem": GOALS[result.problem],
        "Status": str(result.status),
        "Weight": format_weight(result.weight),
        "Bound": format_weight(result.bound) + f" (gap {result.gap:.2%})" * (result.gap > 0),
        "Tolerance": format_weight(result.tolerance) if result.tolerance else "",
        "Method": f"{result.method}, {nodes}, {result.seconds:.2f} s",
        "Read as": str(result.source or ""),
    }


def relative_gap(weight: int | float, bound: int | float) -> float:
    """Return |bound - weight| / |weight|."""
    try:
        return abs(bound - weight) / abs(weight) if bound != weight else 0.0
    except (ZeroDivisionError, OverflowError):
        return math.inf


def plain_labels(labels: Iterable[Hashable]) -> list[Any]:
    """Convert labels to what JSON can hold, and sort them."""
    plain = list(map(plain_label, labels))
    try:
        return sorted(plain)
    except TypeError:
        return sorted(plain, key=repr)


def plain_label(label: Hashable) -> Any:
    """Convert a label to what JSON can hold."""
    if isinstance(label, str | int | float | None):
        return label
    if isinstance(label, Integral):
        return int(label)
    return [plain_label(part) for part in label] if isinstance(label, tuple) else str(label)
