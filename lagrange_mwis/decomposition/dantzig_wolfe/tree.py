"""The bounding of branch-and-price."""

import math
from collections.abc import Sequence

import numpy as np

from lagrange_mwis.constraints.knapsack import Knapsack
from lagrange_mwis.decomposition.dantzig_wolfe.column_generation import ColumnGeneration
from lagrange_mwis.decomposition.dantzig_wolfe.columns import sets_through_each_vertex
from lagrange_mwis.decomposition.dantzig_wolfe.master import Master, Solution
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.decomposition.dantzig_wolfe.pricers import Pricers
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.cuts import clique
from lagrange_mwis.linear.cuts.family import VIOLATION
from lagrange_mwis.linear.pool import Relaxed
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.separation import as_separators, name_of, separate
from lagrange_mwis.linear.side_rows import relaxed_rows
from lagrange_mwis.linear.tree import FREE, IN, OUT, BestFirst, NodeBound, Stall, just_above
from lagrange_mwis.runs.method import as_method
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps

_ROOT_GAP = 0.2  # of the way from the master's value down to the incumbent
_FEW_DROPPED = 0.05  # Probing is repeated until it drops less than this share of the vertices.
# If more than this share of the edges link parts, the rows do most of the bounding. Only then do
# cliques repay their rows below the root, and the master's point guides branching best.
_MOSTLY_LINKING = 2 / 3


