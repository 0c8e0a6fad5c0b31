"""A comparison in one row for each method."""

import math
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from lagrange_mwis.runs.result import relative_gap
from lagrange_mwis.study.table import Row, Table

_COUNTS = ("method", "runs", "proved", "refused", "disagree")
_COLUMNS = (*_COUNTS, "seconds", "processor_seconds", "nodes", "gap", "root_gap")


class _Summary(Table):
    def _shown(self) -> list[str]:
        absent = [name for name in ("refused", "disagree") if not any(row[name] for row in self)]
        return [name for name in super()._shown() if name not in absent]

    def _spelled(self, column: str, value: Any) -> str:
        if value is None or column not in ("nodes", "gap", "root_gap"):
            return super()._spelled(column, value)
        if math.isinf(value):
            return "infinite"
        return f"{value:,.0f}" if column == "nodes" else f"{value:.2%}"


def runs_by_method(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """Group the runs. Where the number of jobs varies, each number makes a method of its own."""
    groups: dict[str, list[Row]] = {}
    jobs_vary = len({row["n_jobs"] for row in rows}) > 1
    for row in rows:
        groups.setdefault(row["method"] + f", n_jobs={row['n_jobs']}" * jobs_vary, []).append(row)
    return groups


def summarised(rows: Sequence[Row], time_shift: float, node_shift: float) -> Table:
    """Do what `Comparison.summary` describes."""
    weights: dict[tuple[str, str], list[float]] = {}
    for row in rows:
        if row["weight"] is not None:
            weights.setdefault((row["graph_id"], row["problem"]), []).append(row["weight"])
    best = {key: (min if key[1] == "vertex-cover" else max)(weights[key]) for key in weights}

    def root_gap(row: Row) -> float | None:
        bound = row["root_bound"]
        return None if bound is None else relative_gap(best[row["graph_id"], row["problem"]], bound)

    lines = []
    for name, runs in runs_by_method(rows).items():
        done = [row for row in runs if row["status"] != "refused"]
        proved = sum(row["status"] == "optimal" for row in runs)
        disagree = sum(row["disagrees"] for row in runs)
        figures = (
            *(name, len(runs), proved, len(runs) - len(done), disagree),
            _mean((row["seconds"] for row in done), time_shift),
            _mean((row["processor_seconds"] for row in done), time_shift),
            _mean((row["nodes"] for row in done), node_shift),
            _mean(relative_gap(row["weight"], row["bound"]) for row in done),
            _mean(map(root_gap, done)),
        )
        lines.append(dict(zip(_COLUMNS, figures, strict=True)))
    return _Summary(lines, _COLUMNS)


def _mean(values: Iterable[Any], shift: float | None = None) -> float | None:
    """Take the plain mean, or the geometric one with a shift. An absent value leaves none."""
    if not (listed := list(values)) or None in listed:
        return None
    if shift is None:
        return fmean(listed)
    if not min(listed) + shift:
        return 0.0
    return max(math.exp(fmean(math.log(value + shift) for value in listed)) - shift, 0.0)
