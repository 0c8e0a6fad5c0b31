"""Pictures of how a run went."""

from collections.abc import Mapping

import numpy as np

from lagrange_mwis.decomposition.dual.method import DualResult
from lagrange_mwis.decomposition.representatives.dual_function import DualFunction
from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.relaxation import Relaxation
from lagrange_mwis.plot.canvas import BLUE, ORANGE, RED, Axes, axes, chart, require
from lagrange_mwis.runs.result import Event, Result
from lagrange_mwis.tabulation import format_weight

_HEADROOM = 1.0  # The dual function is shown up to this share above its minimum.
_REACH = 2  # Progress is shown up to so many of its usual gaps from the final values.


def progress(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the bound and the incumbent's weight over time.

    The scale fits the gap that the run worked on. First values far outside it are in the legend.
    """
    require(result, Result, "a Result")
    ax, last = axes(ax), Event(result.seconds, result.weight, result.bound, result.nodes)
    states = [*result.trace, last]
    seconds, weights, bounds = np.array([(e.seconds, e.weight, e.bound) for e in states], float).T
    lines = [
        *ax.step(seconds, bounds, where="post", color=BLUE, label="bound"),
        *ax.step(seconds, weights, where="post", color=ORANGE, label="incumbent"),
    ]
    ax.fill_between(seconds, weights, bounds, step="post", color=BLUE, alpha=0.08, linewidth=0)
    low, high = _span(_near_the_end(seconds, weights, bounds), noise=1e-12)
    ax.set_xlim(left=0)
    ax.locator_params("x", nbins=6)
    ax.set_ylim(low - 0.1 * (high - low), high + 0.1 * (high - low))
    ax.ticklabel_format(axis="y", useOffset=False, scilimits=(-4, 9))
    names = [
        name + f" (from {format_weight(first)})" * (not low <= first <= high)
        for name, first in (("bound", states[0].bound), ("incumbent", states[0].weight))
    ]
    chart(ax, "seconds", "weight").legend(lines, names, frameon=False)
    return ax


def _near_the_end(seconds: AnyArray, weights: AnyArray, bounds: AnyArray) -> AnyArray:
    """Pick the weights and bounds that are within a few of the run's usual gaps of the last ones.

    The usual gap is the median over time, from when the first bound was improved if it ever was.
    """
    gaps, values = abs(bounds - weights)[:-1], np.append(weights, bounds)
    is_open = (gaps > 0) & np.isfinite(gaps)
    if (is_improved := is_open & (bounds[:-1] != bounds[0])).any():
        is_open = is_improved
    elapsed = np.cumsum(np.diff(seconds)[is_open])
    usual = gaps[is_open][elapsed.searchsorted(elapsed[-1] / 2)] if is_open.any() else 0
    distances = np.minimum(abs(values - weights[-1]), abs(values - bounds[-1]))
    return np.asarray(values[distances <= _REACH * usual])


def _span(values: AnyArray, noise: float) -> tuple[float, float]:
    """Return the range of the values, or a wider one if they differ by only a share `noise`."""
    low, high = float(values.min()), float(values.max())
    size = max(abs(low), abs(high)) or 1
    return (low, high) if high - low > noise * size else (low - size / 20, high + size / 20)


def multiplier(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the multiplier of each Lagrangian round, between the bound and the incumbent."""
    require(result, Result, "a Result")
    rounds = [event for event in result.trace if "multiplier" in event.details]
    if not rounds and result.method != "lagrangian":
        raise InputError('Only a result of method="lagrangian" has multipliers.')
    ax, numbers = axes(ax), [event.details["round"] for event in rounds]
    levels = [float(event.details["multiplier"]) for event in rounds]
    ax.plot(numbers, [float(event.bound) for event in rounds], color=BLUE, label="bound")
    ax.plot(numbers, levels, ".--", color=RED, label="multiplier λ")
    ax.plot(numbers, [float(event.weight) for event in rounds], color=ORANGE, label="incumbent")
    ax.locator_params("x", integer=True, min_n_ticks=1)
    if not rounds:
        ax.set(xticks=[], yticks=[])
        ax.text(
            0.5, 0.5, "The run ended before its first round.", ha="center", transform=ax.transAxes
        )
    return chart(ax, "round", "weight")


def dual_function(dual: DualFunction, ax: Axes | None = None) -> Axes:
    """Draw what `Lagrangian.dual_function` returns, around its minimum."""
    require(dual, DualFunction, "what Lagrangian.dual_function returns")
    ax, kinks = axes(ax), np.unique(np.array([0, *dual.values.values()], np.float64))
    optimum = kinks[-1]
    near = kinks[np.flatnonzero(dual(kinks) <= (1 + _HEADROOM) * optimum)[0] :]
    first = kinks[max(len(kinks) - len(near) - 1, 0)] if len(near) < 3 else near[0]
    levels = np.unique([first, *near, 2 * optimum - first])
    ax.plot(levels, dual(levels), color=BLUE, label="dual function")
    ax.plot(near, dual(near), ".", color=BLUE, label="a subproblem's optimum")
    ax.plot([optimum], [optimum], "o", color=ORANGE, label="the optimum")
    return chart(ax, "multiplier λ", "bound")


def dual_progress(results: DualResult | Mapping[str, DualResult], ax: Axes | None = None) -> Axes:
    """Draw how `LagrangianDual.minimise` lowered the bound. A dict compares several by name."""
    named = results if isinstance(results, Mapping) else {"bound": results}
    for result in named.values():
        require(result, DualResult, "what LagrangianDual.minimise returns")
    ax = axes(ax)
    for name, result in named.items():
        rounds, _, values, bounds, _ = zip(*result.trace, strict=True)
        [line] = ax.plot(rounds, bounds, label=name)
        if len(named) == 1:
            ax.plot(rounds, values, color=line.get_color(), alpha=0.3, label="value")
    if weights := [outcome.weight for outcome in named.values() if outcome.weight is not None]:
        ax.axhline(float(max(weights)), color="grey", linestyle="--", label="best solution")
    ax.set_xscale("log")
    return chart(ax, "iteration", "weight")


def column_generation(relaxation: Relaxation, ax: Axes | None = None) -> Axes:
    """Draw how the master's value and the Lagrangian bound meet."""
    require(relaxation, Relaxation, "what a model's relax() returns")
    if not relaxation.iterations:
        raise InputError("Only the relaxation of a Dantzig-Wolfe model generates columns.")
    ax, (values, bounds, _) = axes(ax), zip(*relaxation.iterations, strict=True)
    rounds, marker = range(1, len(values) + 1), "." * (len(values) < 60)
    ax.plot(rounds, bounds, marker + "-", color=BLUE, markersize=11, label="Lagrangian bound")
    ax.plot(rounds, values, marker + "-", color=ORANGE, label="restricted master")
    shown = np.array([*values, *bounds])
    ax.update_datalim([(1, end) for end in _span(shown[np.isfinite(shown)], noise=1e-6)])
    ax.autoscale_view()
    ax.ticklabel_format(axis="y", useOffset=False, scilimits=(-4, 9))
    ax.locator_params("x", integer=True, min_n_ticks=1)
    return chart(ax, "round", "weight")
