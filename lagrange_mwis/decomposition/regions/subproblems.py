"""The regions of one moment: the components of some vertices, under the rows that leave them."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.decomposition.regions.multipliers import Losses, Multipliers
from lagrange_mwis.graphs.graph import Graph, induced, reweighted
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.method import Method, for_a_while
from lagrange_mwis.runs.records import digest
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import run_under
from lagrange_mwis.structure.components import components_among
from lagrange_mwis.structure.subgraphs import Subgraphs


class Answer(NamedTuple):
    """What is known of a region's optimum. It holds for as long as its weights stay the same."""

    best: Int64Array  # by the numbers of the whole graph
    bound: int
    tolerance: int
    is_final: bool
    work: int
    nodes: int = 0


class Subproblem(NamedTuple):
    """The vertices of a region that can be in a set above the floor."""

    graph: Graph
    vertices: Int64Array
    start: Int64Array  # by the numbers of its own graph
    floor: int
    bound: int

    def solve(self, method: Method, limits: Limits, seed: int, work: float) -> Steps[Answer]:
        """Run a method for about so long. A common factor of the weights would slow it."""
        unit = max(int(np.gcd.reduce(self.graph.weights)), 1)
        graph = reweighted(self.graph, self.graph.weights // unit)
        run = run_under(limits, graph, self.floor // unit, seed=seed)
        run.standing.is_region = True
        run.offer(self.start)
        run.report(self.bound // unit)
        spent = yield from for_a_while(method, graph, run, work)
        bound, tolerance = max(run.bound * unit, self.floor), run.tolerance * unit
        return Answer(self.vertices[run.best], bound, tolerance, run.proved, spent, run.nodes)


class Subproblems:
    """Only the rows that lie within a region lose their multipliers. Its graph implies them.

    So the optimum of a region, under the weights that the other rows leave, can take the place of
    its part of the bound. That lowers the gap by the losses within it, less its own gap.
    """

    def __init__(
        self, graph: Graph, multipliers: Multipliers, losses: Losses, inside: BoolArray
    ) -> None:
        matrix, self._multipliers, self.chosen = multipliers.matrix, multipliers, losses.chosen
        # By vertex, and 0 outside all regions. In the end nothing is dualised.
        self.part = inside.astype(np.int32) if inside.all() else components_among(graph, inside)
        lowest, highest = (
            extreme.reduceat(self.part[matrix.indices], matrix.indptr[:-1])
            for extreme in (np.minimum, np.maximum)
        )
        self._owner = owner = lowest * (lowest == highest)  # by row
        self._weights = multipliers.reduced + (multipliers.values * (owner > 0)) @ matrix
        self._graph = reweighted(graph, self._weights)
        self._pieces = Subgraphs(self._graph, self.part)
        self.losses = self._pieces.sums(losses.by_vertex)  # by region, as are the next two
        np.add.at(self.losses, owner, losses.by_row)
        self.values = self._pieces.sums(self._weights * losses.chosen)
        self.sizes, self._terms = self._pieces.sizes, losses
        self.work = 300_000 + 40 * matrix.nnz + 100 * graph.n + 20 * graph.m  # of a round

    def members(self, region: int) -> Int64Array:
        """List the vertices of a region."""
        return self._pieces.members(region)

    def key(self, region: int) -> str:
        """Hash all that a region's optimum depends on."""
        return digest(members := self.members(region), self._weights[members])

    def weight(self, vertices: Int64Array) -> int:
        """Weigh a set within the regions."""
        return int(self._weights[vertices].sum())

    def margin(self, region: int, allowed: int) -> int:
        """Return a region's share of a gap that all may leave."""
        return allowed * int(self.sizes[region]) // self._graph.n

    def losses_outside(self) -> BoolArray:
        """Flag the vertices of all losses that lie within no region."""
        rows = self._terms.by_row * (self._owner == 0) > 0
        vertices = self._terms.by_vertex * (self.part == 0) > 0
        return np.asarray(vertices | (rows @ self._multipliers.matrix > 0))

    def subproblem(self, region: int, allowed: int) -> Subproblem:
        """Ask for a set that beats the chosen one by more than the region's margin.

        Such a set loses less than the region's gap. So it goes against no reduced weight of that
        size, whatever the gap of the whole graph is.
        """
        graph, members = self._pieces.graph(region), self.members(region)
        margin = self.margin(region, allowed)
        reduced, gap = self._multipliers.reduced[members], self.losses[region] - margin
        is_free = (graph.weights > 0) & (reduced > -gap)
        is_free[graph.neighbours(np.flatnonzero(reduced >= gap))] = False
        free, value = np.flatnonzero(is_free), int(self.values[region])
        start = np.flatnonzero(self.chosen[members[free]])
        bound = value + int(self.losses[region])
        return Subproblem(induced(graph, free), members[free], start, value + margin, bound)

    def gains(self, found: Int64Array, area: BoolArray) -> list[Int64Array]:
        """List the components of the difference between two sets in which the found one wins."""
        differs = area & self.chosen
        differs[found] ^= True
        part = components_among(self._graph, differs)
        pieces = Subgraphs(self._graph, part)
        gains = pieces.sums(np.where(self.chosen, -self._weights, self._weights) * differs)
        return list(map(pieces.members, np.flatnonzero(gains > 0).tolist()))
