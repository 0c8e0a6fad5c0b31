"""The solver-neutral model that formulations return."""

import textwrap
import warnings
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lagrange_mwis.constraints.inequalities import (
    Coefficients,
    Constraint,
    Inequality,
    as_inequalities,
)
from lagrange_mwis.constraints.knapsack import Knapsack, knapsacks
from lagrange_mwis.constraints.sides import sides_of
from lagrange_mwis.driver.solving import deadline_of, run_method
from lagrange_mwis.errors import InputError, checked_keywords, require_flag, require_integer
from lagrange_mwis.graphs.graph import Graph, labels_of, numbers_by_label
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.linear import display
from lagrange_mwis.linear.backends import backend, require_solver
from lagrange_mwis.linear.backends.interface import NumericalError
from lagrange_mwis.linear.integer import solve_integer
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.own_rows import Variable, as_exact, as_rows, require_name
from lagrange_mwis.linear.program import Matrix, Names, Program, Rows, safe_scale, stacked
from lagrange_mwis.linear.relaxation import Relaxation, RelaxOptions, relax
from lagrange_mwis.linear.separation import Separator, Separators, as_separators
from lagrange_mwis.linear.side_rows import float_row, is_too_wide, model_scale, within_reach
from lagrange_mwis.linear.writing import WRITERS
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.method import Method, as_method
from lagrange_mwis.runs.result import Event, Result
from lagrange_mwis.runs.run import Run
from lagrange_mwis.storage import PathLike, as_path, save, suffix_of
from lagrange_mwis.tabulation import as_columns, as_html


def require_vertices(problem: Problem) -> None:
    """Refuse the graph without vertices, whose model no solver takes."""
    if not problem.graph.n:
        raise InputError("A model needs a graph with at least one vertex.")


