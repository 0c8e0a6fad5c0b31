"""HiGHS. It is given minimisations, since its cutoffs are defined only for those."""

import math
import re
import traceback
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as ModelStatus
from scipy import sparse

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.kernels import deadlines
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.linear.backends.interface import (
    Ending,
    ModelFile,
    Options,
    Request,
    Vertex,
    unbounded_model,
)
from lagrange_mwis.linear.program import Names, Program, Rows
from lagrange_mwis.runs.limits import Stoppable

RESERVED = (  # the options that could make an answer wrong
    r"objective_bound|solve_relaxation|solver|threads|infinite_.*|.*_tolerance|.*_matrix_value"
    r"|user_.*_scale"
)
_COMPLETE = (ModelStatus.kOptimal, ModelStatus.kInfeasible, ModelStatus.kObjectiveBound)
_STOPPED = (ModelStatus.kTimeLimit, ModelStatus.kInterrupt)
_LIMITED = (ModelStatus.kSolutionLimit, ModelStatus.kIterationLimit, ModelStatus.kObjectiveTarget)
_UNBOUNDED = (ModelStatus.kUnbounded, ModelStatus.kUnboundedOrInfeasible)
_CLOSED = 1e-6  # the gap at which HiGHS stops by default
_COMPLAINT = re.compile(r"(?:WARNING|ERROR):\s*(.*)")
_LATE = 0.01  # seconds, so that the run has stopped by the time HiGHS does
_PIVOTS_BETWEEN_CHECKS, _PIVOTS_TO_SAMPLE = 1000, 30
_PRIMAL_IF_FEASIBLE = 0


def native(program: Program, names: Names) -> Any:
    """Return the integer program as a `highspy.Highs`."""
    highs = _loaded(program, highspy.ObjSense.kMaximize, binary=True)
    lp = highs.getLp()
    lp.col_names_, lp.row_names_ = names
    highs.passModel(lp)
    return highs


def read(path: Path) -> ModelFile:
    """Read a model in the format of the path's suffix, and refuse one that HiGHS has to alter."""
    highs, complaints = highspy.Highs(), list[str]()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("infinite_cost", math.inf)
    highs.cbLogging += lambda event: complaints.extend(_COMPLAINT.findall(event.message))
    status = highs.readModel(str(path))
    if status != highspy.HighsStatus.kOk or complaints:
        reason = "; ".join(complaints).replace(str(path), "it") or "no reason is given"
        raise InputError(f"HiGHS cannot read this model as it stands ({reason})")
    lp = highs.getLp()
    arrays, shape = (
        (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_),
        (lp.num_row_, lp.num_col_),
    )
    matrix = sparse.csc_array(arrays, shape, dtype=np.float64).tocsr()
    kinds = lp.integrality_ or [None] * lp.num_col_
    return ModelFile(
        lp.col_names_,
        lp.row_names_ or [f"number {i + 1}" for i in range(lp.num_row_)],
        Rows(matrix, np.array(lp.row_lower_), np.array(lp.row_upper_)),
        np.array(lp.col_cost_),
        np.array(lp.col_lower_),
        np.array(lp.col_upper_),
        is_integer=np.array([kind == highspy.HighsVarType.kInteger for kind in kinds], np.bool_),
        maximises=lp.sense_ == highspy.ObjSense.kMaximize,
        has_other_terms=bool(lp.offset_ or highs.getHessianNumNz()),
    )


def check(options: Options) -> None:
    """Refuse an option that HiGHS does not take."""
    highs = highspy.Highs()
    highs.silent()
    _set_options(highs, options)


def is_unbounded(program: Program) -> bool:
    """Say whether the relaxation has no optimum for want of bounds on its variables."""
    if np.isfinite(program.box()).all():
        return False
    return _run(_loaded(program, highspy.ObjSense.kMinimize, binary=False)) in _UNBOUNDED


