"""The branch-and-bound on clique covers, as a method."""

from dataclasses import dataclass

import numpy as np

from lagrange_mwis.core import bitsets
from lagrange_mwis.core.errors import require_flag, unknown
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.method import Method
from lagrange_mwis.core.run import Run
from lagrange_mwis.search.crew import search_crew
from lagrange_mwis.search.incumbents import Incumbents
from lagrange_mwis.search.tree import Node

_RULES = ("tuned",)


@dataclass(frozen=True)
class CliqueCover(Method):
    """Branch-and-bound on bitsets, with weighted clique covers as bounds.

    Each node covers as many candidates as the incumbent allows, with cliques that share the
    vertices' weights among them, and branches only on the rest (Balas and Yu, 1986). Unit
    propagation and recolouring enlarge the cover. It is at its best on graphs of up to a few
    thousand vertices, and refuses those of more than 40,000.

    Parameters
    ----------
    rule
        How to cover and branch.
    local_search
        Spend a share of the work on a local search for incumbents.

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> lm.solve(lm.generators.hamming(6, 4), problem="clique", method=lm.CliqueCover()).weight
    4
    """

    rule: str = "tuned"
    local_search: bool = True

    def __post_init__(self) -> None:
        if self.rule not in _RULES:
            raise unknown("rule", self.rule, _RULES)
        require_flag("local_search", self.local_search)

    def run(self, graph: Graph, run: Run) -> None:
        """Search from the root until no node is open."""
        incumbents = Incumbents(graph, run, self.local_search)
        if run.stopped:
            return
        # This order only steers graphs that are too large to relabel at the root.
        order = np.argsort(graph.degrees() / graph.weights, kind="stable")
        bits = bitsets.bit_graph(graph, order)
        root = Node(run.bound, bitsets.pack(order[:0], bits.words), bitsets.pack(order, bits.words))
        crew = search_crew(graph, bits, order, run, incumbents)
        with crew.workers():
            crew.advance([root])
