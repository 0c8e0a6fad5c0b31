"""The state of one minimisation of a dual function, between its evaluations."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.relaxations.bundle import Bundle
from lagrange_mwis.relaxations.updates import DualState, Rule, Subgradient, Update, Volume, usable

_RULES: dict[str, Callable[[], Rule]] = {
    "bundle": Bundle,
    "volume": Volume,
    "subgradient": Subgradient,
}
_LEAST_SHARE = 0.01  # of the latest point in the average, for a rule that keeps none itself


def checked_numbers(given: object, count: int, source: str) -> AnyArray:
    """Return a new array with one finite number for each row. One number stands for all."""
    try:
        found = np.array(np.broadcast_to(np.asarray(given, np.float64), count))
    except (TypeError, ValueError):
        raise InputError(f"{source} must be {count:,} numbers, not {given!r:.80}.") from None
    if not (np.abs(found) < 1e290).all():
        raise InputError(f"{source} must be finite numbers.")
    return found


def checked_multipliers(given: object, free: BoolArray, source: str) -> AnyArray:
    """Do the same, and refuse a negative multiplier that is not free."""
    found = checked_numbers(given, len(free), source)
    if (is_wrong := (found < 0) & ~free).any():
        raise InputError(f"{source} must be at least 0, and number {is_wrong.argmax()} is not.")
    return found


class Descent:
    """Evaluate at `multipliers`, `tell` it the outcome, and `advance`, until that returns False.

    `sizes` has the largest coefficient of each row. A rule that is chosen by name sees each row at
    a size of 1, and a function sees the rows as they are.
    """

    state: DualState

    def __init__(
        self,
        update: str | Update,
        start: AnyArray,
        free: BoolArray | None = None,
        sizes: AnyArray | None = None,
    ) -> None:
        if not callable(update) and (not isinstance(update, str) or update not in _RULES):
            raise unknown("update", update, _RULES)
        self._update, self.multipliers, self._iteration = update, start, 0
        self._free = np.zeros(len(start), np.bool_) if free is None else free
        self._sizes = np.ones(len(start)) if sizes is None else sizes
        self._mean: AnyArray | None = None
        self._rule, self._has_ended = self._new_rule(), False
        start.flags.writeable = False

    @property
    def point(self) -> AnyArray | None:
        """The average of the points so far, or the last if that is optimal by itself."""
        state = self.state
        if not usable(state, state.subgradient, state.multipliers).any():
            return state.point
        by_rule = self._rule.point if isinstance(self._rule, Rule) else None
        return self._mean if by_rule is None else by_rule

    def tell(
        self,
        value: float,
        subgradient: AnyArray,
        incumbent: float = -math.inf,
        point: AnyArray | None = None,
        sets: Sequence[frozenset[Any]] = (),
    ) -> bool:
        """Record the evaluation at `multipliers`, and say whether its value is the lowest yet."""
        is_best = not self._iteration or value < self.state.best_value
        best = (value, self.multipliers) if is_best else self.state[4:6]
        self._iteration += 1
        latest = self._iteration, self.multipliers, value, subgradient
        self.state = DualState(*latest, *best, incumbent, self._free, point, sets)
        if point is not None:
            mean = point if self._mean is None else self._mean
            self._mean = mean + max(2 / (self._iteration + 1), _LEAST_SHARE) * (point - mean)
        return is_best

    def advance(self) -> bool:
        """Ask the rule for the next multipliers, and say whether it has any."""
        state, sizes = self.state, self._sizes
        if is_scaled := isinstance(self._update, str) and (sizes != 1).any():
            state = _restated(state, lambda m: m * sizes, state.subgradient / sizes)
        self._has_ended = (proposed := self._rule(state)) is None
        if not self._has_ended:
            found = checked_numbers(proposed, len(sizes), "The update's multipliers")
            found = found / sizes if is_scaled else found
            self._move_to(np.where(self._free, found, found.clip(min=0)))
        return not self._has_ended

    def add_rows(self, sizes: AnyArray, slack_of: Callable[[AnyArray], AnyArray]) -> None:
        """Append inequalities, after `advance`. `slack_of` gives their slacks at any points.

        A rule that had ended begins again from the best multipliers.
        """
        state, count = self.state, len(sizes)
        assert state.point is not None
        slack = np.append(state.subgradient, slack_of(state.point))
        self._free, self._sizes = np.pad(self._free, (0, count)), np.append(self._sizes, sizes)
        if self._has_ended:
            self._rule, self._mean = self._new_rule(), self.point
        elif isinstance(self._rule, Rule):
            self._rule.add_rows(count, lambda points: slack_of(points) / sizes)
        state = _restated(state, lambda m: np.pad(m, (0, count)), slack)
        self.state = state._replace(free=self._free)
        following = np.pad(self.multipliers, (0, count))
        self._move_to(state.best_multipliers if self._has_ended else following)

    def _new_rule(self) -> Update:
        return _RULES[self._update]() if isinstance(self._update, str) else self._update

    def _move_to(self, multipliers: AnyArray) -> None:
        multipliers.flags.writeable, self.multipliers = False, multipliers


def _restated(
    state: DualState, change: Callable[[AnyArray], AnyArray], slack: AnyArray
) -> DualState:
    """Change the multipliers. Rules see a new best by their identity, so that is kept."""
    best = change(state.best_multipliers)
    latest = best if state.multipliers is state.best_multipliers else change(state.multipliers)
    return state._replace(multipliers=latest, best_multipliers=best, subgradient=slack)