class PriceTree(BestFirst):
    """A branch-and-price search on one graph, within one run."""

    _name = "branch-and-price"

    def __init__(
        self,
        partition: Partition,
        linking: Rows,
        options: Options,
        run: Run,
        sides: Sequence[Knapsack] = (),
        solver: str = "highs",
    ) -> None:
        super().__init__(graph := partition.graph, options.branching)
        self._partition, self._options, self._sides = partition, options, sides
        weights = graph.weights.astype(np.float64)
        rows = relaxed_rows(sides, graph.n)
        master = Master(weights, partition, (rows, linking), options, solver, exact=False)
        pricers = Pricers(partition, as_method(options.pricer), run)
        self._generation = ColumnGeneration(partition, master, pricers, options, run)
        self._unrelaxed = master.pool.relaxed(weights, np.empty(0))
        self._probes = options.probing and pricers.can_probe
        self._mostly_linking = partition.linking_edges > _MOSTLY_LINKING * graph.m
        self._cliques, self._others = (
            (clique,) * options.separate_cliques,
            as_separators(options.cuts),
        )
        self._rounds, self._cuts = 0, dict.fromkeys(map(name_of, self._cliques + self._others), 0)
        self._at_root = True
        # The most by which the rounding in pricing and in the master can raise a bound.
        self._rounding = (partition.count + 64) * 2.0**-39 * float(np.abs(weights).sum())

    @property
    def work(self) -> int:
        """The work so far, in about nanoseconds."""
        generation = self._generation
        overhead = self._rounds * (500_000 + 1000 * self._graph.n)
        return int(overhead + generation.pricers.work + generation.master.pool.simplex.work)

    def search(self, run: Run) -> Steps[None]:
        """Search until no node is open, or the run stops."""
        generation, partition = self._generation, self._partition
        self.begin(run)
        with generation.pricers.workers():
            yield from self.steps(run)
        run.stats |= {
            "parts": partition.count,
            "linking_edges": partition.linking_edges,
            "separated_cliques": self._cuts.get(clique.name, 0),
            "cuts": self._cuts,
            "master_rounds": self._rounds,
            "pricing_rounds": generation.pricers.rounds,
            "parallel_rounds": generation.pricers.shared_rounds,
        }

    def begin(self, run: Run) -> None:
        """Give the master its first columns. `advance` may follow."""
        sets = sets_through_each_vertex(self._graph)
        run.offer(np.flatnonzero(sets[(sets @ self._graph.weights).argmax()]))
        self._generation.begin_with(self._generation.maker.split(sets))

    def _bound_node(
        self, bound: int, fixed: AnyArray, warm_start: Relaxed | None, run: Run
    ) -> NodeBound:
        """Try the cheap bounds before the master: no multipliers, the parent's, and probing."""
        generation, point = self._generation, (fixed == IN) * 1.0
        generation.enter(fixed, self._unrelaxed)
        if warm_start is not None and not self._is_closed(run):
            generation.consider(warm_start)
        self._probe(fixed, run)
        if not self._is_closed(run):
            point, bound = self._generate(point, bound, fixed, run)
        if bound <= run.threshold:
            return NodeBound(bound, point)
        losses = self._probe(fixed, run)
        if losses is None or self._mostly_linking:
            preference = self._branching_scores(point)
        else:
            preference = (point + VIOLATION) * losses
        best, self._at_root = generation.best, self._at_root and run.stopped
        return NodeBound(min(bound, math.floor(best.bound)), preference, best.relaxed, point)

    def _is_closed(self, run: Run) -> bool:
        prunes = self._generation.best.bound < just_above(run.threshold)
        return run.stopped or (prunes and self._options.early_stopping)

    def _probe(self, fixed: AnyArray, run: Run) -> AnyArray | None:
        """Fix out the vertices whose choice would prune. Returns what each other's would cost."""
        if not self._probes:
            return None
        generation, losses = self._generation, np.zeros(len(fixed))
        while len(free := np.flatnonzero(fixed == FREE)) and not self._is_closed(run):
            bounds = generation.pricers.probe(generation.best, fixed)
            losses[free] = generation.best.bound - bounds
            if len(prunable := free[bounds < just_above(run.threshold)]):
                fixed[prunable] = OUT
                generation.enter(fixed, generation.best.relaxed)
            if len(prunable) < _FEW_DROPPED * len(free):
                break
        return losses

    def _generate(
        self, point: AnyArray, bound: int, fixed: AnyArray, run: Run
    ) -> tuple[AnyArray, int]:
        """Generate columns and cliques until the node is closed, or it is time to branch.

        Returns the master's point, and the given bound or, if the node ties, the threshold.
        """
        is_root = self._at_root
        generation, stall, solution = self._generation, Stall(is_root), None
        separators = self._cliques * (is_root or self._mostly_linking) + self._others
        for solution, added in generation.rounds():
            point, self._rounds = solution.point, self._rounds + 1
            run.offer(greedy_set(self._graph, point))
            if self._sides:  # No maximal set may be allowed.
                run.offer(np.flatnonzero(point > 0.9))
            if is_root:
                run.report(max(math.floor(generation.best.bound), self._bound_elsewhere))
            if self._is_closed(run):
                break
            if added and not self._cannot_prune(solution.value, is_root, run):
                continue
            if self._ties(solution, fixed, run):
                bound = run.threshold
                break
            if not separators or stall.reached(solution.value, run.threshold):
                break
            if not (cuts := separate(separators, self._graph, point, counts=self._cuts)).size:
                break
            generation.master.pool.add(cuts)
        if solution:
            generation.master.tidy(solution)
        return point, bound

    def _ties(self, solution: Solution, fixed: AnyArray, run: Run) -> bool:
        """Say whether the node can be pruned after all, once its bound is free of rounding."""
        generation, pool = self._generation, self._generation.master.pool
        if self._sides or not 0 <= generation.best.bound - run.threshold <= self._rounding:
            return False
        rows = pool.rows.select(pool.active)
        if (rows.matrix.data < 0).any():
            return False
        return run.standing.prunes(generation.pricers.exact_bound(rows, solution.row_duals, fixed))

    def _cannot_prune(self, value: float, is_root: bool, run: Run) -> bool:
        """Say whether more columns are of no use: they only raise a value that cannot prune."""
        excess = value - run.threshold - max(self._rounding, 1)
        gap = self._generation.best.bound - value
        return self._options.early_stopping and excess >= (gap / _ROOT_GAP if is_root else 0)
