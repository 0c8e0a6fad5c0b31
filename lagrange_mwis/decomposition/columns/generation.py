"""The loop of `Master.generate`, and its Lagrangian bound.

Take duals π of the right signs, and the demands b. Suppose that no column gains more than g + r c
at π, where c is its cost, and that the amounts in some optimum sum to at most κ. Then the optimum
of a minimisation is at least (π b − κ g) / (1 + r), and that of a maximisation at most
(π b + κ g) / (1 − r). With g = 0 this is Farley's bound (1990).
"""

import math
from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lagrange_mwis.decomposition.columns.program import PENALTIES, Optimum, RestrictedProgram
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.runs.limits import Limits

Price = Callable[[dict[Any, float]], Iterable[Any] | None]

_ROUNDING = 2.0**-43  # of the terms' sizes; it covers a sum of a thousand


@dataclass
class Round:
    """What a master and the `Pricer`s within one call of `price` tell each other."""

    limits: Limits
    duals: dict[Any, float]
    wants_best: bool  # A heuristic's answer will not do.
    proofs: dict[Hashable, bool] = field(default_factory=dict)  # by problem: whether it is settled
    above: float = 0.0  # the highest threshold of a call that weighed sets by the duals

    def note(self, problem: Hashable, weights: object, above: float | None, is_best: bool) -> None:
        """Record how a pricer has answered. A later answer to the same problem replaces it."""
        self.proofs[problem] = is_best
        if above is not None and weights is self.duals:
            self.above = max(self.above, float(above))


current_round: ContextVar[Round | None] = ContextVar("round", default=None)


def limits_of_call(time_limit: float | None) -> Limits:
    """Make limits that also end with any `generate` from which the call comes."""
    deadline, outer = deadline_of(clock.now(), time_limit), current_round.get()
    return outer.limits.narrowed(deadline) if outer else Limits(deadline)


@dataclass
class Generation:
    """One call of `generate`. It holds the lock only while none of the caller's code runs."""

    program: RestrictedProgram
    lock: AbstractContextManager[Any]
    add: Callable[[Any, Any], bool]
    price: Price
    cost: Any
    limits: Limits
    stabilisation: float
    exact: bool
    total: float | None
    tolerance: float
    stop: Callable[[float, float], object] | None
    bound: float  # the best so far

    def run(self) -> tuple[Optimum, bool]:
        """Return the last optimum, and whether no column is missing."""
        while True:
            for penalty in PENALTIES:  # A low one keeps the first duals small.
                optimum, converged = self._converge(penalty)
                if optimum.feasible or not converged:
                    return optimum, converged
            if not self._fills_a_row(optimum):
                return optimum, not self.limits.stopped

    def _converge(self, penalty: float) -> tuple[Optimum, bool]:
        program, optimum, centre = self.program, None, None
        while True:
            with self.lock:
                latest = program.solve(penalty, self.limits)
            if optimum and not latest.optimal:
                return optimum, False
            optimum, duals = latest, latest.duals
            # Duals near those that last gave a column swing less (Wentges, 1997).
            attempts = [(duals, self.exact), (duals, True)]
            if self.stabilisation and centre is not None and len(centre) == len(duals):
                attempts.insert(0, (duals + self.stabilisation * (centre - duals), self.exact))
            for centre, wants_best in attempts:
                if self._should_stop(optimum):
                    return optimum, False
                answer, columns = self._price(centre, wants_best)
                is_best = all(answer.proofs.values()) and not self.limits.stopped
                with self.lock:
                    for column, cost in columns:
                        self.add(column, cost)
                    is_improved = program.is_improved(optimum)
                    is_last = is_best and centre is duals and not is_improved
                    if is_last or (is_best and self.exact):
                        self._tighten(centre, answer, is_last)
                if is_last:
                    return optimum, True
                if is_improved:
                    break
            else:  # The pricer's own time limit has kept it from a proof.
                return optimum, False

    def _should_stop(self, optimum: Optimum) -> bool:
        value = optimum.value if optimum.feasible else -self.program.sign * math.inf
        return self.limits.stopped or bool(self.stop and self.stop(value, self.bound))

    def _price(self, duals: AnyArray, wants_best: bool) -> tuple[Round, list[tuple[Any, Any]]]:
        """Ask for columns, and pair each with its cost."""
        by_label = dict(zip(self.program.labels, duals.tolist(), strict=False))
        token = current_round.set(answer := Round(self.limits, by_label, wants_best))
        try:
            columns = list(self.price(by_label) or ())
        except TimeoutError:
            if not self.limits.stopped:
                raise
            columns = []
        finally:
            current_round.reset(token)
        return answer, [(c, self.cost(c) if callable(self.cost) else self.cost) for c in columns]

    def _fills_a_row(self, optimum: Optimum) -> bool:
        """Try duals of all sizes on the rows that have no column, whose scale nothing tells."""
        with self.lock:
            is_empty = self.program.is_empty()[: len(optimum.duals)]
        direction = np.sign(optimum.duals) * is_empty
        for power in range(4, 48, 4):
            if self.limits.stopped or not direction.any():
                break
            for column, cost in self._price(direction * 10.0**power, wants_best=False)[1]:
                self.add(column, cost)
            with self.lock:
                if (is_empty > self.program.is_empty()[: len(is_empty)]).any():
                    return True
        return False

    def _tighten(self, duals: AnyArray, answer: Round, is_last: bool) -> None:
        """Take the bound of duals at which a best column is known, or none gains enough."""
        program, sign, least_share = self.program, self.program.sign, self.tolerance
        if len(duals) < len(program.labels):
            return
        if sign < 0 and not callable(self.cost) and self.cost > 0:
            least_share = max(least_share, answer.above / float(self.cost) - 1)
        costs, gains, sizes = program.gains(duals)
        terms, errors = duals * program.demands, _ROUNDING * sizes
        value = math.fsum(terms) + sign * _ROUNDING * np.abs(terms).sum()

        choices = []  # of κ g and r
        if self.total is not None:
            excess = gains + errors - least_share * costs.clip(max=0)
            choices.append((self.total * np.nanmax(excess, initial=0), least_share))
        if is_last or not callable(self.cost):  # Else the highest gain is not the highest share.
            share = ((gains + errors)[costs > 0] / costs[costs > 0]).max(initial=least_share)
            if not (gains - errors > share * costs)[costs <= 0].any():
                choices.append((0.0, share))
        for most, share in choices:
            if sign * share < 1:
                bound = float((value + sign * most) / (1 - sign * share))
                self.bound = max(self.bound, bound) if sign < 0 else min(self.bound, bound)
