"""The search's workers: threads on one tree, or processes that each get a share of it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.parallel.batches import Batches
from lagrange_mwis.parallel.threads import shares_memory
from lagrange_mwis.runs.run import Run
from lagrange_mwis.search.tuned.sides import Sides
from lagrange_mwis.search.tuned.tree import Node, Tree
from lagrange_mwis.structure.bit_matrix import bit_graph

SearchWorkers = Tree | Batches[Any]  # Both have `workers` and `advance`.


def search_workers(
    graph: Graph,
    bits: BitGraph,
    order: Int64Array,
    run: Run,
    between_slices: Callable[[int], None],
    keeps_order: bool = False,
    sides: Sides | None = None,
) -> SearchWorkers:
    """Choose by joblib's active back end. Side constraints need threads, which share a floor."""
    if sides or shares_memory(run.n_jobs):
        return Tree(bits, order, run, between_slices, keeps_order, sides)
    return Batches(_SearchJob(graph, order, keeps_order), run, between_slices, short_ones_here=True)


@dataclass(frozen=True)
class _SearchJob:
    graph: Graph
    order: Int64Array
    keeps_order: bool

    @cached_property
    def _bits(self) -> BitGraph:
        return bit_graph(self.graph, self.order.copy())

    def work(self, tasks: list[Node], level: int, run: Run, seconds: float) -> list[Node]:
        def end_batch(_: int) -> None:
            if clock.now() >= until:
                run.limits.cancel()

        tree = Tree(self._bits, self.order, run, end_batch, self.keeps_order)
        until = clock.now() + seconds
        return tree.advance(tasks, level)
