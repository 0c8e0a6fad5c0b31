"""Tolerances in words, for a terminal or a notebook."""

from typing import Any

from lagrange_mwis.graphs.problems import GOALS
from lagrange_mwis.runs.result import Result
from lagrange_mwis.tabulation import format_weight

_HEADING = ("Vertex", "Chosen", "Weight", "Tolerance", "Solution holds")


def outline(
    result: Result, rows: list[dict[str, Any]], limit: int
) -> tuple[str, list[tuple[str, ...]], int]:
    """Return a title, a heading with the first rows, and the number of rows left out."""
    title = f"The {GOALS[result.problem]} ({result.status}) weighs {format_weight(result.weight)}."
    return title, [_HEADING, *map(_cells, rows[:limit])], max(len(rows) - limit, 0)


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    low, high = format_weight(row["tolerance_low"]), format_weight(row["tolerance_high"])
    side, limit = ("down to", "min_weight") if row["chosen"] else ("up to", "max_weight")
    return (
        str(row["vertex"]),
        "yes" if row["chosen"] else "no",
        format_weight(row["weight"]),
        low if low == high else f"{low} to {high}",
        f"{side} {format_weight(row[limit])}",
    )
