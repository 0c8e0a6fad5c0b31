"""Column generation at one node."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lagrange_mwis.decomposition.dantzig_wolfe.columns import ColumnMaker, Columns
from lagrange_mwis.decomposition.dantzig_wolfe.master import Master, Solution
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.decomposition.dantzig_wolfe.pricers import Pricers, Pricing
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.pool import Relaxed
from lagrange_mwis.linear.tree import FREE
from lagrange_mwis.runs.run import Run


class Round(NamedTuple):
    """One solution of the master that meets all known rows, and the pricing that followed."""

    solution: Solution
    added: int  # columns; none are left if this is 0


class ColumnGeneration:
    """The master and the pricers, and the best multipliers at the node in hand."""

    best: Pricing  # of the lowest Lagrangian bound since `enter`

    def __init__(
        self, partition: Partition, master: Master, pricers: Pricers, options: Options, run: Run
    ) -> None:
        self.master, self.pricers, self.maker = master, pricers, ColumnMaker(partition)
        self._options, self._run, self._parts = options, run, partition.count
        heuristic = options.heuristic_pricing
        self._heuristic_first = not pricers.compiled if heuristic is None else heuristic

    def begin_with(self, columns: Columns) -> None:
        """Give the master its first columns."""
        self.master.store(columns, for_use=self.master.exact or not self._options.column_pool)

    def enter(self, fixed: AnyArray, relaxed: Relaxed) -> None:
        """Move to a node, and price it by these multipliers."""
        self._fixed = fixed
        self.best, self._best_columns = self._price(relaxed)

    def consider(self, relaxed: Relaxed) -> Columns:
        """Price by other multipliers, keep them if they are the best, and return their columns."""
        pricing, columns = self._price(relaxed)
        if pricing.bound < self.best.bound:
            self.best, self._best_columns = pricing, columns
        return columns

    def rounds(self) -> Iterator[Round]:
        """Solve and price, for as long as the caller goes on. It may add rows in between."""
        master = self.master
        master.restrict(self._fixed)
        if not master.exact:
            master.store(self._best_columns, for_use=True)
        while not self._run.stopped:
            solution = master.solve(self._run)
            if not master.pool.recall(solution.point):
                yield Round(solution, self._add_columns(solution))

    def _add_columns(self, solution: Solution) -> int:
        """Try the cheaper sources of columns first."""
        master, share = self.master, self._options.stabilisation
        if added := master.improve(solution):
            return added
        if self._heuristic_first and (
            added := master.improve(solution, self._greedy(solution.relaxed))
        ):
            return added
        # Multipliers near the best so far give steadier columns (Wentges, 1997).
        steadied = [solution.relaxed.towards(self.best.relaxed, share)] if share else []
        for relaxed in (*steadied, solution.relaxed):
            if added := master.improve(solution, self.consider(relaxed)):
                break
        return added

    def _free_weights(self, relaxed: Relaxed) -> AnyArray:
        return np.where(self._fixed == FREE, relaxed.weights, -np.inf)

    def _greedy(self, relaxed: Relaxed) -> Columns:
        count, maximal = self._options.columns_per_round, not self.master.exact
        return self.maker.greedy(self._free_weights(relaxed), count, maximal)

    def _price(self, relaxed: Relaxed) -> tuple[Pricing, Columns]:
        """Price exactly, from greedy sets that are also the round's other columns."""
        weights, greedy = self._free_weights(relaxed), self._greedy(relaxed)
        known = np.zeros(self._parts)
        np.maximum.at(known, greedy.parts, greedy.sums(weights.clip(min=0)))
        pricing = self.pricers.price(relaxed, self._fixed, known)
        best = self.maker.completed(pricing.chosen[None].copy(), weights, not self.master.exact)
        return pricing, best.joined(greedy)
