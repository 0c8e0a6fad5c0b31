"""The solver-neutral model that formulations return."""

import copy
import textwrap
import warnings
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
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
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.linear import display
from lagrange_mwis.linear.backends import backend, checked_options, require_solver
from lagrange_mwis.linear.backends.interface import NumericalError, Options
from lagrange_mwis.linear.integer import require_independent, solve_integer
from lagrange_mwis.linear.layout import Layout, Variable
from lagrange_mwis.linear.mixed import MixedSolve, ModelResult
from lagrange_mwis.linear.objective import Objective
from lagrange_mwis.linear.own_rows import as_exact, as_point, as_rows, as_variables
from lagrange_mwis.linear.packing import unbreakable
from lagrange_mwis.linear.program import Matrix, Names, Program, Rows, safe_scale, stacked
from lagrange_mwis.linear.relaxation import Relaxation, RelaxOptions, relax
from lagrange_mwis.linear.separation import Separator, Separators, as_separators
from lagrange_mwis.linear.side_rows import (
    float_row,
    forgiving_row,
    is_too_wide,
    model_scale,
    within_reach,
)
from lagrange_mwis.linear.writing import WRITERS
from lagrange_mwis.parallel.threads import job_count
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.locking import Shared, locked
from lagrange_mwis.runs.method import Method, as_method
from lagrange_mwis.runs.result import Event, Result
from lagrange_mwis.runs.run import Run
from lagrange_mwis.storage import PathLike, as_path, save, suffix_of
from lagrange_mwis.tabulation import as_columns, as_html

_NEARLY_WHOLE = 1e-4


def require_vertices(problem: Problem) -> None:
    """Refuse the graph without vertices, whose model no solver takes."""
    if not problem.graph.n:
        raise InputError("A model needs a graph with at least one vertex.")


