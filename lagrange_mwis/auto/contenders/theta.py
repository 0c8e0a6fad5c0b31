"""Lovász's bound, which is far tighter than any search's on a dense graph that stays open."""

import math

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.parallel.threads import importing
from lagrange_mwis.runs.steps import Steps


class ThetaContender(Contender):
    """It takes Schrijver's strengthening, and gives up once it cannot lower the bound."""

    name = "theta"
    _may_close, _is_falling = False, True

    def applies(self) -> bool:
        """Take a graph on which it can get far enough in the time allowed."""
        work = tuning.THETA_ITERATIONS * self.set_up_work()
        fits = work < tuning.THETA_OVERTIME * self.race.time_allowed
        return self.graph.n <= tuning.THETA_MOST_VERTICES and fits

    def set_up_work(self) -> float:
        """Count the iterations up to a first fair bound."""
        return 5_000_000 + self.graph.n**3

    def work_left(self) -> float | None:
        """Expect no proof, unless the relaxation's value is near the incumbent."""
        return None if self._may_close else math.inf

    def floor(self) -> float:
        """Take half of the work where a proof is unlikely, while the bound falls fast."""
        if self._is_falling and self.race.is_hopeless():
            return tuning.THETA_HOPELESS_FLOOR
        return super().floor()

    def steps(self) -> Steps[None]:
        """Iterate. The program loads SciPy, so it is imported late."""
        with importing:
            from lagrange_mwis.relaxations.theta import ThetaProgram

        run, program = self.run, ThetaProgram(self.graph, schrijver=True)
        for work in program.steps(tuning.THETA_GAP):
            run.report(math.floor(program.bound))
            if program.iterations >= tuning.THETA_ITERATIONS:
                least = min(program.estimate, program.bound) * (1 - program.error / 4)
                if least > run.bound:
                    return
                self._may_close = least < run.threshold + 1
                gap = run.bound - run.threshold
                self._is_falling = run.bound - least > tuning.THETA_FALLING * gap
            yield work
