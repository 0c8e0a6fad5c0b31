"""The loop that lowers any dual function, and `minimise_dual`, which offers it to callers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.driver.interrupts import interruptible
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.errors import InputError, checked_keywords, require_function, require_integer
from lagrange_mwis.graphs.weights import exact_value
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.cuts.family import Cut
from lagrange_mwis.relaxations.descent import Descent, checked_multipliers, checked_numbers
from lagrange_mwis.relaxations.updates import Update
from lagrange_mwis.runs.limits import Limits

_MET = 1e-9  # A bound within this share of a solution's weight has met it.


class DualEvent(NamedTuple):
    """One iteration of a minimisation.

    Attributes
    ----------
    iteration, seconds
        The iteration's number, and the time so far.
    value
        The dual function at this iteration's multipliers.
    bound
        The lowest value so far.
    weight
        The weight of the best solution so far, or None if there is none.
    """

    iteration: int
    seconds: float
    value: float
    bound: float
    weight: int | float | None


@dataclass(frozen=True, eq=False)
class DualResult:
    """What `LagrangianDual.minimise` and `minimise_dual` return.

    Attributes
    ----------
    bound, multipliers
        The lowest value of the dual function, which bounds the optimum, and where it was found.
    vertices, weight
        The best solution and its weight. Both are None if none was found.
    converged
        Whether the update rule ended the run, or the bound met the weight.
    seconds
        The time taken.
    excluded
        Vertices that are proved to be in no solution heavier than `weight`.
    trace
        An event for each iteration, with its `iteration`, `seconds`, `value`, `bound` and `weight`.
    point, values
        An average of the parts' solutions, which tends to an optimum of the Dantzig-Wolfe master:
        by vertex label, and for a model's own variables. From `minimise_dual`, `point` is an array.
    cuts
        The cuts that were dualised on the way. Their multipliers follow those of the dual's rows.
    """

    bound: float
    weight: int | float | None
    converged: bool
    seconds: float
    vertices: frozenset[Any] | None = field(repr=False)
    multipliers: AnyArray = field(repr=False)
    excluded: frozenset[Any] = field(repr=False)
    trace: tuple[DualEvent, ...] = field(repr=False)
    point: Any = field(default=None, repr=False)
    values: dict[Any, float] | None = field(default=None, repr=False)
    cuts: tuple[Cut, ...] = field(default=(), repr=False)


class Minimisation:
    """The limits and the trace of one descent. The arguments are those of `minimise`."""

    def __init__(
        self,
        time_limit: float | None,
        max_iterations: int,
        callback: Callable[[DualEvent], object] | None,
    ) -> None:
        require_function("callback", callback, "one argument")
        self._started, self._callback = clock.now(), callback
        self._most = require_integer("max_iterations", max_iterations, least=1)
        self.limits = Limits(deadline_of(self._started, time_limit))
        self.trace = list[DualEvent]()
        self.has_met = self._has_ended = False  # the incumbent; by the rule's choice

    def run(
        self,
        descent: Descent,
        evaluate: Callable[[], int | float | None],
        advance: Callable[[], bool],
    ) -> None:
        """Let `evaluate` tell the descent and give the best weight, and `advance` move it."""
        with interruptible(self.limits.interrupt):
            while True:
                weight, state = evaluate(), descent.state
                values = state.value, state.best_value, weight
                self.trace.append(DualEvent(state.iteration, clock.now() - self._started, *values))
                self.has_met = state.best_value - state.incumbent <= _MET * abs(state.best_value)
                is_told = self._callback is not None and self._callback(self.trace[-1]) in (True,)
                is_over = self.limits.stopped or len(self.trace) >= self._most
                if self.has_met or is_told or is_over:
                    break
                if not advance():
                    self._has_ended = True
                    break
        if not self.trace:
            raise KeyboardInterrupt

    def result(self, descent: Descent, **found: Any) -> DualResult:
        """Sum it up. `found` has the fields that tell of solutions."""
        return DualResult(
            bound=descent.state.best_value,
            converged=self.has_met or self._has_ended,
            seconds=clock.now() - self._started,
            multipliers=descent.state.best_multipliers.copy(),
            trace=tuple(self.trace),
            **found,
        )


@checked_keywords
def minimise_dual(
    oracle: Callable[[AnyArray], Any],
    size: int,
    update: str | Update = "bundle",
    *,
    free: Any = None,
    incumbent: float | None = None,
    time_limit: float | None = None,
    max_iterations: int = 2000,
    initial: Any = 0,
    callback: Callable[[DualEvent], object] | None = None,
) -> DualResult:
    """Minimise a convex function of your own, by the rules of `LagrangianDual.minimise`.

    The result's bound is the lowest value that the oracle returned, and as safe as that is.

    Parameters
    ----------
    oracle
        A function from an array of multipliers to (value, subgradient). If a NumPy array follows
        those, it is taken for the subproblem's solution, and the result's `point` is their average.
    size
        The number of multipliers.
    free
        Whether the multipliers may be negative: one flag, or one for each. By default none may be,
        unless the oracle has an attribute `free`, as a `LagrangianDual` does.
    incumbent
        A value that the minimum cannot be below. It guides the steps, and reaching it ends the run.
    update, time_limit, max_iterations, initial, callback
        As for `LagrangianDual.minimise`.

    Examples
    --------
    The dual of "maximise 3 a + 2 b over binaries with 2 a + 2 b <= 3":

    >>> def oracle(price):
    ...     taken = np.array([3, 2]) > 2 * price
    ...     slack = 3 - 2 * taken.sum()
    ...     return taken @ [3, 2] + price[0] * slack, [slack], taken
    >>> found = minimise_dual(oracle, 1)
    >>> round(found.bound, 4), found.point.round(3).tolist()
    (4.0, [1.0, 0.5])
    """
    loop, size = Minimisation(time_limit, max_iterations, callback), require_integer("size", size)
    if not callable(oracle):
        raise InputError(f"The oracle must be a function of the multipliers, not {oracle!r:.80}.")
    flags = np.asarray(getattr(oracle, "free", False) if free is None else free)
    if flags.dtype != np.bool_ or flags.shape not in ((), (size,)):
        raise InputError(f"free must be True, False, or {size:,} of those, not {free!r:.80}.")
    flags = np.array(np.broadcast_to(flags, size))
    descent = Descent(update, checked_multipliers(initial, flags, "initial"), flags)
    least = -math.inf if incumbent is None else _finite(incumbent, "incumbent")

    def evaluate() -> float | None:
        answer = oracle(descent.multipliers)
        if not isinstance(answer, tuple | list) or len(answer) not in (2, 3):
            raise InputError(f"The oracle must return (value, subgradient), not {answer!r:.80}.")
        if np.size(answer[1]) != size:
            raise InputError(f"The oracle's subgradient must be {size:,} numbers.")
        slack = checked_numbers(answer[1], size, "The oracle's subgradient")
        has_point = len(answer) == 3 and isinstance(answer[2], np.ndarray)
        point = answer[2].astype(np.float64).ravel() if has_point else None
        descent.tell(_finite(answer[0], "The oracle's value"), slack, least, point)
        return incumbent

    loop.run(descent, evaluate, descent.advance)
    return loop.result(
        descent, weight=incumbent, vertices=None, excluded=frozenset(), point=descent.point
    )


def _finite(value: Any, name: str) -> float:
    try:
        return float(exact_value(value))
    except InputError as error:
        raise InputError(f"{name} is unusable: {error}.") from None
