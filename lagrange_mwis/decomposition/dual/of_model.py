"""The split of a model: the rows that are not dualised fall into blocks."""

from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from lagrange_mwis.constraints.knapsack import infeasible_model, knapsacks
from lagrange_mwis.constraints.sides import sides_of
from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.decomposition.dual.method import LagrangianDual
from lagrange_mwis.decomposition.dual.split import Packing, Split
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import labelled_graph, labels_of
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array, offsets
from lagrange_mwis.linear.backends import require_solver
from lagrange_mwis.linear.duality import boxed, loosened
from lagrange_mwis.linear.model import Model
from lagrange_mwis.linear.packing import are_packing
from lagrange_mwis.linear.program import Program, Rows, stacked
from lagrange_mwis.linear.side_rows import forgiving_row, relaxed_rows
from lagrange_mwis.runs.method import Method, exact_method


def dual_of(model: Model, rows: Any, subsolver: str | Method, solver: str) -> LagrangianDual:
    """Do `Model.dualise`."""
    problem, layout, method = model._problem, model._layout, exact_method(subsolver, "subsolver")
    require_solver(solver)
    if layout.starts is not None:
        raise InputError(
            "A master lacks columns, so it has no dual. Pass its parts to LagrangianDual."
        )
    chosen = model._row_order()[_numbers(rows, model.constraint_names)]
    sides = [forgiving_row(side, layout.n) for side in model._sides]
    unit = problem.unit
    whole = layout.program(1.0 * problem.graph.weights, 1, sides)
    whole.costs[len(layout.vertex) :] = [y.weight / unit for y in layout.extras]
    whole = boxed(whole)
    for y in layout.extras:
        if np.isinf(whole.box()[:, y.column]).any():
            raise InputError(f"{y} needs finite bounds, or most multipliers would give no bound.")

    is_kept = ~np.isin(np.arange(whole.rows.size), chosen)
    in_layout, kept = np.split(is_kept, [layout.rows.size])
    exact = [sack for i in np.flatnonzero(kept) for sack in knapsacks(model._sides[i])]
    within = (
        layout.rows.select(np.flatnonzero(in_layout)),
        layout.on_variables(relaxed_rows(exact, layout.n)),
    )
    owners = [*labels_of(problem.source, layout.vertex), *layout.extras]
    names = owners
    if layout.representative is not None:
        names = [*model.variable_names[: len(layout.vertex)], *layout.extras]
    parts, packing, programs = _blocks(whole._replace(rows=stacked(list(within))), names)
    dualised = whole._replace(rows=_priced(whole.rows.select(chosen)))
    setting = problem, model._graph, sides_of(problem, model._sides), layout
    return LagrangianDual._of(
        Split(*setting, dualised, names, owners, parts, method, packing, programs, solver)
    )


def _numbers(given: Any, names: list[str]) -> Int64Array:
    """Translate numbers, names and kinds of rows."""
    by_name: dict[str, list[int]] = {}
    for i, name in enumerate(names):
        by_name[name] = [i]
        by_name.setdefault(name.split("_")[1], []).append(i)
    numbers = []
    for row in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        if isinstance(row, str) and row in by_name:
            numbers += by_name[row]
        elif isinstance(row, Integral) and not isinstance(row, bool) and 0 <= int(row) < len(names):
            numbers.append(int(row))
        else:
            kinds = ", ".join(name for name in by_name if "_" not in name) or "none"
            raise InputError(
                f"The model has no row {row!r:.80}. Give numbers below {len(names):,}, names from "
                f"constraint_names, or kinds ({kinds})."
            )
    return np.array(list(dict.fromkeys(numbers)), np.int64)


def _priced(rows: Rows) -> Rows:
    """Keep each equality, and restate each other side as a x <= b."""
    is_equality = rows.lower == rows.upper
    halves, row = rows._replace(lower=np.where(is_equality, -np.inf, rows.lower)).halves()
    return halves._replace(lower=np.where(is_equality[row], halves.upper, -np.inf))


def _blocks(
    program: Program, names: Sequence[Hashable]
) -> tuple[list[Int64Array], Packing | None, tuple[tuple[Int64Array, Program], ...]]:
    """Find the components of the rows, and tell the independent set problems from the others.

    A variable that no row limits from above is negated first. That turns x(C) <= y into the clique
    row x(C) + (1 - y) <= 1, so the block of a representative counts as such a problem.
    """
    (lower, upper), size = program.box(), len(program.costs)
    rows, origin = loosened(program).halves()
    most = rows.matrix.maximum(0) @ upper + rows.matrix.minimum(0) @ lower
    rows, origin = rows.select(can_bind := np.flatnonzero(most > rows.upper)), origin[can_bind]
    if (np.diff(rows.matrix.indptr) == 0).any():
        raise infeasible_model()
    nodes = size + rows.size  # the variables, and then the rows
    incidence = stacked([Rows.at_most(sparse.csr_array((size, size)), 0), rows]).widened(nodes)
    count, component = connected_components(incidence.matrix, directed=False)
    block, row_block = np.split(component, [size])

    is_negated = (rows.matrix.maximum(0).sum(axis=0) == 0) & program.binary()
    flipped = sparse.csr_array(rows.matrix @ sparse.diags_array(1.0 - 2 * is_negated))
    cliques = Rows.at_most(flipped, rows.upper - rows.matrix @ is_negated)
    is_other = np.bincount(row_block, ~are_packing(cliques, program.binary()), count) > 0
    has_rows = np.bincount(row_block, minlength=count) > 0

    members, own_rows = _grouped(block, count), _grouped(row_block, count)
    programs = tuple(
        (members[i], program.within(members[i], np.unique(origin[own_rows[i]])))
        for i in np.flatnonzero(is_other)
    )
    parts = [
        columns
        for i, columns in enumerate(members)
        if has_rows[i] or lower[columns[0]] < upper[columns[0]]
    ]
    columns = np.flatnonzero((has_rows & ~is_other)[block])
    return parts, _packing(cliques, columns, block, is_negated, names), programs


def _packing(
    cliques: Rows,
    columns: Int64Array,
    block: AnyArray,
    is_negated: BoolArray,
    names: Sequence[Hashable],
) -> Packing | None:
    if not len(columns):
        return None
    held = cliques.matrix[:, columns].astype(np.bool_)
    pairs = np.column_stack(sparse.triu(held.T @ held, k=1).nonzero()).astype(np.int64)
    graph = labelled_graph(pairs, [names[j] for j in columns.tolist()])
    return Packing(Partition(graph, block[columns]), columns, is_negated[columns])


def _grouped(group: AnyArray, count: int) -> list[Int64Array]:
    ends = offsets(np.bincount(group, minlength=count))
    return np.split(np.argsort(group, kind="stable"), ends[1:-1])
