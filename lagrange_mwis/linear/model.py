"""The solver-neutral model that formulations return."""

import tempfile
import textwrap
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from lagrange_mwis._pickles import public
from lagrange_mwis.core.errors import InputError, checked_keywords, require_integer
from lagrange_mwis.core.graph import Graph, numbers_by_label
from lagrange_mwis.core.method import Method
from lagrange_mwis.core.problems import Problem
from lagrange_mwis.core.result import Event, Result
from lagrange_mwis.core.run import Run
from lagrange_mwis.core.tabulation import as_columns, as_html
from lagrange_mwis.driver.solving import run_method
from lagrange_mwis.io.storage import PathLike, as_path, save, suffix_of
from lagrange_mwis.kernels import clock
from lagrange_mwis.linear import display
from lagrange_mwis.linear.backends import backend, require_solver
from lagrange_mwis.linear.inequalities import Coefficients, Inequality, within_reach
from lagrange_mwis.linear.integer import solve_integer
from lagrange_mwis.linear.knapsack import Knapsack, knapsacks
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Matrix, Names, Program, Rows, safe_scale, stacked
from lagrange_mwis.linear.relaxation import Relaxation, relax
from lagrange_mwis.linear.separation import Separator, Separators, as_separators


def require_vertices(problem: Problem) -> None:
    """Refuse the graph without vertices, whose model no solver takes."""
    if not problem.graph.n:
        raise InputError("A model needs a graph with at least one vertex.")


