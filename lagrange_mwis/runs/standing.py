"""What is known about one graph: its incumbent, its bound, and how exact that is."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.records import Record

NO_SET = -(2**63)  # lighter than every set, even with an offset added


class News(NamedTuple):
    """All that travels from a subproblem's run towards its parent."""

    best: Int64Array | None  # the incumbent, if that is new
    weight: int
    bound: int | None
    nodes: int  # since the last news
    tolerance: int


class Standing:
    """The facts that all shares of one run have in common. `Run` describes most of them.

    Whoever changes them holds the lock, unless the run has not begun. In the top run of a clique
    problem, `graph` is not yet the complement that the method gets.
    """

    def __init__(self, graph: Graph, cutoff: Callable[[int], int]) -> None:
        self.graph, self.lock = graph, threading.RLock()
        self._cutoff, self._floor = cutoff, NO_SET
        self.best: Int64Array = np.empty(0, np.int64)
        self.has_incumbent, self.best_weight, self.threshold = True, 0, cutoff(0)
        self.bound = int(graph.weights.clip(min=0).sum())
        self.tolerance = self.nodes = 0
        self.allowance = 0  # the units of tolerance that a method may use up to prune on a tie
        self.constraints: SideConstraints | None = None
        self.constraints_were_read = False
        self.is_region = False  # whether the graph lies within a region, which needs no others
        self.record: Record | None = None  # See `stages.py`.
        self.stage_seconds: Callable[[], float] = lambda: math.inf
        self._told_best: Int64Array | None = None
        self._told_nodes = 0

    def cutoff(self, weight: int) -> int:
        """Return the threshold that an incumbent of this weight would give."""
        return max(self._cutoff(weight), self._floor)

    def raise_floor(self, floor: int) -> None:
        """Look from now on only for sets that weigh more than the floor."""
        self._floor, self.threshold = max(self._floor, floor), max(self.threshold, floor)

    def constrain(self, constraints: SideConstraints) -> None:
        """Make a new run ignore each offer that breaks the side constraints."""
        self.constraints = constraints
        if not constraints.admits(self.best):
            self.rule_out_empty_set()

    def rule_out_empty_set(self) -> None:
        """Begin without an incumbent, as side constraints may demand."""
        self.has_incumbent = False
        self.best_weight = self.threshold = int(self.graph.weights.clip(max=0).sum()) - 1

    def take(self, vertices: Int64Array) -> bool:
        """Make a set the incumbent if it is heavier and allowed, and say whether it was."""
        if (weight := int(self.graph.weights[vertices].sum())) <= self.best_weight:
            return False
        if self.constraints and not self.constraints.admits(vertices):
            return False
        self.best, self.best_weight, self.has_incumbent = vertices, weight, True
        self.threshold = self.cutoff(weight)
        if self.bound < weight <= self.bound + self.tolerance:  # The bound held only so exactly.
            self.bound = weight
        return True

    def raise_tolerance(self, units: int) -> None:
        """Record that a set may pass the bound by so many units."""
        with self.lock:
            self.tolerance = max(self.tolerance, units)

    def prunes(self, bound: int) -> bool:
        """Say whether a bound prunes, if need be by counting its excess into the tolerance."""
        if (excess := bound - self.threshold) > self.allowance:
            return False
        self.raise_tolerance(excess)
        return True

    def news(self) -> News:
        """Tell what has happened since the last call."""
        with self.lock:
            best = self.best if self.has_incumbent and self.best is not self._told_best else None
            is_infeasible = not self.has_incumbent and self.bound <= self.best_weight
            bound, nodes = NO_SET if is_infeasible else self.bound, self.nodes - self._told_nodes
            self._told_best, self._told_nodes = self.best, self.nodes
            return News(best, self.best_weight, bound, nodes, self.tolerance)
