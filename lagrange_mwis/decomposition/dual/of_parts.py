"""The split of a graph into parts, which may overlap."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from lagrange_mwis.constraints.inequalities import as_inequalities
from lagrange_mwis.constraints.sides import SideConstraints, sides_of
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import (
    Partition,
    find_parts,
    require_every_vertex,
)
from lagrange_mwis.decomposition.dual.split import Packing, Split
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, induced, labelled_graph, labels_of, numbers_by_label
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels.arrays import Int64Array, offsets
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Program, Rows, stacked
from lagrange_mwis.linear.side_rows import forgiving_row
from lagrange_mwis.linear.stab import covering_rows
from lagrange_mwis.runs.method import Method


def split_by_options(
    problem: Problem,
    partition: str | Iterable[Iterable[Hashable]] | None,
    parts: int | None,
    linking: str,
    constraints: Any,
    subsolver: Method,
) -> Split:
    """Check the arguments of `LagrangianDual`, and split the graph as they ask."""
    graph, whole = problem.graph, [problem.source.labels]
    options = Options(whole if partition is None else partition, parts, subsolver, linking=linking)
    if isinstance(options.partition, str):
        members = Partition(graph, find_parts(graph, options)).members
    else:
        members = _listed(problem.source, options.partition)
    given = as_inequalities(numbers_by_label(problem.source), constraints, "constraints")
    sides = [forgiving_row(side, graph.n).halves()[0] for side in given]
    rows = stacked([_linking_rows(graph, members, linking), *sides])
    return split_into_parts(problem, members, rows, sides_of(problem, given), subsolver)


def split_into_parts(
    problem: Problem, members: list[Int64Array], rows: Rows, sides: SideConstraints, method: Method
) -> Split:
    """Dualise rows on the vertices, and the equalities between the copies of a shared vertex.

    Variable v is vertex v in the first part that has it. The further copies follow, and all the
    copies of a vertex share its weight equally.
    """
    graph, n = problem.graph, problem.graph.n
    held, starts = np.concatenate(members), offsets(np.array(list(map(len, members))))
    is_copy = np.ones(size := len(held), np.bool_)
    is_copy[np.unique(held, return_index=True)[1]] = False
    column = np.where(is_copy, n + np.cumsum(is_copy) - 1, held)
    vertex, part = np.append(np.arange(n), held[is_copy]), np.empty(size, np.int64)
    part[column] = np.arange(len(members)).repeat(np.diff(starts))
    parts, labels = np.split(column, starts[1:-1]), labels_of(problem.source, vertex)

    unit = sparse.eye_array(size, format="csr")
    ties = Rows(unit[vertex[n:]] - unit[n:], *np.zeros((2, size - n)))
    costs = graph.weights[vertex] / np.bincount(vertex)[vertex]
    names = [*labels[:n], *zip(labels[n:], part[n:].tolist(), strict=True)]
    copies = graph
    if size > n:
        edges = [members[induced(graph, vertex[members]).edges()] for members in parts]
        copies = labelled_graph(np.concatenate(edges), names)
    return Split(
        problem,
        replace(graph, exact_weights=problem.source.exact_weights),
        sides,
        Layout(n, Rows.none(size), {}, vertex[:n], starts=np.arange(size + 1).clip(max=n)),
        Program(costs, stacked([rows.widened(size), ties])),
        names,
        labels,
        parts,
        method,
        Packing(Partition(copies, part), np.arange(size), np.zeros(size, np.bool_)),
    )


def _listed(graph: Graph, partition: Iterable[Iterable[Hashable]]) -> list[Int64Array]:
    parts = [part for part in map(list, partition) if part]
    if not all(isinstance(label, Hashable) for label in chain(*parts)):
        raise InputError("A part of the partition holds something that cannot be a vertex.")
    require_every_vertex(graph, set(chain(*parts)))
    number = numbers_by_label(graph)
    return [np.unique([number[label] for label in part]) for part in parts]


def _linking_rows(graph: Graph, members: list[Int64Array], kind: str) -> Rows:
    """Return rows that hold each edge which lies within no part."""
    starts = offsets(np.array(list(map(len, members))))
    held = sparse.csr_array(Rows.of_sets(starts, np.concatenate(members), graph.n, 0).matrix.T)
    tails = np.arange(graph.n).repeat(graph.degrees())
    is_inside = np.asarray(held[tails].multiply(held[graph.indices]).sum(axis=1) > 0)
    return covering_rows(graph, kind, covered=is_inside)
