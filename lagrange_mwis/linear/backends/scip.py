"""SCIP, and SoPlex through SCIP's interface."""

import math
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE as EVENT

from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.backends.interface import (
    Ending,
    NumericalError,
    Options,
    Request,
    Vertex,
    unbounded_model,
)
from lagrange_mwis.linear.program import Names, Program, Rows, entries, slices
from lagrange_mwis.runs.limits import Stoppable

RESERVED = (  # the options that could make an answer wrong
    r"numerics/.*|misc/catchctrlc|constraints/(linear|integral)/.*priority|reoptimization/.*"
)
_INFINITY = 1e20
_GROUPS = {"presolve": "setPresolve", "separating": "setSeparating", "heuristics": "setHeuristics"}
_EVENTS = (
    EVENT.BESTSOLFOUND | EVENT.NODESOLVED | EVENT.LPEVENT | EVENT.PRESOLVEROUND | EVENT.ROWADDEDLP
)


def native(program: Program, names: Names) -> Any:
    """Return the integer program as a `pyscipopt.Model`."""
    return _loaded(program, names)[0]


def check(options: Options) -> None:
    """Refuse an option that SCIP does not take."""
    _set_options(pyscipopt.Model(), options)


def solve_integer(program: Program, request: Request) -> Ending:
    """Solve the integer program."""
    model, variables = _loaded(program, None)
    model.setParam("misc/catchctrlc", False)
    model.setParam("randomization/randomseedshift", request.seed % 2**31)
    _set_options(model, request.options)
    model.setParam("limits/time", min(request.seconds_left, model.getParam("limits/time")))
    if math.isfinite(request.cutoff):
        model.setObjlimit(request.cutoff)
    if request.start is not None:
        start = model.createSol()
        for j in np.flatnonzero(request.start).tolist():
            start[variables[j]] = 1
        model.addSol(start)
    model.includeEventhdlr(
        _EventHandler(request, variables), "progress", "reports to lagrange-mwis"
    )
    try:
        model.optimizeNogil()
        status = model.getStatus()
        is_limited = status.endswith("limit") and status != "timelimit"
        if status in ("unbounded", "inforunbd") and np.isinf(program.box()).any():
            raise unbounded_model()
        if not is_limited and status not in ("optimal", "infeasible", "timelimit", "userinterrupt"):
            raise RuntimeError(f"SCIP failed: {status}.")
        point = _best_point(model, variables) if model.getNSols() else None
        is_complete = status in ("optimal", "infeasible")
        return Ending(is_complete, point, _bound(model), model.getNTotalNodes(), is_limited)
    finally:
        model.freeProb()  # The model and its handler refer to each other.


class _EventHandler(pyscipopt.Eventhdlr):
    def __init__(self, request: Request, variables: list[Any]) -> None:
        self._request, self._variables = request, variables

    def eventinit(self) -> None:
        self.model.catchEvent(_EVENTS, self)

    def eventexec(self, event: Any) -> None:
        model = self.model
        if event.getType() == EVENT.BESTSOLFOUND:
            self._request.found(_best_point(model, self._variables))
        elif model.getStage() in (pyscipopt.SCIP_STAGE.PRESOLVING, pyscipopt.SCIP_STAGE.SOLVING):
            bound = (
                _bound(model) if event.getType() & (EVENT.NODESOLVED | EVENT.LPEVENT) else math.inf
            )
            if self._request.pivots and model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
                self._request.pivots(
                    model.getNLPIterations() + model.getNStrongbranchLPIterations()
                )
            if self._request.should_stop(bound, model.getNTotalNodes()):
                model.interruptSolve()


