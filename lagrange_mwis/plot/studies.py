"""Pictures of tolerances and of comparisons."""

import math
from itertools import cycle
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError, require_integer, unknown
from lagrange_mwis.plot.canvas import BLUE, ORANGE, Axes, axes, chart, literal, require
from lagrange_mwis.sensitivity.report import Tolerances
from lagrange_mwis.study.comparison import Comparison
from lagrange_mwis.study.summary import runs_by_method

_INSTANCE = ("graph", "graph_id", "problem", "seed", "time_limit")
_FLOORS = {"seconds": 1e-4, "nodes": 1}  # Below these, a ratio would be noise.
_SHORT_NAME = 28  # characters; two such fit side by side


def tolerances(found: Tolerances, ax: Axes | None = None, *, limit: int = 20) -> Axes:
    """Draw how far the weights of the most fragile vertices can move, up to `limit` of them.

    A filled dot is the weight of a chosen vertex, and a hollow one that of any other.
    """
    require(found, Tolerances, "what tolerances returns")
    ax, rows = axes(ax), found.rows()[: require_integer("limit", limit, least=1)]
    for chosen, name, end, move, colour, fill in (
        (True, "chosen", "min_weight", "can fall to", ORANGE, ORANGE),
        (False, "not chosen", "max_weight", "can rise to", BLUE, "white"),
    ):
        if places := [place for place, row in enumerate(rows) if row["chosen"] == chosen]:
            starts, ends = ([float(rows[i][key]) for i in places] for key in ("weight", end))
            ax.hlines(places, starts, ends, color=colour, linewidth=3)
            style: dict[str, Any] = {"color": colour, "markeredgewidth": 2}
            ax.plot(starts, places, "o", ms=8, mfc=fill, zorder=3, label=f"{name}: weight", **style)
            ax.plot(ends, places, "|", ms=12, label=f"{name}: {move}", **style)
    ax.set_yticks(range(len(rows)), [literal(row["vertex"]) for row in rows])
    ax.set_ylim(len(rows) - 0.3, -0.7)
    chart(ax, "weight", "vertex, most fragile first")
    if rows:
        ax.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1), fontsize=9)
    return ax


def performance_profile(table: Comparison, ax: Axes | None = None, *, by: str = "seconds") -> Axes:
    """Draw the share of instances that each method proves within a factor of the best method.

    An instance is a graph with a seed, and `by` is "seconds" or "nodes". Reference: Dolan and Moré,
    Benchmarking optimization software with performance profiles (2002).
    """
    require(table, Comparison, "what compare returns")
    if by not in _FLOORS:
        raise unknown("measure", by, _FLOORS)
    if not table:
        raise InputError("The comparison has no run.")
    costs: dict[str, dict[object, float]] = {}
    for name, runs in runs_by_method(table).items():
        for row in runs:
            cost = max(row[by], _FLOORS[by]) if row["status"] == "optimal" else math.inf
            costs.setdefault(name, {})[tuple(row[key] for key in _INSTANCE)] = cost
    instances = {instance for cost_of in costs.values() for instance in cost_of}
    best = {i: min(cost_of.get(i, math.inf) for cost_of in costs.values()) for i in instances}
    ratios = {
        name: sorted(cost / best[i] for i, cost in cost_of.items() if cost < math.inf)
        for name, cost_of in costs.items()
    }
    ax, last = axes(ax), 2 * max((ratio[-1] for ratio in ratios.values() if ratio), default=1)
    for (name, curve), style in zip(ratios.items(), cycle(["-", "--", "-.", ":"])):
        # Matplotlib leaves a label that begins with an underscore out of the legend.
        shares = np.append(np.arange(len(curve) + 1), len(curve)) / len(instances)
        ax.step(
            [1, *curve, last],
            shares,
            style,
            where="post",
            label=" " * name.startswith("_") + literal(name),
        )
    ax.set_xscale("log", base=2)
    ax.set(xlim=(0.95, last), ylim=(-0.02, 1.02))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    chart(ax, f"{by}, as a multiple of the best method's", "share of instances proved")
    # A curve may pass through any corner, so the legend goes below the axis and its label.
    columns = 2 if max(map(len, ratios)) <= _SHORT_NAME else 1
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4}
    ax.legend(frameon=False, ncols=columns, **below)
    return ax
