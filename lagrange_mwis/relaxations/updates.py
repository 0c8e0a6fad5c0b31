"""Rules that choose the next multipliers of a Lagrangian dual, which is to be minimised.

A rule is a function from a `DualState` to the next multipliers, or to None once it has converged.
Each of ours keeps its memory in an object that serves one minimisation. `bundle.py` has the third.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, BoolArray

_PATIENCE = 20  # iterations without a lower value, after which steps shrink
_LEAST_FACTOR = 1e-4
_AIM, _LEAST_AIM = 0.1, 0.01  # the most and the least that a step aims to gain, of the best value


class DualState(NamedTuple):
    """What is known after an evaluation of the dual function.

    Attributes
    ----------
    iteration
        The number of evaluations so far.
    multipliers, value
        Where the function was last evaluated, and its value there.
    subgradient
        For each dualised row, its right side less what the parts' sets use of it.
    best_value, best_multipliers
        The lowest value so far, and where it was found.
    incumbent
        The weight of the best solution, or minus infinity if there is none.
    free
        Flags the multipliers that may be negative, since their rows are equalities.
    point
        The value of each variable in the parts' solutions, if that is known.
    sets
        The best set of each part, in the caller's labels.
    """

    iteration: int
    multipliers: AnyArray
    value: float
    subgradient: AnyArray
    best_value: float
    best_multipliers: AnyArray
    incumbent: float
    free: BoolArray | bool = False
    point: AnyArray | None = None
    sets: Sequence[frozenset[Any]] = ()


Update = Callable[[DualState], AnyArray | None]


class Rule(ABC):
    """One of our rules."""

    point: AnyArray | None = None  # its mixture of the parts' solutions, if it keeps one

    @abstractmethod
    def __call__(self, state: DualState) -> AnyArray | None:
        """Propose the next multipliers."""

    @abstractmethod
    def add_rows(self, count: int, slack_of: Callable[[AnyArray], AnyArray]) -> None:
        """Append multipliers at 0. The function gives the new rows' slacks at any points."""


def usable(state: DualState, direction: AnyArray, start: AnyArray) -> AnyArray:
    """Drop the parts of a direction that would only push a multiplier of 0 below it."""
    return np.where((start > 0) | state.free, direction, direction.clip(max=0))


def polyak_step(state: DualState, least_size: float = 0) -> float:
    """Return the step against the subgradient that would reach a target, were it constant."""
    size = max(abs(state.best_value), least_size) or 1.0
    aim = min(max(state.best_value - state.incumbent, _LEAST_AIM * size), _AIM * size)
    direction = usable(state, state.subgradient, state.multipliers)
    return aim / length if (length := float(direction @ direction)) else 0.0


class Subgradient(Rule):
    """Steps against the subgradient, of the length of Polyak (1969), halved when they stall."""

    def __init__(self) -> None:
        self._factor, self._stalled, self._least_size = 2.0, 0, 0.0

    def add_rows(self, count: int, slack_of: Callable[[AnyArray], AnyArray]) -> None:
        """Keep the steps long for a while, since the new multipliers have far to go."""
        self._stalled = 0

    def __call__(self, state: DualState) -> AnyArray | None:
        """Take one step."""
        self._stalled = 0 if state.multipliers is state.best_multipliers else self._stalled + 1
        if self._stalled >= _PATIENCE:
            self._factor, self._stalled = self._factor / 2, 0
        if state.incumbent == -math.inf:  # Steps in proportion to the value could never pass 0.
            self._least_size = self._least_size or _AIM * abs(state.best_value)
        step = self._factor * polyak_step(state, self._least_size)
        if not step or self._factor < _LEAST_FACTOR:
            return None
        return np.asarray(state.multipliers - step * state.subgradient)


class Volume(Rule):
    """Steps from the best multipliers against a mean subgradient (Barahona and Anbil, 2000).

    That mean is the slack of a mixture of the sets so far, which nears the primal optimum.
    """

    def __init__(self) -> None:
        self._direction: AnyArray | None = None
        self._step = self._least_step = 0.0
        self._most_share, self._stalled, self._checked = 0.3, 0, math.inf

    def __call__(self, state: DualState) -> AnyArray | None:
        """Take one step. Only the first has Polyak's length, as the mean tends to 0."""
        new, start = state.subgradient, state.best_multipliers
        if not (polyak := polyak_step(state)):
            return None
        if (old := self._direction) is None:
            old, self._step, self._least_step = new, polyak / 2, _LEAST_FACTOR * polyak / 20
        share = self._share(state, old)
        self._direction = direction = old + share * (new - old)
        if state.point is not None:
            mean = state.point if self.point is None else self.point
            self.point = mean + share * (state.point - mean)
        self._stalled = 0 if state.multipliers is start else self._stalled + 1
        if state.multipliers is start and old @ new >= 0:
            self._step *= 1.1
        elif self._stalled == _PATIENCE:
            self._step, self._stalled = 0.66 * self._step, 0
        return np.asarray(start - self._step * direction) if self._step > self._least_step else None

    def add_rows(self, count: int, slack_of: Callable[[AnyArray], AnyArray]) -> None:
        """Extend the mean subgradient by the slacks of the mixture."""
        if self._direction is not None and self.point is not None:
            self._direction = np.append(self._direction, slack_of(self.point))

    def _share(self, state: DualState, old: AnyArray) -> float:
        """Return the new subgradient's share that makes the average shortest, within limits."""
        if state.iteration % (2 * _PATIENCE) == 0:  # Slow progress calls for a longer memory.
            if self._checked - state.best_value < 0.01 * abs(state.best_value):
                self._most_share = max(self._most_share / 2, 0.01)
            self._checked = state.best_value
        change = (state.subgradient - old) * ((state.best_multipliers > 0) | (old < 0) | state.free)
        best = -float(old @ change) / (float(change @ change) or 1)
        return min(max(best, self._most_share / 10), self._most_share)