def solve_integer(program: Program, request: Request) -> Ending:
    """Solve the integer program."""
    highs = _loaded(program, highspy.ObjSense.kMinimize, binary=True)
    highs.setOptionValue("random_seed", request.seed % 2**31)
    _set_options(highs, request.options)
    seconds = min(request.seconds_left, highs.getOptionValue("time_limit")[1])
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("objective_bound", -request.cutoff)
    if request.start is not None:
        highs.setSolution(
            len(request.start), np.arange(len(request.start), dtype=np.int32), request.start
        )

    def poll(event: Any) -> None:
        state = event.data_out
        event.interrupt(request.should_stop(-state.mip_dual_bound, state.mip_node_count))

    highs.cbMipInterrupt += poll
    highs.cbMipImprovingSolution += lambda event: request.found(
        np.array(event.data_out.mip_solution)
    )
    status = _run(highs)
    if status in _UNBOUNDED and np.isinf(program.box()).any():
        raise unbounded_model()
    if status not in _COMPLETE + _STOPPED + _LIMITED:
        raise RuntimeError(f"HiGHS failed: {highs.modelStatusToString(status)}.")
    info, solution = highs.getInfo(), highs.getSolution()
    point = np.array(solution.col_value) if solution.value_valid else None
    bound = -info.mip_dual_bound if info.valid else math.inf
    is_optimal, value = status == ModelStatus.kOptimal, -info.objective_function_value
    if not program.integrality().any():  # A linear program has no bound but its optimum.
        bound = value if is_optimal else math.inf
    # A caller's gap also ends with the status "optimal".
    has_gap = any(name.endswith("_gap") for name in request.options or ())
    is_limited = status in _LIMITED or (has_gap and is_optimal and bound > value + _CLOSED)
    is_complete = status in _COMPLETE and not is_limited
    return Ending(is_complete, point, bound, max(info.mip_node_count, 0), is_limited)


