"""The tuned search on one graph: its bit matrix and its workers."""

from collections.abc import Callable

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.stages import NodeStore
from lagrange_mwis.search.tuned.sides import Sides
from lagrange_mwis.search.tuned.tree import Node, keep_nodes, restored_nodes
from lagrange_mwis.search.tuned.workers import search_workers
from lagrange_mwis.structure.bit_matrix import bit_graph


class TunedSearch:
    """The tuned search, from any open nodes. `between_slices` is told the work so far.

    Covers begin at the front of a given `order`, and branching at its end. By default each subgraph
    gets a degeneracy order of its own. `sides` gives any side constraints, in an order.
    """

    def __init__(
        self,
        graph: Graph,
        run: Run,
        between_slices: Callable[[int], None] = lambda work: None,
        order: Int64Array | None = None,
        sides: Callable[[Int64Array], Sides] | None = None,
        store: NodeStore | None = None,
    ) -> None:
        keeps_order = order is not None
        if order is None:  # This one only steers graphs that are too large to relabel at the root.
            order = np.argsort(graph.degrees() / graph.weights.clip(min=1), kind="stable")
        self.bits = bits = bit_graph(graph, order)
        self._run, self._order, self._place = run, order, np.argsort(order)
        self._store = store or NodeStore(run, "clique-cover", graph)
        self._workers = search_workers(
            graph, bits, order, run, between_slices, keeps_order, sides(order) if sides else None
        )

    @property
    def work(self) -> int:
        """The work so far, in about nanoseconds."""
        return self._workers.work

    @property
    def nodes(self) -> int:
        """The nodes that it has visited."""
        return self._workers.nodes

    def root(self) -> Node:
        """Make the node of all sets."""
        return self.node(np.empty(0, np.int64), np.arange(self.bits.n))

    def restored(self) -> list[Node] | None:
        """Return the nodes that an earlier run has left, if there was one."""
        return restored_nodes(self._store, self._order)

    def first_nodes(self) -> list[Node]:
        """Return those, or else the root."""
        return [self.root()] if (nodes := self.restored()) is None else nodes

    def node(self, chosen: Int64Array, candidates: Int64Array) -> Node:
        """Make the node of the sets that hold the chosen vertices and any of the candidates."""
        sets = (
            bitsets.pack(self._place[subset], self.bits.words) for subset in (chosen, candidates)
        )
        return Node(self._run.bound, next(sets), next(sets))

    def advance(self, nodes: list[Node]) -> list[Node]:
        """Search the nodes, last first, until the run stops. Returns those that are left.

        The nodes must be all that is open, as the run's record takes what is left of them for that.
        """
        with self._workers.workers():
            left = self._workers.advance(nodes)
        self._run.report(max((node.bound for node in left), default=self._run.threshold))
        keep_nodes(self._store, self._order, left)
        return left
