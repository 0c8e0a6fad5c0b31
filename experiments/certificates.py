"""Time certificates on the rows of a table that the search or branch-and-cut alone proves at once.

The table is one of `benchmark.py`'s. Each row that one of the two methods proves within half a
second is solved again by `auto` with a certificate. That may take 30 times as long, plus a second.
Then VIPR's own checker must accept the file, if `viprchk` is on the PATH. Our checker is slower, so
it takes only the smaller files. All times are seconds of processor time.

The exit status is 1 if any row is too slow, wrong or refused.
"""

import argparse
import csv
import math
import os
import shutil
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmark import Row

import lagrange_mwis as lm
from lagrange_mwis.certificates.checker import check
from lagrange_mwis.certificates.instances import instance_of

METHODS = ("clique-cover", "branch-and-cut")
AT_ONCE, FACTOR, ALLOWANCE = 0.5, 30, 1.0
TIME_LIMIT = 0.7  # on the clock, which runs ahead of processor time on a busy machine
COLUMNS = ("Graph", "Weights", "Alone", "Allowed", "Certified", "By", "MB", "viprchk", "verify")


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    """Return the seconds of a call, with those of any child process, and its outcome."""

    def now() -> float:
        return time.process_time() + os.times().children_user + os.times().children_system

    started, outcome = now(), function(*arguments, **options)
    return now() - started, outcome


def warm_up(path: Path) -> None:
    """Load every kernel and library, which a timed run should not pay for."""
    for graph in (lm.generators.gnp(200, 0.1, max_weight=9), lm.generators.gnp(300, 0.015)):
        for method in ("auto", *METHODS):
            for certificate in (None, path):
                lm.solve(graph, method=method, time_limit=0.5, certificate=certificate)


def alone(graph: lm.Graph, problem: str, method: str) -> tuple[float, lm.Result | None]:
    """Return the seconds in which a method proves the optimum, or infinity."""
    try:
        seconds, result = timed(
            lm.solve, graph, problem=problem, method=method, time_limit=TIME_LIMIT
        )
    except lm.InputError:  # The graph is too large for it.
        return math.inf, None
    return seconds if result.status == "optimal" else math.inf, result


def measure(row: Row, path: Path, most_megabytes: float) -> tuple[list[str], list[str]] | None:
    """Return a row's cells and its faults, or None if neither method proves it at once."""
    graph, problem = row.load(), row.listed["problem"]
    least, plain = min(
        (alone(graph, problem, method) for method in METHODS), key=lambda outcome: outcome[0]
    )
    if least > AT_ONCE:
        return None
    allowed = FACTOR * least + ALLOWANCE
    seconds, result = timed(
        lm.solve, graph, problem=problem, certificate=path, time_limit=3 * allowed
    )
    faults = ["SLOW"] * (seconds > allowed)
    faults += ["WRONG"] * ((result.weight, result.bound) != (plain.weight, plain.weight))
    megabytes, outside, inside = path.stat().st_size / 1e6, "", ""
    if checker := shutil.which("viprchk"):
        spent, done = timed(subprocess.run, [checker, path], capture_output=True)
        outside = f"{spent:.2f}"
        faults += ["REFUSED"] * bool(done.returncode)
    if megabytes <= most_megabytes:
        inside = f"{timed(check, path, instance_of(graph, problem))[0]:.2f}"
    names = [Path(row.listed["file"]).name.removesuffix(".gz"), row.listed["weights"]]
    times = [f"{each:.2f}" for each in (least, allowed, seconds)]
    reasoning = ", ".join(result.stats["certificate"]["reasoning"])
    return [*names, *times, reasoning, f"{megabytes:.1f}", outside, inside], faults


def main() -> None:
    """Print a table in Markdown."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path)
    parser.add_argument("--folder", type=Path, help="that holds the graphs; by default the table's")
    parser.add_argument("--only", default="", help="take the files whose names hold this text")
    parser.add_argument("--verify-up-to", type=float, default=15, metavar="MEGABYTES")
    given, failures = parser.parse_args(), 0
    warnings.simplefilter("ignore")
    if not shutil.which("viprchk"):
        print("viprchk is not on the PATH, so its column is empty.\n")
    print("|", " | ".join(COLUMNS), "|\n" + "| --- " * len(COLUMNS) + "|")
    with given.table.open() as file, TemporaryDirectory() as folder:
        warm_up(path := Path(folder, "proof.vipr"))
        for listed in csv.DictReader(file):
            row = Row(given.table, given.folder or given.table.parent, listed)
            is_wanted = given.only in listed["file"] and row.is_available
            if is_wanted and (found := measure(row, path, given.verify_up_to)):
                cells, faults = found
                print("|", " | ".join(cells), "|", *faults, flush=True)
                failures += bool(faults)
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
