"""CaDiCaL, through PySAT, in steps."""

from collections.abc import Iterable
from typing import Any

from pysat.card import ITotalizer
from pysat.solvers import Cadical195

from lagrange_mwis.parallel.pool import ThreadPool
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

_CLAUSES_AT_ONCE, _CLAUSE_WORK = 5000, 700
_CONFLICT_WORK = 8000
_PROPAGATION_WORK, _VISIT_WORK = 110, 5  # at least, or else for each clause that a variable has
_FIRST_CONFLICTS, _LONGEST_STEP = 200, 6 * SLICE


class Solver:
    """Clauses over the variables 1, 2, ... A negative literal is a negated variable."""

    def __init__(self, variables: int) -> None:
        self._cadical, self._variables, self._clauses = Cadical195(), variables, 0
        self._conflicts = _FIRST_CONFLICTS  # that the next step may take
        self._searched = 0  # the work of all steps so far
        self._counted = 0, 0  # their conflicts and propagations

    def new_variable(self) -> int:
        """Return a variable that no clause has yet."""
        self._variables += 1
        return self._variables

    def add(self, clauses: Iterable[list[int]]) -> Steps[None]:
        """Add clauses for good."""
        for clause in clauses:
            self._cadical.add_clause(clause)
            self._clauses += 1
            if self._clauses % _CLAUSES_AT_ONCE == 0:
                yield _CLAUSES_AT_ONCE * _CLAUSE_WORK

    def counter(self, literals: list[int]) -> Any:
        """Make a totalizer of these literals, for `more_than`."""
        return ITotalizer(literals, ubound=1, top_id=self._variables)

    def more_than(self, counter: Any, count: int) -> Steps[int]:
        """Return a variable that is true if more than so many of a counter's literals are."""
        counter.increase(ubound=count, top_id=self._variables)
        self._variables = max(self._variables, counter.top_id)
        clauses, counter.cnf.clauses = counter.cnf.clauses, []
        yield from self.add(clauses)
        return int(counter.rhs[count])

    def solve(self, assumptions: list[int]) -> Steps[bool]:
        """Say whether the clauses hold under the assumptions.

        CaDiCaL cannot be interrupted, so each step has a budget of conflicts. Steps grow, since
        each one restarts the search.
        """
        while True:
            self._cadical.conf_budget(self._conflicts)
            # On the main thread PySAT would take over Ctrl-C, and jump out of the solver.
            with ThreadPool(1) as thread:
                answer = thread.submit(self._cadical.solve_limited, assumptions).result()
            yield (work := self._new_work()) + 300_000 + 200 * len(assumptions)
            if answer is not None:
                return bool(answer)
            wanted = min(SLICE + self._searched // 4, _LONGEST_STEP)
            self._conflicts = min(self._conflicts * wanted // (work + 1) + 1, 4 * self._conflicts)

    def _new_work(self) -> int:
        stats, (conflicts, propagations) = self._cadical.accum_stats(), self._counted
        self._counted = stats["conflicts"], stats["propagations"]
        propagation = max(_PROPAGATION_WORK, _VISIT_WORK * self._clauses // (self._variables or 1))
        work: int = _CONFLICT_WORK * (stats["conflicts"] - conflicts)
        work += propagation * (stats["propagations"] - propagations)
        self._searched += work
        return work

    def model(self) -> list[int]:
        """Return the true literals, after `solve` has said yes."""
        return list(self._cadical.get_model())

    def core(self) -> list[int]:
        """Return assumptions that cannot all hold, after `solve` has said no."""
        return list(self._cadical.get_core() or ())
