"""SCIP on the clique formulation, for small models that its general cuts make tight."""

from collections import deque
from contextlib import closing
from itertools import chain

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender, odds_against
from lagrange_mwis.linear.backends.interface import INTEGRALITY, SMALL_MODEL
from lagrange_mwis.parallel.threads import importing
from lagrange_mwis.parallel.turns import Pause, in_turns
from lagrange_mwis.runs.standing import News
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import deliver, subrun


class MilpContender(Contender):
    """It runs on a thread of its own, which waits in a callback between its turns."""

    name = "milp"

    def applies(self) -> bool:
        """Take only weights so small that the solver's tolerances cannot hide a unit."""
        return bool(self.graph.weights.sum() * INTEGRALITY < 1)

    def is_ready(self) -> bool:
        """Wait for a small model with a narrow gap."""
        cliques = self.race.cliques
        if not cliques or self.race.gap() > tuning.MILP_WIDEST_GAP:
            return False
        return len(cliques.members) + self.graph.n <= SMALL_MODEL

    def set_up_work(self) -> float:
        """Count the solver's start and its presolve."""
        return 20_000_000 + 20_000 * self.graph.n

    def odds(self) -> float:
        """Favour it where a few large cliques suggest that the graph came from such a model."""
        assert self.race.cliques
        rows = len(self.race.cliques.starts) / self.graph.n
        penalty = min(tuning.MILP_ROW_SCALE * rows, tuning.MILP_ROW_CAP) ** 2
        return odds_against(self.race.gap()) * penalty / tuning.MILP_FAVOUR

    def steps(self) -> Steps[None]:
        """Solve from the incumbent, and pass on what each turn has found."""
        with importing:
            from lagrange_mwis.linear.integer import solve_integer
            from lagrange_mwis.linear.layout import Layout
            from lagrange_mwis.linear.program import Rows

        graph, run = self.graph, self.run
        assert self.race.cliques
        rows = Rows.of_sets(*self.race.cliques, graph.n, 1)
        layout = Layout(graph.n, rows, {"clique": rows.size}, np.arange(graph.n))
        inbox: deque[News] = deque()  # The caller's callback must not run on the solver's thread.
        solver_run = subrun(run, graph, counts_nodes=False, receiver=inbox.append)
        solver_run.offer(run.best)

        def solve(pause: Pause) -> None:
            counted, pivot_work = 0, tuning.MILP_PIVOT_WORK + tuning.MILP_VERTEX_WORK * graph.n

            def take_turns(pivots: int) -> None:
                nonlocal counted
                work = tuning.MILP_EVENT_WORK + pivot_work * max(pivots - counted, 0)
                counted = pivots
                if pause(work):
                    solver_run.limits.cancel()

            solve_integer(layout, graph, [], "scip", solver_run, take_turns)

        with closing(in_turns(solve)) as steps:
            for work in chain(steps, [0]):
                while inbox:
                    deliver(inbox.popleft(), run)
                yield work
