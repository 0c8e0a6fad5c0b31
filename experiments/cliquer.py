"""Cliquer, the peer that Debian packages, run in a process of its own."""

import math
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from peers import Outcome

import lagrange_mwis as lm

_MAX_TOTAL_WEIGHT = 2**31 - 1
_MAX_VERTICES = 5000  # Beyond this, writing out a complement takes longer than the time limit.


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
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.clq")
        lm.write(lm.Graph.from_edges(posed.edges(), weights), path)
        # Asking for any one vertex times the start and the reading, which do not count.
        reading = min(_call(path, limit, "-u", "-r", "none", "-m", "1").seconds for _ in range(3))
        seconds, weight = _call(path, limit)
    return Outcome(max(seconds - reading, 1e-4), weight)


def _call(path: Path, limit: float, *options: str) -> Outcome:
    command = ["cliquer", "-q", "-q", *options, str(path)]
    started = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit, check=True)
    except subprocess.TimeoutExpired:
        return Outcome(math.inf, None)
    seconds = time.perf_counter() - started
    found = re.search(r"weight=(\d+)", done.stdout)
    return Outcome(seconds, int(found[1]) if found else None)