class Model:
    """A binary linear program whose optimum is a heaviest independent set.

    Get one from `lagrange_mwis.formulations`.

    Attributes
    ----------
    name
        The name of the formulation.
    objective_scale
        What the weights are divided by before a solver sees them.

    Examples
    --------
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
        self._added: list[Rows] = []  # the caller's own rows, as they were when added
        try:
            self._weights = problem.source.weights.astype(np.float64)
        except OverflowError:
            raise InputError("A model's weights must be within the range of floats.") from None
        self.objective_scale = safe_scale(self._weights)

    @property
    def n_variables(self) -> int:
        """The number of variables."""
        return self._layout.size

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
    def variable_vertices(self) -> list[Any]:
        """The label of the vertex that each variable chooses, or None for an extra one."""
        labels = labels_of(self._problem.source, self._layout.vertex)
        return labels + [None] * len(self._layout.extras)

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
        given = Constraint(coefficients, lower, upper)
        self._sides += as_inequalities(self._number, given, "add_constraint")
        self._hold_every_set()
        return self.n_constraints - 1

    def add_variables(self, count: int, *, integer: bool = True, name: str = "y") -> list[Variable]:
        """Add variables in 0..1 that weigh nothing, and return them for use in `add_rows`."""
        require_flag("integer", integer)
        require_name(name)
        layout = self._own_layout()
        new = range(layout.size, layout.size + require_integer("count", count))
        added = [Variable(f"{name}{j}", j) for j in new]
        self._layout = layout.with_variables([variable.name for variable in added], integer)
        self._row_terms |= {term: len(self._row_terms) + i for i, term in enumerate(added)}
        return added

    def add_rows(self, rows: Any, lower: Any = None, upper: Any = None) -> range:
        """Add lower <= rows @ variables <= upper, and return the rows' numbers.

        `rows` is a SciPy or NumPy matrix with a column for each variable. Or it is a list, in which
        each row is as for `add_constraint` and may name extra variables too. Each side is a number,
        or has one for each row. A solver keeps these rows only to its tolerances.
        """
        layout = self._own_layout()
        self._added.append(added := as_rows(rows, lower, upper, layout, self._row_terms))
        self._layout = layout.with_rows(added, "own")
        return range(layout.rows.size, self._layout.rows.size)

    def _own_layout(self) -> Layout:
        self._hold_every_set()
        return replace(self._layout, is_own=True)

    def _hold_every_set(self) -> None:
        if self._widen:  # A set that dominates another may now be ruled out.
            self._layout, self._widen = self._widen(), None

    @checked_keywords
    def relax(
        self,
        cuts: Separators = None,
        *,
        max_rounds: int | None = None,
        solver: str = "highs",
        time_limit: float | None = None,
    ) -> Relaxation:
        """Solve the linear relaxation, with rounds of cuts until none is violated.

        `cuts` holds one or more of "clique", "odd-cycle", "rank" and functions of (graph, point)
        that return a list of `Cut`. Each round uses the first that finds any. After `time_limit`
        seconds the bound is valid, but may be above the optimum.

        The cuts do not stay in the model. A Dantzig-Wolfe master keeps the columns that it
        generates, and any other model is left unchanged.
        """
        if max_rounds is not None:
            require_integer("max_rounds", max_rounds)
        options = RelaxOptions(max_rounds, Limits(deadline_of(clock.now(), time_limit)))
        return self._relax(as_separators(cuts), options, solver)

    @checked_keywords
    def solve(
        self,
        solver: str = "highs",
        *,
        method: str | Method | None = None,
        cuts: Separators = None,
        n_jobs: int = 1,
        time_limit: float | None = None,
        gap: float = 0.0,
        seed: int = 0,
        initial: Iterable[Hashable] | Result | None = None,
        callback: Callable[[Event], object] | None = None,
        progress: bool = False,
    ) -> Result:
        """Solve on "highs" or "scip". The other arguments are those of `lagrange_mwis.solve`.

        `cuts` are separated at the root and handed to the solver. With a `method`, that solves the
        model's graph under the constraints and rows that were added to it, and gets the `cuts`.

        Raises
        ------
        InputError
            If the model is infeasible.
        TimeoutError
            If the time runs out before any set is known to meet the side constraints.
        """
        started = clock.now()
        require_solver(solver)
        separators, inequalities = as_separators(cuts), self._sides
        if method is None:
            chosen, is_opaque = self._method(separators, solver), bool(self._added)
        else:
            options = {"solver": solver} if method == "milp" else {}
            chosen, is_opaque = _with_cuts(as_method(method, **options), cuts), False
            inequalities = inequalities + self._added_as_sides(chosen)
        if is_opaque and initial is not None:
            raise InputError("initial cannot be checked against rows from add_rows. Leave it out.")
        problem, sides = self._problem, None
        if inequalities or chosen.lazy_constraints:
            sides = sides_of(problem, inequalities, chosen.lazy_constraints)
        elif method is not None:  # Without side constraints, methods take only positive weights.
            problem = Problem(problem.source, problem.kind, optimum_only=True)
        return run_method(
            problem,
            chosen,
            started,
            time_limit=time_limit,
            gap=gap,
            n_jobs=n_jobs,
            seed=seed,
            initial=initial,
            callback=callback,
            progress=progress,
            sides=sides,
            is_opaque=is_opaque,
        )

    def _added_as_sides(self, method: Method) -> list[Inequality]:
        if self._added and not self._layout.is_by_vertex:
            raise InputError(
                f"The method {method.name} works on vertices, and this model has rows on other "
                "variables. Leave out method, and a MILP solver takes the model as it is."
            )
        return [row for rows in self._added for row in as_exact(rows, self._layout.n)]

    def write(self, path: PathLike) -> None:
        """Write to a file whose name ends in .lp or .mps, and then perhaps in .gz.

        An LP file maximises the weight. MPS has no portable way to say so, and minimises the
        negated weight, so solvers report its optimum with the other sign.
        """
        target = as_path(path)
        suffix = suffix_of(target)
        if suffix not in WRITERS:
            raise InputError(f"{target}: the name of a model's file must end in .lp or .mps.")
        save(target, WRITERS[suffix](*self._exported(), self.objective_scale))

    def to_highs(self) -> Any:
        """Return a new `highspy.Highs` that holds the model, silenced and with a gap of 0."""
        return backend("highs").native(*self._exported())

    def to_scip(self) -> Any:
        """Return a new `pyscipopt.Model` that holds the model, silenced."""
        return backend("scip").native(*self._exported())

    def __repr__(self) -> str:
        kind = "variables" if self._layout.continuous else "binary variables"
        return (
            f"<{self.name} model: {self.n_variables:,} {kind}, "
            f"{self.n_constraints:,} constraints, {self.n_nonzeros:,} nonzeros>"
        )

    def __str__(self) -> str:
        title, lines = self._outline()
        return title + "\n" + textwrap.indent(as_columns(lines), "  ")

    def _repr_html_(self) -> str:
        title, lines = self._outline()
        return as_html(title, (), lines)

    def _relax(
        self, separators: tuple[Separator, ...], options: RelaxOptions, solver: str
    ) -> Relaxation:
        try:
            return self._relax_once(separators, options, solver)
        except NumericalError:
            return self._relax_once(separators, options._replace(is_coarse=True), solver)

    def _relax_once(
        self, separators: tuple[Separator, ...], options: RelaxOptions, solver: str
    ) -> Relaxation:
        row_scales = np.append(np.ones(self._layout.rows.size), self._side_scales())
        scales = self.objective_scale, row_scales
        return relax(
            self._graph, self._layout, self._program(), scales, separators, options, solver
        )

    def _method(self, separators: tuple[Separator, ...], solver: str) -> Method:
        return _Solver(self, separators, solver)

    @cached_property
    def _graph(self) -> Graph:
        return replace(self._problem.graph, exact_weights=self._problem.source.exact_weights)

    def _outline(self) -> tuple[str, list[tuple[str, str]]]:
        program = self._assembled(1, [float_row(side, self._layout.n) for side in self._sides])
        return repr(self).strip("<>"), display.outline(
            program, self.variable_names, self._row_kinds
        )

    @cached_property
    def _number(self) -> dict[Hashable, int]:
        return numbers_by_label(self._problem.source)

    @cached_property
    def _row_terms(self) -> dict[Hashable, int]:
        return dict(self._number)

    @property
    def _row_kinds(self) -> dict[str, int]:
        return self._layout.row_kinds | {"side": len(self._sides)}

    def _exported(self) -> tuple[Program, Names]:
        for i in np.flatnonzero(list(map(is_too_wide, self._sides)))[:1]:
            warnings.warn(
                f"The coefficients of c_side_{i} differ so much in size that a solver may overlook "
                "the smallest. Use a smaller big M, or Model.solve, which keeps the row exactly.",
                stacklevel=3,
            )
        return self._program(), Names(self.variable_names, self.constraint_names)

    def _side_scales(self) -> list[float]:
        return [model_scale(side) for side in self._sides]

    def _side_rows(self) -> list[Rows]:
        scaled = zip(self._sides, self._side_scales(), strict=True)
        return [within_reach(float_row(side, self._layout.n, scale)) for side, scale in scaled]

    def _program(self) -> Program:
        """Return the program as solvers see it."""
        return self._assembled(self.objective_scale, self._side_rows())

    def _assembled(self, objective_scale: float, sides: list[Rows]) -> Program:
        layout = self._layout
        rows = stacked([layout.rows, *map(layout.on_variables, sides)])
        return Program(layout.costs(self._weights / objective_scale), rows, layout.continuous)


def parts_of(model: object, graph: Graph, needs_every_set: bool) -> tuple[Layout, list[Knapsack]]:
    """Take apart what a caller's builder made of a graph."""
    if not isinstance(model, Model) or list(model._problem.source.labels) != list(graph.labels):
        raise InputError(
            f"A formulation must return a Model of the graph that it is given, not {model!r:.80}."
        )
    if model._layout.starts is not None:
        raise InputError("A Dantzig-Wolfe master lacks columns. Use the method branch-and-price.")
    if needs_every_set:
        model._hold_every_set()
    sides = [knapsack for side in model._sides for knapsack in knapsacks(side)]
    return replace(model._layout, is_own=True), sides