class Model(Shared):
    """An integer linear program that chooses vertices, and maximises their weight.

    Get one from `lagrange_mwis.formulations`. Rows and variables keep their numbers for good, and a
    call that fails changes nothing. Threads may share a model.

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

    def __init__(self, name: str, problem: Problem, layout: Layout) -> None:
        super().__init__()
        require_vertices(problem)
        # No attribute is ever changed in place, so a shallow copy is a snapshot.
        self.name, self._problem, self._layout = name, problem, layout
        self._sides: list[Inequality] = []
        self._places: list[int] = []  # for each of those, the layout's rows that came before it
        self._added: list[Rows] = []  # the caller's own rows, as they were when added
        try:
            self._weights = problem.source.weights.astype(np.float64)
        except OverflowError:
            raise InputError("A model's weights must be within the range of floats.") from None
        self.objective_scale = safe_scale(self._weights)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_places" not in state:  # An older pickle may lack columns, and names its variables.
            layout = widen() if (widen := vars(self).pop("_widen")) else self._layout
            extras = tuple(y for y in self._row_terms if isinstance(y, Variable))
            self._layout = replace(layout, extras=extras)
            self._places = [layout.rows.size] * len(self._sides)

    @property
    def n_variables(self) -> int:
        """The number of variables."""
        return self._layout.size

    @property
    @locked
    def n_constraints(self) -> int:
        """The number of constraints."""
        return self._layout.rows.size + len(self._sides)

    @property
    @locked
    def n_nonzeros(self) -> int:
        """The number of coefficients in the constraints."""
        return int(self._program().rows.matrix.nnz)

    @property
    @locked
    def matrix(self) -> Matrix:
        """A copy of the constraints' coefficients, as a SciPy sparse array."""
        return self._program().rows.matrix.copy()

    @property
    def variable_names(self) -> list[str]:
        """The variables' names in files and in native models."""
        return display.variable_names(self._layout, self._problem.source.labels)

    @property
    @locked
    def variable_vertices(self) -> list[Any]:
        """The label of the vertex that each variable chooses, or None for an extra one."""
        labels = labels_of(self._problem.source, self._layout.vertex)
        return labels + [None] * len(self._layout.extras)

    @property
    @locked
    def constraint_names(self) -> list[str]:
        """The constraints' names, in the order of the matrix and of the duals."""
        names = display.constraint_names(self._row_kinds)
        return [names[i] for i in self._row_order()]

    @locked
    def add_constraint(
        self, coefficients: Coefficients, lower: float | None = None, upper: float | None = None
    ) -> int:
        """Require lower <= Σ coefficients[v] x[v] <= upper, and return the constraint's number.

        x[v] is 1 if the vertex labelled v is in the set. A plain collection of vertices gives each
        the coefficient 1.
        """
        given = Constraint(coefficients, lower, upper)
        self._sides = self._sides + as_inequalities(self._number, given, "add_constraint")
        self._places = [*self._places, self._layout.rows.size]
        self._layout = replace(self._layout, dominated=())
        return self.n_constraints - 1

    @locked
    @checked_keywords
    def add_variables(
        self,
        count: int,
        *,
        integer: bool = True,
        lower: Any = 0,
        upper: Any = 1,
        weight: Any = 0,
        name: str = "y",
    ) -> list[Variable]:
        """Add variables of your own, and return them for use in rows, cuts and `values`.

        `weight` is their coefficient in the objective. It and the bounds are each one number, or
        one for each variable. A bound of None is infinite.
        """
        require_flag("integer", integer)
        layout = self._own_layout()
        columns = range(layout.size, layout.size + require_integer("count", count))
        added = as_variables(name, columns, integer, lower, upper, weight)
        self._row_terms = self._row_terms | {
            y: i for i, y in enumerate(added, len(self._row_terms))
        }
        self._layout = layout.with_variables(added, integer)
        extra_weights = [float(y.weight) for y in self._layout.extras]
        self.objective_scale = safe_scale(np.append(self._weights, extra_weights))
        return added

    @locked
    def add_rows(self, rows: Any, lower: Any = None, upper: Any = None) -> range:
        """Add lower <= rows @ variables <= upper, and return the rows' numbers.

        `rows` is a SciPy or NumPy matrix with a column for each variable. Or it is a list, in which
        each row is as for `add_constraint` and may name extra variables too. Each side is a number,
        or has one for each row. A `Cut` or a `Constraint` in the list brings its own sides. A
        solver keeps these rows only to its tolerances.
        """
        layout, first = self._own_layout(), self.n_constraints
        added = as_rows(rows, lower, upper, layout, self._row_terms)
        self._layout, self._added = layout.with_rows(added, "own"), [*self._added, added]
        return range(first, self.n_constraints)

    def _own_layout(self) -> Layout:
        """Free the dominated variables, as a set that dominates another may be ruled out."""
        return replace(self._layout, is_own=True, dominated=())

    @locked
    def vertices_of(self, values: Iterable[float] | Mapping[str, float]) -> frozenset[Any]:
        """Return the labels that a solution chooses, given by column or by variable name."""
        amounts = self._layout.by_vertex(as_point(values, self.variable_names))
        source, found = self._problem.source, np.flatnonzero(amounts > 0.5)
        for v in np.flatnonzero(np.abs(amounts - (amounts > 0.5)) > _NEARLY_WHOLE)[:1]:
            raise InputError(f"The values choose {amounts[v]:.6g} of vertex {source.labels[v]!r}.")
        require_independent(self._graph, found, "The values are no solution: they choose")
        return frozenset(labels_of(source, found))

    @locked
    @checked_keywords
    def dualise(
        self,
        rows: int | str | Iterable[int | str],
        *,
        subsolver: str | Method = "auto",
        solver: str = "highs",
    ) -> Any:
        """Move rows into the objective, and return the `LagrangianDual` of the model as it is now.

        The other rows fall into blocks that share no variable. The `subsolver`, which is any exact
        method, gets those that are independent set problems, and the `solver` gets the rest.

        Parameters
        ----------
        rows
            One or several rows, each by its number or name. The name of a kind, such as "own",
            "side" or "clique", stands for all its rows.

        Examples
        --------
        >>> import lagrange_mwis as lm, networkx as nx
        >>> dual = lm.formulations.edge(nx.cycle_graph(5)).dualise("c_edge_0")
        >>> dual, round(dual.minimise().bound, 6)
        (<Lagrangian dual: 1 parts, 1 multipliers>, 2.5)
        """
        # Like a method in the registry, the dual is built on models and so lies in a higher layer.
        module = import_module("lagrange_mwis.decomposition.dual.of_model")
        return module.dual_of(self, rows, subsolver, solver)

    @locked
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

        `cuts` holds one or more of "clique", "odd-cycle", "rank", "zero-half", "local" and
        functions of (graph, point) that return a list of `Cut`. Each round uses the first that
        finds any. After `time_limit` seconds the bound is valid, but may be above the optimum.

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
        options: Mapping[str, Any] | None = None,
        n_jobs: int = 1,
        time_limit: float | None = None,
        gap: float = 0.0,
        seed: int = 0,
        initial: Iterable[Hashable] | Result | None = None,
        callback: Callable[[Event], object] | None = None,
        progress: bool = False,
    ) -> ModelResult:
        """Solve on "highs" or "scip". The other arguments are those of `lagrange_mwis.solve`.

        `cuts` are separated at the root and handed to the solver. With a `method`, that solves the
        model's graph under the constraints and rows that were added to it, and gets the `cuts`.

        `options` are the solver's own, by its names. SCIP also takes "presolve", "separating" and
        "heuristics", each "off", "fast", "default" or "aggressive".

        The result's weight is the whole objective, and its `values` are those of your variables.

        Raises
        ------
        InputError
            If the model is infeasible or unbounded.
        TimeoutError
            If the time runs out before any set is known to meet the side constraints.
        """
        started = clock.now()
        require_solver(solver)
        with self._lock:
            model = copy.copy(self)
        terms: dict[str, Any] = {"time_limit": time_limit, "gap": gap, "seed": seed}
        terms |= {"callback": callback, "progress": progress}
        options, extras = checked_options(solver, options), model._layout.extras
        is_mixed = bool(extras and model._added) or any(y.weight for y in extras)
        if method is None and initial is not None and (model._added or is_mixed):
            raise InputError(
                "initial cannot be checked against rows from add_rows, or give values to your own "
                "variables. Leave it out."
            )
        if is_mixed and method is None:
            job_count(n_jobs)
            return model._solve_mixed(as_separators(cuts), solver, options, started, terms)
        terms |= {"n_jobs": n_jobs, "initial": initial}
        result = model._solve_for_a_set(method, cuts, solver, options, started, terms)
        return ModelResult(**vars(result), values={y: y.idle for y in extras})

    def _solve_for_a_set(
        self,
        method: str | Method | None,
        cuts: Separators,
        solver: str,
        options: Options,
        started: float,
        terms: dict[str, Any],
    ) -> Result:
        inequalities, is_opaque = self._sides, method is None and bool(self._added)
        if method is None:
            chosen = self._method(as_separators(cuts), solver, options)
        elif options and method != "milp":
            raise InputError("options are for a MILP solver. Leave out method, or give them to it.")
        else:
            settings = {"solver": solver, "options": options} if method == "milp" else {}
            chosen = _with_cuts(as_method(method, **settings), cuts)
            inequalities = inequalities + self._added_as_sides(chosen)
        problem, sides = self._problem, None
        if inequalities or chosen.lazy_constraints:
            sides = sides_of(problem, inequalities, chosen.lazy_constraints)
        elif method is not None:  # Without side constraints, methods take only positive weights.
            problem = Problem(problem.source, problem.kind, optimum_only=True)
        return run_method(problem, chosen, started, sides=sides, is_opaque=is_opaque, **terms)

    def _solve_mixed(
        self,
        separators: tuple[Separator, ...],
        solver: str,
        options: Options,
        started: float,
        terms: dict[str, Any],
    ) -> ModelResult:
        limits = Limits(deadline_of(started, terms.pop("time_limit")))
        stats = {"formulation": self.name, "solver": solver}
        objective = Objective(self._problem, self._layout_with_cuts(separators, limits, stats))
        sides = sides_of(self._problem, self._sides).knapsacks
        solve = MixedSolve(objective, self._graph, sides, limits, started)
        return solve.result(solver, options, stats, **terms)

    def _layout_with_cuts(
        self, separators: tuple[Separator, ...], limits: Limits, stats: dict[str, Any]
    ) -> Layout:
        if not separators:
            return self._layout
        found = self._relax(separators, RelaxOptions(None, limits), "highs")
        stats["cuts"] = found._counts
        return self._layout.with_rows(stacked([Rows.none(self.n_variables), *found._rows]), "cut")

    def _added_as_sides(self, method: Method) -> list[Inequality]:
        is_weighted = any(y.weight for y in self._layout.extras)
        if is_weighted or (self._added and not self._layout.is_by_vertex):
            raise InputError(
                f"The method {method.name} works on vertices, and this model has weights or rows "
                "on other variables. Leave out method, and a MILP solver takes the model as it is."
            )
        return [row for rows in self._added for row in as_exact(rows, self._layout.n)]

    @locked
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

    @locked
    def to_highs(self) -> Any:
        """Return a new `highspy.Highs` that holds the model, silenced and with a gap of 0."""
        return backend("highs").native(*self._exported())

    @locked
    def to_scip(self) -> Any:
        """Return a new `pyscipopt.Model` that holds the model, silenced."""
        return backend("scip").native(*self._exported())

    @locked
    def __repr__(self) -> str:
        ranges = {(y.lower, y.upper) for y in self._layout.extras} - {(0, 1)}
        kind = "variables" if ranges or self._layout.continuous else "binary variables"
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
        scales, objective = (self.objective_scale, row_scales[self._row_order()]), self._objective()
        return relax(self._graph, objective, self._program(), scales, separators, options, solver)

    def _method(self, separators: tuple[Separator, ...], solver: str, options: Options) -> Method:
        return _Solver(self, separators, solver, options)

    def _objective(self) -> Objective:
        return Objective(self._problem, self._layout)

    @property
    def _graph(self) -> Graph:
        """The graph in which every solution is independent, with the caller's weights."""
        graph = replace(self._problem.graph, exact_weights=self._problem.source.exact_weights)
        return unbreakable(graph, self._layout)

    @locked
    def _outline(self) -> tuple[str, list[tuple[str, str]]]:
        sides = [float_row(side, self._layout.n) for side in self._sides]
        program = self._layout.program(self._weights, 1, sides)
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

    def _row_order(self) -> Int64Array:
        """Put the layout's rows and then the side constraints in the order of their addition."""
        keys = np.append(np.arange(self._layout.rows.size) + 0.5, self._places)
        return np.argsort(keys, kind="stable")

    def _exported(self) -> tuple[Program, Names]:
        for i in np.flatnonzero(list(map(is_too_wide, self._sides)))[:1]:
            warnings.warn(
                f"The coefficients of c_side_{i} differ so much in size that a solver may overlook "
                "the smallest. Use a smaller big M, or Model.solve, which keeps the row exactly.",
                stacklevel=4,
            )
        return self._program(is_exported=True), Names(self.variable_names, self.constraint_names)

    def _side_scales(self) -> list[float]:
        return [model_scale(side) for side in self._sides]

    def _side_rows(self, as_row: Callable[..., Rows] = forgiving_row) -> list[Rows]:
        scaled = zip(self._sides, self._side_scales(), strict=True)
        return [within_reach(as_row(side, self._layout.n, scale)) for side, scale in scaled]

    def _program(self, is_exported: bool = False) -> Program:
        """Return the program as solvers see it. An export is whole, as its user may add to it."""
        layout = replace(self._layout, dominated=()) if is_exported else self._layout
        sides = self._side_rows(float_row if is_exported else forgiving_row)
        program = layout.program(self._weights, self.objective_scale, sides)
        return program._replace(rows=program.rows.select(self._row_order()))


