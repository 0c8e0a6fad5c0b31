"""The master as a `Model`: one variable for each independent set of each part."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lagrange_mwis.constraints.knapsack import Knapsack
from lagrange_mwis.decomposition.dantzig_wolfe.columns import (
    ColumnMaker,
    Columns,
    sets_through_each_vertex,
)
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import (
    Partition,
    check_partition,
    find_parts,
)
from lagrange_mwis.decomposition.dantzig_wolfe.relaxation import MasterRelaxation
from lagrange_mwis.decomposition.dantzig_wolfe.tree import PriceTree
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels.arrays import offsets
from lagrange_mwis.linear.backends.interface import Options as SolverOptions
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.model import Model, ModelSolver, require_vertices
from lagrange_mwis.linear.program import Rows, coarsened, stacked
from lagrange_mwis.linear.relaxation import Relaxation, RelaxOptions
from lagrange_mwis.linear.separation import Separator
from lagrange_mwis.runs.locking import locked
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import complete


class MasterModel(Model):
    """The restricted master, over the columns known so far.

    `relax` generates columns and keeps them, and `solve` runs branch-and-price. Files and native
    models hold only the known columns, so their optimum may fall short of the graph's.
    """

    def __init__(self, problem: Problem, options: Options) -> None:
        require_vertices(problem)
        check_partition(problem.source, options)
        self._options, self._partition = (
            options,
            Partition(problem.graph, find_parts(problem.graph, options)),
        )
        self._linking = self._partition.linking_rows(options.linking)
        first = ColumnMaker(self._partition).split(sets_through_each_vertex(problem.graph))
        first = first.distinct()
        first = first.select(np.argsort(first.parts, kind="stable"))
        super().__init__("dantzig-wolfe", problem, self._lay_out(first))

    @property
    def parts(self) -> list[frozenset[Any]]:
        """The vertices of each part."""
        return [
            frozenset(labels_of(self._problem.source, part)) for part in self._partition.members
        ]

    @property
    @locked
    def variable_names(self) -> list[str]:
        """The variables' names in files and in native models: s_PART_NUMBER."""
        return [f"s_{part}_{j}" for j, part in enumerate(self._columns.parts.tolist())]

    @property
    @locked
    def variable_vertices(self) -> list[Any]:
        """The set of labels that each variable chooses."""
        sets = np.split(self._columns.members, self._columns.starts[1:-1])
        return [frozenset(labels_of(self._problem.source, column)) for column in sets]

    def _lay_out(self, columns: Columns) -> Layout:
        self._columns, count = columns, self._partition.count
        starts = offsets(np.bincount(columns.parts, minlength=count))
        convexity = Rows.of_sets(starts, np.argsort(columns.parts, kind="stable"), columns.size, 1)
        kinds = {self._options.linking: self._linking.size, "convexity": count}
        n = self._partition.graph.n
        layout = Layout(n, convexity, kinds, columns.members, starts=columns.starts)
        return replace(layout, rows=stacked([layout.on_variables(self._linking), convexity]))

    def _relax_once(
        self, separators: tuple[Separator, ...], options: RelaxOptions, solver: str
    ) -> Relaxation:
        graph, scales = self._graph, np.array(self._side_scales())
        sides = stacked([Rows.none(graph.n), *self._side_rows()])
        if options.is_coarse:
            sides, divisors = coarsened(sides)
            scales *= divisors
        convergence = MasterRelaxation(
            graph, self._partition, (sides, self._linking), self._options, solver, options.limits
        )
        relaxation = convergence.relax(self._columns, separators, options.max_rounds)
        # `distinct` keeps the order of first appearance, so no known column moves.
        self._layout = self._lay_out(self._columns.joined(convergence.master.columns).distinct())
        relaxation.duals[self._layout.rows.size : self.n_constraints] /= scales
        # The master's values hold only to a solver's tolerances. Lagrangian bounds are safe.
        objective, proved = self._objective(), relaxation.bound
        if relaxation.converged:
            proved = relaxation.iterations[-1].lagrangian_bound
        bounds = tuple(objective.at_least(value, proved) for value in relaxation.bounds)
        return replace(relaxation, bound=bounds[-1], bounds=bounds)

    def _own_layout(self) -> Layout:
        raise InputError(
            "A master's variables are sets that are yet to be generated. Use add_constraint."
        )

    def _method(
        self, separators: tuple[Separator, ...], solver: str, solver_options: SolverOptions
    ) -> Method:
        if solver_options:
            raise InputError("A master is solved by branch-and-price, which takes no options.")
        options = replace(self._options, cuts=separators) if separators else self._options
        return _Solver(self._partition, self._linking, options, solver)


@dataclass(frozen=True)
class _Solver(ModelSolver):
    partition: Partition
    linking: Rows
    options: Options
    solver: str

    @property
    def name(self) -> str:
        return "branch-and-price"

    def _solve(self, graph: Graph, sides: list[Knapsack], run: Run) -> None:
        tree = PriceTree(self.partition, self.linking, self.options, run, sides, self.solver)
        complete(tree.search(run))