def _with_cuts(method: Method, cuts: Separators) -> Method:
    if cuts is None:
        return method
    if not hasattr(method, "cuts"):
        raise InputError(
            f"The method {method.name} takes no cuts. branch-and-cut and branch-and-price do."
        )
    return replace(method, cuts=cuts)  # type: ignore[type-var]


class ModelSolver(Method):
    """The method behind one model's `solve`. It holds the model's rows."""

    abilities = ("constraints",)

    def run(self, graph: Graph, run: Run) -> None:
        """Solve the model."""
        self._solve(graph, run.constraints.knapsacks if run.constraints else [], run)

    def run_on_complement(self, graph: Graph, run: Run) -> None:
        """Build no complement: the model has it already."""
        self.run(graph, run)

    @abstractmethod
    def _solve(self, graph: Graph, sides: list[Knapsack], run: Run) -> None: ...


@dataclass(frozen=True)
class _Solver(ModelSolver):
    model: Model
    separators: tuple[Separator, ...]
    solver: str

    @property
    def name(self) -> str:
        return "milp"

    def _solve(self, graph: Graph, sides: list[Knapsack], run: Run) -> None:
        model, layout = self.model, self.model._layout
        run.stats |= {"formulation": model.name, "solver": self.solver}
        if self.separators:
            found = model._relax(self.separators, RelaxOptions(None, run.limits), "highs")
            rows = stacked([Rows.none(graph.n), *found._rows])
            layout = layout.with_rows(layout.on_variables(rows), "cut")
            run.stats["cuts"] = found._counts
        solve_integer(layout, model._problem.graph, sides, self.solver, run)
