"""Taking a run up from its state file, and saving it there as it goes."""

import logging
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from lagrange_mwis.constraints.inequalities import Inequality
from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.driver.interrupts import uninterrupted
from lagrange_mwis.driver.state_file import State, read_state, refusal, write_state
from lagrange_mwis.errors import InputError, require_number
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.records import Record, digest
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.stages import keep_record
from lagrange_mwis.storage import PathLike, as_path, is_stream, require_writable

_STAGES = 8  # between two savings; a search notes its open nodes at the end of each
_LEAST_SECONDS = 0.02  # of a stage, and between two savings
_MOST_SHARE = 0.01  # of the time goes into saving
_DIFFERENCES = {
    "graph": "another graph, or one whose vertices come in another order",
    "weights": "other weights",
    "problem": "the problem {}",
    "conditions": "other constraints, or other vertices to include or exclude",
}


class Resuming:
    """One call's use of a state file. A file that does not fit is refused before any work."""

    def __init__(
        self, path: PathLike, every: float, problem: Problem, constraints: list[Inequality]
    ) -> None:
        self._path, self._problem = as_path(path), problem
        self._every = max(require_number("state_every", every), _LEAST_SECONDS)
        if str(path) == "-" or (is_stream(self._path) and not self._path.is_dir()):
            raise InputError(f"{path}: a state must be an ordinary file.")
        require_writable(self._path)
        identity = _identity(problem, constraints)
        self._state = State(
            identity, np.empty(0, np.int64), {}, {"runs": 0, "nodes": 0, "seconds": 0}
        )
        if self._path.exists():
            self._state = read_state(self._path)
        for name, cause in _DIFFERENCES.items():
            if (theirs := self._state.identity.get(name)) != identity[name]:
                raise refusal(self._path, f"this state was saved for {cause.format(theirs)}")

    @contextmanager
    def saving(self, run: Run, sides: SideConstraints | None) -> Iterator[None]:
        """Bring a new run up to the saved state, and save it now and then and after the block."""
        problem, self._started = self._problem, clock.now()
        self._key = digest(problem.free_graph, problem.kind, sides.as_data() if sides else None)
        self._record = self._state.records.get(self._key, Record())
        keep_record(run, self._record, lambda: max(self._every / _STAGES, _LEAST_SECONDS))
        run.offer(np.flatnonzero(np.isin(problem.free, self._state.solution)))
        is_over = threading.Event()
        saving = self._save_regularly, run, is_over
        saver = threading.Thread(target=clock.shared_context().run, args=saving, daemon=True)
        saver.start()
        try:
            yield
        finally:
            with uninterrupted():
                is_over.set()
                saver.join()
                run.stats["state"] = self._totals(run)
                if failure := self._save(run):
                    warnings.warn(failure, stacklevel=1)

    def _save_regularly(self, run: Run, is_over: threading.Event) -> None:
        pause, reported = self._every, None
        while not is_over.wait(min(pause, threading.TIMEOUT_MAX)):
            started = time.thread_time()
            if (failure := self._save(run)) and failure != reported:
                logging.getLogger("lagrange_mwis").warning(reported := failure)
            pause = max(self._every, (time.thread_time() - started) / _MOST_SHARE)

    def _save(self, run: Run) -> str | None:
        """Save, or say why not. A full disk is no reason to end the search."""
        record = self._record.snapshot()
        solution = self._problem.free[record.best]
        try:
            write_state(
                self._path,
                State(self._state.identity, solution, {self._key: record}, self._totals(run)),
            )
        except InputError as error:
            return f"The state was not saved. {error}"
        return None

    def _totals(self, run: Run) -> dict[str, Any]:
        this_run = {"runs": 1, "nodes": int(run.nodes), "seconds": clock.now() - self._started}
        return {name: value + self._state.totals.get(name, 0) for name, value in this_run.items()}


def _identity(problem: Problem, constraints: list[Inequality]) -> dict[str, str]:
    """Hash the question in the caller's own terms, which no later release translates otherwise."""
    graph, weights = problem.source, problem.source.exact_weights
    common = np.gcd.reduce(weights.numerators.astype(object), initial=weights.denominator)
    rows = sorted(
        (sorted((v, str(a)) for v, a in row.terms.items()), str(row.lower), str(row.upper))
        for row in constraints
    )
    return {
        "graph": digest(graph.indptr, graph.indices),
        "weights": digest(
            weights.numerators.astype(object) // common, weights.denominator // common
        ),
        "problem": problem.kind,
        "conditions": digest(np.flatnonzero(problem.forced), np.flatnonzero(problem.banned), rows),
    }