class Simplex:
    """A linear relaxation that is solved again and again, each time from the last basis."""

    def __init__(self, program: Program) -> None:
        self._highs = _loaded(program, highspy.ObjSense.kMinimize, binary=False)
        self._highs.setOptionValue("presolve", "off")  # It would discard an unfinished basis.
        self._highs.setOptionValue("simplex_iteration_limit", _PIVOTS_BETWEEN_CHECKS)
        self.work = 0  # in about nanoseconds
        self._fill = 0  # the entries in a row of the inverse, on which the work of a pivot depends

    def add_rows(self, rows: Rows) -> None:
        """Append rows."""
        _check(
            self._highs.addRows(rows.size, rows.lower, rows.upper, rows.matrix.nnz, *_arrays(rows))
        )

    def delete_rows(self, which: AnyArray) -> None:
        """Delete the rows with these numbers, in increasing order."""
        self._highs.deleteRows(len(which), which.astype(np.int32))

    def add_columns(
        self, costs: AnyArray, starts: AnyArray, rows: AnyArray, values: AnyArray
    ) -> None:
        """Append variables of at least 0, given as the arrays of a sparse matrix by columns."""
        count, matrix = len(costs), (starts.astype(np.int32), rows.astype(np.int32), values)
        bounds = np.zeros(count), np.full(count, np.inf)
        _check(self._highs.addCols(count, -costs, *bounds, len(rows), *matrix))
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_IF_FEASIBLE)

    def delete_columns(self, which: AnyArray) -> None:
        """Delete the variables with these numbers, in increasing order."""
        self._highs.deleteCols(len(which), which.astype(np.int32))

    def set_bounds(self, lower: AnyArray, upper: AnyArray) -> None:
        """Set the bounds of the first variables."""
        first = np.arange(len(lower), dtype=np.int32)
        self._highs.changeColsBounds(len(first), first, lower, upper)

    def set_costs(self, costs: AnyArray) -> None:
        """Set the costs of the first variables."""
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), -costs)

    def forget_basis(self) -> None:
        """Make the next solve begin afresh."""
        self._highs.clearSolver()

    def solve(self, cutoff: float = -math.inf, run: Stoppable | None = None) -> Vertex:
        """Pivot until the optimum, until the value is below the cutoff, or until the run stops."""
        seconds = run.seconds_left + _LATE if run else math.inf
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + seconds)
        self._highs.setOptionValue("objective_bound", -cutoff)
        status = self._pivot()
        while status == ModelStatus.kIterationLimit and not (run and run.stopped):
            status = self._pivot()
        deadlines.check()
        solution = self._highs.getSolution()
        known = {ModelStatus.kOptimal: "optimal", ModelStatus.kInfeasible: "infeasible"}
        return Vertex(
            known.get(status, "unfinished"),
            np.array(solution.col_value),
            -np.array(solution.row_dual),
        )

    def solve_in_integers(self, run: Stoppable) -> tuple[bool, AnyArray | None]:
        """Make all variables whole for good. Returns whether it finished, and any best point."""
        highs, count = self._highs, self._highs.getNumCol()
        highs.changeColsIntegrality(
            count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8)
        )
        highs.resetOptions()
        options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
        for name, value in (options | {"time_limit": run.seconds_left + _LATE}).items():
            highs.setOptionValue(name, value)
        highs.cbMipInterrupt += lambda event: event.interrupt(run.stopped)
        is_complete, solution = _run(highs) in _COMPLETE, highs.getSolution()
        is_found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return is_complete, np.array(solution.col_value) if is_found else None

    def may_be_unbounded(self) -> bool:
        """Say whether the last solve has found a ray along which the value grows."""
        status = self._highs.getModelStatus()
        return status in (ModelStatus.kUnbounded, ModelStatus.kUnboundedOrInfeasible)

    def basic(self) -> BoolArray:
        """Flag the basic variables of the last solve, and then the basic slacks."""
        n, numbers = self._highs.getNumCol(), self._highs.getBasicVariables()[1]
        flags = np.zeros(n + self._highs.getNumRow(), np.bool_)
        flags[np.where(numbers < 0, n - 1 - numbers, numbers)] = True
        return flags

    def ray(self) -> AnyArray | None:
        """Return duals that show the rows to be infeasible, after a solve has found them so."""
        _, exists, ray = self._highs.getDualRay()
        return -np.array(ray) if exists else None

    def _pivot(self) -> Any:
        highs, status = self._highs, _run(self._highs)
        pivots = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        rows = highs.getNumRow()
        if pivots >= _PIVOTS_TO_SAMPLE:
            sample = (highs.getBasisInverseRow(rows * k // 4)[1] for k in (1, 2, 3))
            self._fill = sum(map(np.count_nonzero, sample)) // 3
        set_up = 100_000 + 400 * (rows + highs.getNumCol()) + 150 * highs.getNumNz()
        self.work += set_up + int(pivots * (20_000 + 250 * self._fill))
        return status


def _loaded(program: Program, sense: Any, binary: bool) -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)  # By default "optimal" would be within 1e-4.
    n, rows = len(program.costs), program.rows
    costs = program.costs if sense == highspy.ObjSense.kMaximize else -program.costs
    status = highs.passModel(
        *(n, rows.size, rows.matrix.nnz, int(highspy.MatrixFormat.kRowwise), int(sense), 0.0),
        *(costs, *program.box(), rows.lower, rows.upper),
        *_arrays(rows),
        (program.integrality() & binary).astype(np.int32),
    )
    _check(status)
    return highs


def _set_options(highs: Any, options: Options) -> None:
    for name, value in (options or {}).items():
        if highs.getOptionType(name)[0] != highspy.HighsStatus.kOk:
            known = [key for key in dir(highs.getOptions()) if not key.startswith("_")]
            raise InputError(str(unknown("option of HiGHS", name, known)).split(" Choices")[0])
        is_plain = isinstance(value, str | int | float)
        if not is_plain or highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise InputError(f"HiGHS does not take the value {value!r} for its option {name!r}.")


def _check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model.")


def _arrays(rows: Rows) -> tuple[AnyArray, AnyArray, AnyArray]:
    matrix = rows.matrix
    return matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data


def _run(highs: Any) -> Any:
    """Solve on one thread, as HiGHS's scheduler has deadlocked and crashed with more."""
    highs.setOptionValue("threads", 1)
    if highs.run() != highspy.HighsStatus.kError:
        _release_scheduler()
    else:  # The caller's scheduler has another number of threads, which 0 stands for.
        highs.setOptionValue("threads", 0)
        highs.run()
    return highs.getModelStatus()


def _release_scheduler() -> None:
    """Let the caller choose any number of threads, which our run has fixed for this thread.

    Within a callback of HiGHS the scheduler belongs to the outer run, which would crash without it.
    """
    callers = (frame.f_globals.get("__package__") for frame, _ in traceback.walk_stack(None))
    if "highspy" not in callers:
        highspy.Highs.resetGlobalScheduler(False)