@public
class Model:
    """A binary linear program whose optimum is a heaviest independent set.

    Get one from `lagrange_mwis.formulations`.

    >>> import lagrange_mwis as lm, networkx as nx
    >>> model = lm.formulations.edge(nx.cycle_graph(5))
    >>> model.relax().bound, model.relax(cuts="odd-cycle").bound, model.solve().weight
    (2.5, 2.0, 2)
    """

    def __init__(
        self, name: str, problem: Problem, layout: Layout, widen: Callable[[], Layout] | None = None
    ) -> None:
        require_vertices(problem)
        self.name = name
        self._problem, self._layout = problem, layout
        # It gives the layout with every set, if this one leaves out dominated ones.
        self._widen = widen
        self._sides: list[Inequality] = []
        try:
            self._weights = problem.source.weights.astype(np.float64)
        except OverflowError:
            raise InputError("A model's weights must be within the range of floats.") from None
        self.objective_scale = safe_scale(self._weights)  # what solvers' weights are divided by

    @property
    def n_variables(self) -> int:
        """The number of variables."""
        return int(self._layout.rows.matrix.shape[1])

    @property
    def n_constraints(self) -> int:
        """The number of constraints."""
        return self._layout.rows.size + len(self._sides)

    @property
    def n_nonzeros(self) -> int:
        """The number of coefficients in the constraints."""
        return int(self._program().rows.matrix.nnz)

    @property
    def matrix(self) -> Matrix:
        """A copy of the constraints' coefficients, as a SciPy sparse array."""
        return self._program().rows.matrix.copy()

    @property
    def variable_names(self) -> list[str]:
        """The variables' names in files and in native models."""
        return display.variable_names(self._layout, self._problem.source.labels)

    @property
    def variable_vertices(self) -> list[Hashable]:
        """The label of the vertex that each variable chooses."""
        return [self._problem.source.labels[v] for v in self._layout.vertex.tolist()]

    @property
    def constraint_names(self) -> list[str]:
        """The constraints' names, in the order of the matrix and of the duals."""
        return display.constraint_names(self._row_kinds)

    def add_constraint(
        self, coefficients: Coefficients, lower: float | None = None, upper: float | None = None
    ) -> int:
        """Require lower <= Σ coefficients[v] x[v] <= upper, and return the constraint's number.

        x[v] is 1 if the vertex labelled v is in the set. A plain collection of vertices gives each
        the coefficient 1.
        """
        side = Inequality.of(self._number, coefficients, lower, upper)
        if side.lower is None and side.upper is None:
            raise InputError("A constraint needs a lower or an upper side.")
        if side.lower is not None and side.upper is not None and side.lower > side.upper:
            raise InputError(f"The constraint is infeasible: {lower} is above {upper}.")
        if self._widen:  # A set that dominates another may now be ruled out.
            self._layout, self._widen = self._widen(), None
        self._sides.append(side)
        return self.n_constraints - 1

    @checked_keywords
    def relax(
        self, cuts: Separators = None, *, max_rounds: int | None = None, solver: str = "highs"
    ) -> Relaxation:
        """Solve the linear relaxation, with rounds of cuts until none is violated.

        `cuts` holds one or more of "clique", "odd-cycle", "rank" and functions of (graph, point)
        that return `Cut`s. Each round uses the first that finds any. The model is not changed.
        """
        if max_rounds is not None:
            require_integer("max_rounds", max_rounds)
        graph = replace(self._problem.graph, exact_weights=self._problem.source.exact_weights)
        return self._relax(graph, as_separators(cuts), max_rounds, solver)

    @checked_keywords
    def solve(
        self,
        solver: str = "highs",
        *,
        time_limit: float | None = None,
        gap: float = 0.0,
        seed: int = 0,
        initial: Iterable[Hashable] | None = None,
        callback: Callable[[Event], object] | None = None,
        progress: bool = False,
    ) -> Result:
        """Solve on "highs" or "scip". The other arguments are those of `lagrange_mwis.solve`.

        Raises
        ------
        InputError
            If the model is infeasible.
        TimeoutError
            If the time runs out before any set is known to meet the side constraints.
        """
        started = clock.now()
        require_solver(solver)
        sides = [knapsack for side in self._sides for knapsack in knapsacks(side)]
        if initial is not None:
            initial = list(initial) if isinstance(initial, Iterable) else initial
            start = self._problem.start_from(initial)
            if not all(side.admits(start.tolist()) for side in sides):
                raise InputError("initial is not a solution: it breaks a side constraint.")
        return run_method(
            self._problem,
            self._method(sides, solver),
            started,
            time_limit=time_limit,
            gap=gap,
            seed=seed,
            initial=initial,
            callback=callback,
            progress=progress,
            admits=(lambda chosen: all(side.admits(chosen) for side in sides)) if sides else None,
        )

    def write(self, path: PathLike) -> None:
        """Write to a file whose name ends in .lp or .mps, and then perhaps in .gz."""
        target = as_path(path)
        suffix = suffix_of(target)
        if suffix not in (".lp", ".mps"):
            raise InputError(f"{target}: the name of a model's file must end in .lp or .mps.")
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, f"model{suffix}")
            backend("highs").write(self._program(), self._names(), draft)
            lines = draft.read_text().splitlines()
        if self.objective_scale != 1:
            mark = "\\" if suffix == ".lp" else "*"
            lines.insert(0, f"{mark} Multiply the objective by {self.objective_scale!r}.")
        save(target, lines)

    def to_highs(self) -> Any:
        """Return a new `highspy.Highs` that holds the model, silenced and with a gap of 0."""
        return backend("highs").native(self._program(), self._names())

    def to_scip(self) -> Any:
        """Return a new `pyscipopt.Model` that holds the model, silenced."""
        return backend("scip").native(self._program(), self._names())

    def __repr__(self) -> str:
        return (
            f"<{self.name} model: {self.n_variables:,} binary variables, "
            f"{self.n_constraints:,} constraints, {self.n_nonzeros:,} nonzeros>"
        )

    def __str__(self) -> str:
        title, lines = self._outline()
        return title + "\n" + textwrap.indent(as_columns(lines), "  ")

    def _repr_html_(self) -> str:
        title, lines = self._outline()
        return as_html(title, (), lines)

    def _relax(
        self, graph: Graph, separators: tuple[Separator, ...], max_rounds: int | None, solver: str
    ) -> Relaxation:
        row_scales = np.append(np.ones(self._layout.rows.size), self._side_scales())
        scales = self.objective_scale, row_scales
        return relax(graph, self._layout, self._program(), scales, separators, max_rounds, solver)

    def _method(self, sides: list[Knapsack], solver: str) -> Method:
        return _Solver(self.name, self._layout, sides, solver)

    def _outline(self) -> tuple[str, list[tuple[str, str]]]:
        program = self._assembled(1, [side.row(self._layout.n) for side in self._sides])
        return repr(self).strip("<>"), display.outline(
            program, self.variable_names, self._row_kinds
        )

    @cached_property
    def _number(self) -> dict[Hashable, int]:
        return numbers_by_label(self._problem.source)

    @property
    def _row_kinds(self) -> dict[str, int]:
        return self._layout.row_kinds | {"side": len(self._sides)}

    def _names(self) -> Names:
        return Names(self.variable_names, self.constraint_names)

    def _side_scales(self) -> list[float]:
        return [side.scale(2**-4, 2**16) for side in self._sides]

    def _side_rows(self) -> list[Rows]:
        scaled = zip(self._sides, self._side_scales(), strict=True)
        return [within_reach(side.row(self._layout.n, scale)) for side, scale in scaled]

    def _program(self) -> Program:
        """Return the program as solvers see it."""
        return self._assembled(self.objective_scale, self._side_rows())

    def _assembled(self, objective_scale: float, sides: list[Rows]) -> Program:
        layout = self._layout
        rows = stacked([layout.rows, *map(layout.on_variables, sides)])
        return Program(layout.costs(self._weights / objective_scale), rows)


class ModelSolver(Method):
    """The method behind one model's `solve`. It holds the model's rows."""

    def run_on_complement(self, graph: Graph, run: Run) -> None:
        """Build no complement: the rows are the complement's already."""
        self.run(graph, run)


@dataclass(frozen=True)
class _Solver(ModelSolver):
    formulation: str
    layout: Layout
    sides: list[Knapsack]
    solver: str

    @property
    def name(self) -> str:
        return "milp"

    def run(self, graph: Graph, run: Run) -> None:
        run.stats |= {"formulation": self.formulation, "solver": self.solver}
        solve_integer(self.layout, graph.weights, self.sides, self.solver, run)
