"""Wild's algorithm, as a method."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.driver.tracking import tracked
from lagrange_mwis.enumeration.many_valued import heaviest_member
from lagrange_mwis.enumeration.splitting import Splitting
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.graphs.weights import exact_value
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import Run


@dataclass(frozen=True)
class Rows(Method):
    """Branch-and-bound on many-valued rows, each bounded by its heaviest member.

    A result's nodes are the row splittings. It is for comparison: the bound is cheap, but far
    weaker than a clique cover.

    Reference: M. Wild, Improving upon MaximumIndependentSet by five orders of magnitude.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> lm.solve(nx.petersen_graph(), method=lm.Rows()).weight
    4
    >>> len(lm.Rows.set_above(nx.petersen_graph(), 3)), lm.Rows.set_above(nx.petersen_graph(), 4)
    (4, None)
    """

    def run(self, graph: Graph, run: Run) -> None:
        """Split rows until none can beat the incumbent."""
        if (sides := two_colour(graph)).flaw:
            run.offer(greedy_set(graph))
            splitting = Splitting(graph)
        else:  # The lighter side is a vertex cover, and the heavier one a good set (section 4).
            light, heavy = sorted((sides.left, ~sides.left), key=graph.weights.dot)
            run.offer(np.flatnonzero(heavy))
            splitting = Splitting(graph, np.flatnonzero(light))
        while not run.stopped:
            before = splitting.splits
            for symbols in splitting.advance(above=run.threshold, room=1):
                run.offer(heaviest_member(symbols, graph.weights))
            run.report(splitting.bound, splitting.splits - before)

    @staticmethod
    def set_above(
        graph: Any,
        k: float,
        weights: str | WeightsLike = OWN_WEIGHTS,
        *,
        time_limit: float | None = None,
        progress: bool = False,
    ) -> frozenset[Any] | None:
        """Return the first set found that weighs more than k, or None if there is none.

        Raises
        ------
        TimeoutError
            If neither is known within the time limit.
        """
        try:
            threshold = exact_value(k)
        except InputError as error:
            raise InputError(f"k is unusable: {error}.") from None
        problem = Problem(as_graph(graph, weights), "independent-set")
        problem.require_exact()
        if isinstance(k, float) and problem.source.exact_weights.denominator > 1:
            threshold = Fraction(k) + Fraction(math.ulp(k)) / 2  # All below this would show as k.
        splitting, units = Splitting(problem.graph), problem.graph.weights
        above = max(min(math.floor(threshold / problem.unit), int(units.sum())), -1)
        with tracked(time_limit, progress) as tick:
            while not splitting.is_done:
                tick(f"{splitting.splits:,} row splittings")
                for symbols in splitting.advance(above, room=1):
                    return problem.solution(heaviest_member(symbols, units))
        return None
