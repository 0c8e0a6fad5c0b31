"""Core-guided optimisation by the algorithm OLL (Morgado, Dodaro and Marques-Silva, 2014).

Each soft literal costs a penalty if it is false. A core is a set of them that cannot all be true.
Its least penalty is sure to be paid, so it comes off the bound and off each of its literals. A new
soft literal, that at most one of the core is false, keeps the accounts exact.
"""

from collections import Counter
from typing import Any

from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.sat.solver import Solver


class Penalties:
    """No model of the solver is worth more than `bound` less the penalties that it pays."""

    def __init__(self, solver: Solver, soft: dict[int, int], bound: int) -> None:
        self._solver, self._soft, self.bound = solver, Counter(soft), bound
        self._counts: dict[int, tuple[Any, int]] = {}  # by literal: a counter, and its most

    def harden(self, slack: int) -> Steps[None]:
        """Require each literal whose penalty is more than the slack."""
        hard = [literal for literal, penalty in self._soft.items() if penalty > slack]
        for literal in hard:
            del self._soft[literal]
        yield from self._solver.add([literal] for literal in hard)
        yield 200 * len(self._soft)

    def at_least(self, penalty: int) -> list[int]:
        """List the literals that cost this much or more."""
        return [literal for literal, cost in self._soft.items() if cost >= penalty]

    def highest_below(self, penalty: int) -> int:
        """Return the highest penalty under this one, or 0."""
        return max((cost for cost in self._soft.values() if cost < penalty), default=0)

    def relax(self, core: list[int]) -> Steps[None]:
        """Pay for a core."""
        least = min(self._soft[literal] for literal in core)
        self.bound -= least
        for literal in core:
            self._soft[literal] -= least
            if not self._soft[literal]:
                del self._soft[literal]
            if literal in self._counts:
                counter, most = self._counts[literal]
                yield from self._limit(counter, most + 1, least)
        if len(core) > 1:
            yield from self._limit(self._solver.counter([-member for member in core]), 1, least)
        yield from self._solver.add([[-literal for literal in core]])

    def _limit(self, counter: Any, most: int, penalty: int) -> Steps[None]:
        """Charge this much more if over `most` of a counter's literals are true."""
        if most < len(counter.lits):
            literal = -(yield from self._solver.more_than(counter, most))
            self._soft[literal] += penalty
            self._counts[literal] = counter, most
