"""Ending a run whose workers are lost for good.

Their tasks are not taken over by the calling process, since one of them may be what killed them.
"""

import logging

from lagrange_mwis.kernels.deadlines import DeadlineExceeded

ATTEMPTS = 3  # of the same work, if workers die
KILLED = "The same task has killed several workers, perhaps for lack of memory"


class WorkersLost(DeadlineExceeded):
    """It unwinds to the top of the run, whose incumbent and bound are always valid."""


def give_up(cause: str) -> WorkersLost:
    """Log the cause, and return what to raise. A warning could be an error, and cost the answer."""
    logging.getLogger("lagrange_mwis").warning(f"{cause}, so the run ends with what it has.")
    return WorkersLost(cause)