def parts_of(model: object, graph: Graph, needs_every_set: bool) -> tuple[Layout, list[Knapsack]]:
    """Take apart what a caller's builder made of a graph."""
    if not isinstance(model, Model) or list(model._problem.source.labels) != list(graph.labels):
        raise InputError(
            f"A formulation must return a Model of the graph that it is given, not {model!r:.80}."
        )
    if model._layout.starts is not None:
        raise InputError("A Dantzig-Wolfe master lacks columns. Use the method branch-and-price.")
    with model._lock:
        layout, inequalities = model._layout, model._sides
    if any(y.weight for y in layout.extras):
        raise InputError(
            "A formulation's own variables must weigh nothing, as a method maximises the weight of "
            "a set. Call the model's solve."
        )
    sides = [knapsack for side in inequalities for knapsack in knapsacks(side)]
    dominated = () if needs_every_set else layout.dominated
    return replace(layout, is_own=True, dominated=dominated), sides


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
    options: Options

    @property
    def name(self) -> str:
        return "milp"

    def _solve(self, graph: Graph, sides: list[Knapsack], run: Run) -> None:
        model = self.model
        run.stats |= {"formulation": model.name, "solver": self.solver}
        layout = model._layout_with_cuts(self.separators, run.limits, run.stats)
        solve_integer(layout, model._problem.graph, sides, self.solver, run, options=self.options)
