"""An integer solve in a child process, as a solver may presolve a large model for minutes."""

import math
import time
from functools import partial

from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.backends.interface import Ending, Request
from lagrange_mwis.linear.program import Program
from lagrange_mwis.parallel.child_process import POLL, Send, child


def solve_isolated(solver: str, program: Program, request: Request) -> Ending:
    """Do what the solver's `solve_integer` does, and return as soon as the request says stop."""
    progress = math.inf, 0
    with child(_solve, solver, program, request.start, request.cutoff, request.seed) as listen:
        while not request.should_stop(*progress):
            kind, content = listen()
            if kind == "found":
                request.found(content)
            elif kind == "progress":
                progress = content
            elif kind == "ending":
                return Ending(*content)
            elif kind == "failure" and not request.should_stop(*progress):  # Else a signal did it.
                raise RuntimeError(f"The process of the solver {solver} failed: {content}")
    return Ending(False, None, *progress)


def _solve(
    send: Send, solver: str, program: Program, start: AnyArray | None, cutoff: float, seed: int
) -> object:
    sent = 0.0

    def report(bound: float, nodes: int) -> bool:
        nonlocal sent
        if math.isfinite(bound) and time.monotonic() > sent + POLL:
            send("progress", (bound, nodes))
            sent = time.monotonic()
        return False

    request = Request(start, cutoff, math.inf, seed, partial(send, "found"), report)
    return backend(solver).solve_integer(program, request)
