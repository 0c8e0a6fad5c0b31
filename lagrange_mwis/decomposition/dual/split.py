"""A program as dualised rows, and the parts that are left without them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.linear.layout import Layout
from lagrange_mwis.linear.program import Program
from lagrange_mwis.runs.method import Method


class Packing(NamedTuple):
    """The parts that are independent set problems, as one graph."""

    partition: Partition
    columns: Int64Array  # by vertex of that graph
    is_negated: BoolArray  # by vertex: whether choosing it sets its variable to 0


@dataclass(frozen=True)
class Split:
    """All that defines a dual function. Nothing in it changes, so threads can share it."""

    problem: Problem
    graph: Graph  # in which every solution is independent, with the caller's weights
    sides: SideConstraints
    layout: Layout  # A solution must meet its rows too, if it `is_own`.
    program: Program  # with the dualised rows, each a x <= b or a x = b, in the methods' units
    names: Sequence[Hashable]  # by variable, as a row names it
    owners: Sequence[Hashable]  # by variable: the label of its vertex, or the own variable itself
    parts: list[Int64Array]  # of variables
    subsolver: Method
    packing: Packing | None
    programs: tuple[tuple[Int64Array, Program], ...] = ()  # the other parts that have rows
    solver: str = "highs"

    @property
    def free(self) -> BoolArray:
        """Flag the equalities among the dualised rows."""
        return np.asarray(np.isfinite(self.program.rows.lower))

    def sets(self, point: AnyArray | None = None) -> list[frozenset[Any]]:
        """Label the variables of each part, or those that are not 0 in a point."""
        parts = self.parts if point is None else [part[point[part] != 0] for part in self.parts]
        return [frozenset(map(self.owners.__getitem__, part.tolist())) for part in parts]
