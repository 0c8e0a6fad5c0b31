"""An integer solve in a child process, as a solver may presolve a large model for minutes."""

import math
import time
from functools import partial

from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends import backend, module_of
from lagrange_mwis.linear.backends.interface import Ending, Options, Request
from lagrange_mwis.linear.program import Program
from lagrange_mwis.parallel.child_process import POLL, Send, child

_GRACE, _GRACE_SHARE = 0.25, 0.03  # seconds, and a share of the time limit


def solve_isolated(solver: str, program: Program, request: Request) -> Ending:
    """Do what the solver's `solve_integer` does, and return soon after the request says stop.

    At the deadline the solver gets a moment to stop by itself, since only then does it tell the
    bound of an unfinished linear program.
    """
    progress, grace = (math.inf, 0), _GRACE + _GRACE_SHARE * request.seconds_left
    end = time.time() + request.seconds_left  # by a clock that both processes have
    terms = solver, program, request.start, request.cutoff, end, request.seed, request.options
    with child(module_of(solver), _solve, *terms) as listen:
        while not request.should_stop(*progress) or 0 <= clock.now() - request.deadline < grace:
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
    send: Send,
    solver: str,
    program: Program,
    start: AnyArray | None,
    cutoff: float,
    end: float,
    seed: int,
    options: Options,
) -> Ending:
    least, due = math.inf, -math.inf

    def report(bound: float, nodes: int) -> bool:
        nonlocal least, due
        if bound < least or clock.now() >= due:
            least, due = min(least, bound), clock.now() + POLL
            send("progress", (least, nodes))
        return False

    deadline = clock.now() + end - time.time()
    request = Request(start, cutoff, deadline, seed, partial(send, "found"), report, None, options)
    ending: Ending = backend(solver).solve_integer(program, request)
    return ending
