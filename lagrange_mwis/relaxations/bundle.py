"""The proximal bundle method (Kiwiel, 1990), for multipliers of at least 0.

Past evaluations give linear cuts below the dual function. The next multipliers minimise the highest
cut plus |λ − centre|² / 2t. The centre moves there if the function falls by a part of what the cuts
promised. That small problem is solved through its dual, which mixes the cuts.
"""

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis.relaxations.updates import DualState, polyak_step

_MOST_CUTS = 60
_SERIOUS, _GOOD = 0.02, 0.4  # shares of the promised fall that move the centre, and that raise t
_GUESSES, _DOUBTS = 4, 4  # at the multipliers that stay 0; tenfold steps before giving up


class Bundle:
    """It has converged once the cuts promise less than `gap` of the value, even for long steps."""

    def __init__(self, gap: float = 1e-7) -> None:
        self._gap, self._promised, self._failures = gap, 0.0, 0

    def __call__(self, state: DualState) -> AnyArray | None:
        """Take in one cut, and propose the next multipliers."""
        if state.iteration == 1:
            self._centre, self._value = state.multipliers, state.value
            self._step = polyak_step(state, state.subgradient, state.multipliers)
            self._slopes, self._heights = np.empty((0, len(self._centre))), np.empty(0)
            self._mixture = np.empty(0)
        else:
            self._judge(state)
        self._add_cut(state.subgradient, state.value - state.subgradient @ state.multipliers)
        for _ in range(_DOUBTS if self._step else 0):
            trial = self._minimise_model()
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

    def _add_cut(self, slope: AnyArray, height: float) -> None:
        """Make room by merging the two least used cuts, which keeps their mixture."""
        slopes, heights, mixture = self._slopes, self._heights, self._mixture
        if len(mixture) < _MOST_CUTS:
            self._slopes, self._heights = np.vstack((slopes, slope)), np.append(heights, height)
            self._mixture = np.append(mixture, not len(mixture))
            return
        i, j = np.lexsort((heights + slopes @ self._centre, mixture))[:2]
        share = mixture[i] / (mixture[i] + mixture[j] or 1)
        slopes[j] += share * (slopes[i] - slopes[j])
        heights[j] += share * (heights[i] - heights[j])
        mixture[j] += mixture[i]
        slopes[i], heights[i], mixture[i] = slope, height, 0

    def _minimise_model(self) -> AnyArray:
        """Guess which multipliers end at 0, mix the cuts for the others, and guess again."""
        slopes, centre, step, mixture = self._slopes, self._centre, self._step, self._mixture
        errors = (self._value - self._heights - slopes @ centre).clip(min=0)

        def outcome(mixture: AnyArray) -> tuple[AnyArray, float]:
            move = np.maximum(-step * (slope := mixture @ slopes), -centre)
            return centre + move, float(mixture @ errors - slope @ move - move @ move / (2 * step))

        trial, loss = outcome(mixture)
        for _ in range(_GUESSES):
            free, target = trial > 0, mixture.copy()
            curvature = step * ((moving := slopes[:, free]) @ moving.T)
            gradient = errors + slopes @ (centre * ~free) + curvature @ target
            _mix(curvature, gradient, target, 1e-3 * loss)
            for share in (1, 0.5, 0.2, 0.05, 0.005):  # A wrong guess can overshoot.
                if (found := outcome(blend := mixture + share * (target - mixture)))[1] < loss:
                    (trial, loss), mixture = found, blend
                    break
            if ((trial > 0) == free).all() and share == 1:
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
