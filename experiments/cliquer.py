"""Cliquer, the peer that Debian packages, run in a process of its own."""

import math
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from peers import Outcome

import lagrange_mwis as lm

_COMMAND = ("cliquer", "-q", "-q")
_MAX_TOTAL_WEIGHT = 2**31 - 1
_MAX_VERTICES = 5000  # Beyond this, writing out a complement takes longer than the time limit.


@dataclass(frozen=True)
class Cliquer(lm.Method):
    """Cliquer as a method, for `lm.compare`. Starting it takes some milliseconds."""

    def run(self, graph: lm.Graph, run: lm.Run) -> None:
        """Wait for its clique in the complement, or for the end of the run."""
        if not is_installed():
            raise lm.InputError("Cliquer is not installed.")
        with (
            _written(graph.complement()) as path,
            subprocess.Popen([*_COMMAND, path], stdout=subprocess.PIPE, text=True) as process,
        ):
            while process.poll() is None and not run.stopped:
                time.sleep(0.001)
            process.kill()
            if process.wait() == 0:
                run.offer(int(v) - 1 for v in process.stdout.read().split(":")[-1].split())
                run.conclude(run.best_weight)


def is_installed() -> bool:
    """Say whether the command `cliquer` can be run."""
    return shutil.which("cliquer") is not None


def run(graph: lm.Graph, problem: str, limit: float) -> Outcome | None:
    """Time Cliquer with its default options, or return None if it cannot take the graph."""
    weights = graph.weights
    fits = weights.dtype == np.int64 and weights.min() > 0 and weights.sum() <= _MAX_TOTAL_WEIGHT
    if not fits or graph.n > _MAX_VERTICES or problem == "vertex-cover":
        return None
    posed = graph if problem == "clique" else graph.complement()
    with _written(posed) as path:
        # Asking for any one vertex times the start and the reading, which do not count.
        reading = min(_call(path, limit, "-u", "-r", "none", "-m", "1").seconds for _ in range(3))
        seconds, weight = _call(path, limit)
    return Outcome(max(seconds - reading, 1e-4), weight)


@contextmanager
def _written(graph: lm.Graph) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        lm.write(lm.Graph.from_edges(graph.edges(), graph.weights), path := Path(folder, "g.clq"))
        yield path


def _call(path: Path, limit: float, *options: str) -> Outcome:
    command = [*_COMMAND, *options, str(path)]
    started = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit, check=True)
    except subprocess.TimeoutExpired:
        return Outcome(math.inf, None)
    seconds = time.perf_counter() - started
    found = re.search(r"weight=(\d+)", done.stdout)
    return Outcome(seconds, int(found[1]) if found else None)