class Simplex:
    """A linear relaxation that is solved again and again, each time from the last basis."""

    def __init__(self, program: Program) -> None:
        n = len(program.costs)
        self._lp = pyscipopt.LP(sense="minimize")
        box = program.box().clip(-self._lp.infinity(), self._lp.infinity()).tolist()
        self._lp.addCols([[] for _ in range(n)], (-program.costs).tolist(), *box)
        self.add_rows(program.rows)

    def add_rows(self, rows: Rows) -> None:
        """Append rows."""
        if rows.size:
            limit = self._lp.infinity()
            sides = (side.clip(-limit, limit).tolist() for side in (rows.lower, rows.upper))
            self._lp.addRows(list(entries(rows.matrix)), *sides)

    def delete_rows(self, which: AnyArray) -> None:
        """Delete the rows with these numbers, in increasing order."""
        for i in which[::-1].tolist():
            self._lp.delRows(i, i)

    def add_columns(
        self, costs: AnyArray, starts: AnyArray, rows: AnyArray, values: AnyArray
    ) -> None:
        """Append variables of at least 0, given as the arrays of a sparse matrix by columns."""
        self._lp.addCols(list(slices(starts, rows, values)), (-costs).tolist())

    def delete_columns(self, which: AnyArray) -> None:
        """Delete the variables with these numbers, in increasing order."""
        for j in which[::-1].tolist():
            self._lp.delCols(j, j)

    def set_bounds(self, lower: AnyArray, upper: AnyArray) -> None:
        """Set the bounds of the first variables."""
        for j, bounds in enumerate(zip(lower.tolist(), upper.tolist(), strict=True)):
            self._lp.chgBound(j, *bounds)

    def forget_basis(self) -> None:
        """Make every solve from now on begin afresh."""
        self._lp.setIntParam(pyscipopt.SCIP_LPPARAM.FROMSCRATCH, 1)

    def solve(self, run: Stoppable | None = None) -> Vertex:
        """Pivot until the optimum. It cannot be stopped on the way."""
        lp = self._lp
        try:
            lp.solve()
        except Exception as error:  # PySCIPOpt has no class for it.
            raise NumericalError(f"SoPlex failed on the relaxation ({error}).") from error
        if not lp.isOptimal():
            return Vertex(
                "infeasible" if lp.getDualRay() else "unfinished", np.empty(0), np.empty(0)
            )
        return Vertex("optimal", np.array(lp.getPrimal()), -np.array(lp.getDual()))

    def ray(self) -> AnyArray | None:
        """Return duals that show the rows to be infeasible, after a solve has found them so."""
        ray = self._lp.getDualRay()
        return -np.array(ray) if ray else None


def _loaded(program: Program, names: Names | None) -> tuple[Any, list[Any]]:
    model, rows = pyscipopt.Model(), program.rows
    model.hideOutput()
    model.setMaximize()
    kinds = np.select([program.binary(), program.integrality()], ["B", "I"], "C").tolist()
    least, most = program.box().clip(-_INFINITY, _INFINITY).tolist()
    variables = [
        model.addVar(names.variables[j] if names else "", kinds[j], least[j], most[j], cost)
        for j, cost in enumerate(program.costs.tolist())
    ]
    lower, upper = (side.clip(-_INFINITY, _INFINITY).tolist() for side in (rows.lower, rows.upper))
    for i, pairs in enumerate(entries(rows.matrix)):
        total = pyscipopt.quicksum(value * variables[j] for j, value in pairs)
        row = pyscipopt.ExprCons(total, lhs=lower[i], rhs=upper[i])
        model.addCons(row, name=names.constraints[i] if names else "")
    return model, variables


def _set_options(model: Any, options: Options) -> None:
    """Set whole groups of parameters first, so that a single one can differ from its group."""
    for name, value in sorted((options or {}).items(), key=lambda item: item[0] not in _GROUPS):
        try:
            if name in _GROUPS:
                setting = "DEFAULT" if value == "on" else str(value).upper()
                getattr(model, _GROUPS[name])(getattr(pyscipopt.SCIP_PARAMSETTING, setting))
            else:
                model.setParam(name, value)
        except LookupError:
            raise InputError(f"Unknown option of SCIP {name!r}.") from None
        except (AttributeError, OverflowError, TypeError, ValueError):
            raise InputError(
                f"SCIP does not take the value {value!r} for its option {name!r}."
            ) from None


def _best_point(model: Any, variables: list[Any]) -> AnyArray:
    best = model.getBestSol()
    return np.array([model.getSolVal(best, variable) for variable in variables])


def _bound(model: Any) -> float:
    bound = float(model.getDualbound())
    return bound if abs(bound) < _INFINITY else math.inf
