"""The proximal bundle method (Kiwiel, 1990), for multipliers that are free or at least 0.

Past evaluations give linear cuts below the dual function. The next multipliers minimise the highest
cut plus |λ − centre|² / 2t. The centre moves there if the function falls by a part of what the cuts
promised. That small problem is solved through its dual, which mixes the cuts. The same mixture
of the parts' solutions tends to an optimum of the Dantzig-Wolfe master.
"""

from collections.abc import Callable

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.relaxations.updates import DualState, Rule, polyak_step

_MOST_CUTS = 60
_SERIOUS, _GOOD = 0.02, 0.4  # shares of the promised fall that move the centre, and that raise t
_GUESSES, _DOUBTS = 4, 4  # at the multipliers that stay 0; tenfold steps before giving up


class Bundle(Rule):
    """It has converged once the cuts promise less than `gap` of the value, even for long steps."""

    def __init__(self, gap: float = 1e-7) -> None:
        self._gap, self._promised, self._failures = gap, 0.0, 0
        self._mixture = np.empty(0)

    def __call__(self, state: DualState) -> AnyArray | None:
        """Take in one cut, and propose the next multipliers."""
        point = np.empty(0) if state.point is None else state.point
        if len(self._mixture):
            self._judge(state)
        else:
            self._centre, self._value, self._step = (
                state.multipliers,
                state.value,
                polyak_step(state),
            )
            self._slopes = np.zeros((_MOST_CUTS, len(self._centre)))
            self._points, self._heights = np.zeros((_MOST_CUTS, len(point))), np.zeros(_MOST_CUTS)
            self._is_live = (self._centre != 0) | state.free
        # A multiplier of 0 stays there until its row is violated, and most rows never are.
        self._is_live |= state.subgradient < 0
        self._add_cut(state.subgradient, state.value - state.subgradient @ state.multipliers, point)
        trial = self._next_trial(np.broadcast_to(state.free, len(self._centre)))
        if state.point is not None:
            self.point = self._mixture @ self._points[: len(self._mixture)]
        return trial

    def add_rows(self, count: int, slack_of: Callable[[AnyArray], AnyArray]) -> None:
        """Extend each cut by the slacks of its own point."""
        if len(self._mixture):
            self._slopes = np.hstack((self._slopes, slacks := slack_of(self._points)))
            self._centre = np.append(self._centre, np.zeros(count))
            self._is_live = np.append(self._is_live, (slacks[: len(self._mixture)] < 0).any(axis=0))

    def _next_trial(self, is_free: AnyArray) -> AnyArray | None:
        live, trial = np.flatnonzero(self._is_live), np.zeros(len(self._centre))
        slopes = self._slopes[: len(self._mixture)].take(live, axis=1)
        floors = np.where(is_free[live], -np.inf, 0)
        for _ in range(_DOUBTS if self._step else 0):
            trial[live] = self._minimise_model(slopes, self._centre[live], floors)
            if self._promised > self._gap * abs(self._value):
                return trial
            self._step *= 10
        return None

    def _judge(self, state: DualState) -> None:
        fall = self._value - state.value
        if fall >= _SERIOUS * self._promised:
            self._step *= 1.6 if fall >= _GOOD * self._promised else 1
            self._centre, self._value, self._failures = state.multipliers, state.value, 0
            return
        self._failures += 1
        error = fall - state.subgradient @ (self._centre - state.multipliers)
        if self._failures >= 3 and error > 3 * self._promised:  # The step went much too far.
            self._step, self._failures = 0.7 * self._step, 0

    def _add_cut(self, slope: AnyArray, height: float, point: AnyArray) -> None:
        """Make room by merging the two least used cuts, which keeps their mixture."""
        tables, mixture = (self._slopes, self._heights, self._points), self._mixture
        if (i := len(mixture)) < _MOST_CUTS:
            self._mixture = np.append(mixture, not len(mixture))
        else:
            i, j = np.lexsort((self._heights + self._slopes @ self._centre, mixture))[:2]
            share = mixture[i] / (mixture[i] + mixture[j] or 1)
            for table in tables:
                table[j] += share * (table[i] - table[j])
            mixture[j], mixture[i] = mixture[j] + mixture[i], 0
        self._slopes[i], self._heights[i], self._points[i] = slope, height, point

    def _minimise_model(self, slopes: AnyArray, centre: AnyArray, floors: AnyArray) -> AnyArray:
        """Guess which multipliers end at 0, mix the cuts for the others, and guess again."""
        step, mixture = self._step, self._mixture
        errors = (self._value - self._heights[: len(mixture)] - slopes @ centre).clip(min=0)

        def outcome(mixture: AnyArray) -> tuple[AnyArray, float]:
            move = np.maximum(-step * (slope := mixture @ slopes), floors - centre)
            return centre + move, float(mixture @ errors - slope @ move - move @ move / (2 * step))

        trial, loss = outcome(mixture)
        for _ in range(_GUESSES):
            free, target = trial > floors, mixture.copy()
            curvature = step * ((moving := slopes[:, free]) @ moving.T)
            gradient = errors + slopes @ (centre * ~free) + curvature @ target
            _mix(curvature, gradient, target, 1e-3 * loss)
            for share in (1, 0.5, 0.2, 0.05, 0.005):  # A wrong guess can overshoot.
                if (found := outcome(blend := mixture + share * (target - mixture)))[1] < loss:
                    (trial, loss), mixture = found, blend
                    break
            if ((trial > floors) == free).all() and share == 1:
                break
        self._mixture, self._promised = mixture, loss + np.sum((trial - centre) ** 2) / (2 * step)
        return trial


@kernel
def _mix(curvature: AnyArray, gradient: AnyArray, mixture: AnyArray, tolerance: float) -> None:
    """Minimise a quadratic on the simplex, by moving weight between the worst pair of cuts."""
    for _ in range(30 * len(mixture)):
        to = away = -1
        for j in range(len(mixture)):
            if to < 0 or gradient[j] < gradient[to]:
                to = j
            if mixture[j] > 0 and (away < 0 or gradient[j] > gradient[away]):
                away = j
        if away < 0 or gradient[away] - gradient[to] <= tolerance:
            return
        bend = curvature[to, to] + curvature[away, away] - 2 * curvature[to, away]
        amount = min((gradient[away] - gradient[to]) / max(bend, 1e-300), mixture[away])
        mixture[to] += amount
        mixture[away] -= amount
        for j in range(len(mixture)):
            gradient[j] += amount * (curvature[to, j] - curvature[away, j])
