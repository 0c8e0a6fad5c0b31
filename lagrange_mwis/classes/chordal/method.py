"""The algorithms on chordal graphs, as a method."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from lagrange_mwis.classes.chordal.frank import Frank, forward_edges
from lagrange_mwis.classes.chordal.recognition import recognise
from lagrange_mwis.classes.lexicographic import lexicographic_order
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike, induced, labels_of
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.prepared import Prepared
from lagrange_mwis.runs.run import Run


@dataclass(frozen=True)
class Chordal(Method):
    """Frank's algorithm, in linear time, for graphs with no chordless cycle of four or more.

    Any other graph is refused with such a cycle as the reason. To force or forbid vertices, give
    `solve` its `include` or `exclude`: only the graph on the vertices left free must be chordal.
    For a clique problem, either the graph or its complement must be.

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> path = lm.Graph.from_edges([(0, 1), (1, 2)], weights=[2, 3, 2])
    >>> lm.solve(path, method=lm.Chordal()).weight
    4
    >>> lm.Chordal().clique_cover(path)
    [(frozenset({1, 2}), 2), (frozenset({0, 1}), 1), (frozenset({0}), 1)]
    """

    general: ClassVar[bool] = False
    abilities = ("certificate",)

    def run(self, graph: Graph, run: Run) -> None:
        """Find the set, and the cover that proves it."""
        if run.certifier:
            run.certifier.by_elimination()
        else:
            solve_chordal(graph, recognise(graph).perfect_order(), run)

    def run_on_complement(self, graph: Graph, run: Run) -> None:
        """Take the heaviest clique of a vertex and its later neighbours, as each is in one."""
        if (found := recognise(graph)).flaw:
            if recognise(complement := graph.complement()).flaw:
                found.perfect_order()
            self.run(complement, run)
            return
        tails, heads = forward_edges(graph, found.order)
        totals = graph.weights.copy()
        np.add.at(totals, tails, graph.weights[heads])
        run.offer(np.append(heads[tails == totals.argmax()], totals.argmax()))
        run.conclude(int(totals.max()))

    def prepare(self, graph: Graph) -> Prepared:
        """Find the elimination order once."""
        return Frank(graph, recognise(graph).perfect_order())

    @staticmethod
    def accepts(graph: Any) -> bool:
        """Say whether a graph is chordal."""
        return order_if_chordal(as_graph(graph, None)) is not None

    @staticmethod
    def elimination_order(graph: Any) -> list[Any]:
        """List the vertices so that the later neighbours of each form a clique."""
        graph = as_graph(graph, None)
        return labels_of(graph, recognise(graph).perfect_order())

    @staticmethod
    def clique_cover(
        graph: Any, weights: str | WeightsLike = OWN_WEIGHTS
    ) -> list[tuple[frozenset[Any], int | float]]:
        """Return the proof of the optimum: cliques, each with a charge.

        The charges through each vertex sum to at least its weight, and all sum to the optimum.
        """
        problem = Problem(as_graph(graph, weights), "independent-set")
        graph, number = problem.graph, problem.source.exact_weights.number
        frank = Frank(graph, order := recognise(graph).perfect_order())
        frank.attempt(graph.weights.copy(), 0)
        cliques = {v: [v] for v in order[frank.charges[order] > 0].tolist()}
        for v, u in zip(*(ends.tolist() for ends in forward_edges(graph, order)), strict=True):
            if v in cliques:
                cliques[v].append(u)
        return [
            (frozenset(labels_of(graph, clique)), number(int(frank.charges[v]) * problem.unit))
            for v, clique in cliques.items()
        ]

    @staticmethod
    def maximal_subgraph(graph: Any) -> list[Any]:
        """List the vertices of a maximal chordal induced subgraph, in an elimination order.

        This is Balas and Yu's search (1986), in which ties go to the vertex of highest degree
        among those not yet visited (Warren, 2007).
        """
        graph = as_graph(graph, None)
        return labels_of(graph, lexicographic_order(graph, chordal_only=True)[0][::-1])


def order_if_chordal(graph: Graph) -> Int64Array | None:
    """Return a perfect elimination order, or None if there is none."""
    sample = induced(graph, np.arange(graph.n // 32))  # It refutes most large graphs.
    return None if recognise(sample).flaw or (found := recognise(graph)).flaw else found.order


def solve_chordal(graph: Graph, order: Int64Array, run: Run) -> None:
    """Run Frank's algorithm along a perfect elimination order."""
    found = Frank(graph, order).attempt(graph.weights.copy(), 0)
    run.offer(found.vertices)
    run.conclude(found.bound)
