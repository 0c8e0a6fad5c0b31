"""An integer solve in a process of its own, which can be ended at any moment.

On a large model a solver may presolve for minutes without looking at its clock or its callbacks.
"""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import IO, Any

from lagrange_mwis.linear.backends import backend
from lagrange_mwis.linear.backends.interface import Ending, Request
from lagrange_mwis.linear.program import Program

_POLL = 0.05  # seconds


def solve_isolated(solver: str, program: Program, request: Request) -> Ending:
    """Do what the solver's `solve_integer` does, and return as soon as the request says stop."""
    terms = solver, program, request.start, request.cutoff, request.seed
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-P", "-m", __name__]
    news: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    # In a session of its own it gets no Ctrl-C, which is for the parent to act on.
    child = subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,
    )
    messenger = threading.Thread(target=_converse, args=(child.stdin, child.stdout, terms, news))
    messenger.start()
    try:
        progress = math.inf, 0
        while not request.should_stop(*progress):
            try:
                kind, content = news.get(timeout=_POLL)
            except queue.Empty:
                continue
            if kind == "found":
                request.found(content)
            elif kind == "progress":
                progress = content
            elif kind == "ending":
                return Ending(*content)
            elif not request.should_stop(*progress):  # Else one signal may have ended both.
                raise RuntimeError(f"The process of the solver {solver} failed: {content}")
        return Ending(False, None, *progress)
    finally:
        child.kill()
        child.wait()
        messenger.join()


def _converse(
    to_child: IO[bytes], from_child: IO[bytes], terms: Any, news: queue.SimpleQueue[tuple[str, Any]]
) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), to_child, from_child:
        _send(to_child, terms)
        while True:
            news.put(pickle.load(from_child))
    news.put(("failure", "it ended without an answer, perhaps for lack of memory."))


def _send(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _serve() -> None:
    """Be the child: read a program, and write news of its solve."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # A scheduler sends it to the parent too.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a solver prints must not get into the pipe.
    solver, program, start, cutoff, seed = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    sent = 0.0

    def tell(bound: float, nodes: int) -> bool:
        nonlocal sent
        if math.isfinite(bound) and time.monotonic() > sent + _POLL:
            _send(pipe, ("progress", (bound, nodes)))
            sent = time.monotonic()
        return False

    request = Request(start, cutoff, math.inf, seed, lambda x: _send(pipe, ("found", x)), tell)
    try:
        _send(pipe, ("ending", tuple(backend(solver).solve_integer(program, request))))
    except Exception as error:
        _send(pipe, ("failure", str(error)))


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    _serve()
