"""The local search, as a method."""

import math
from dataclasses import dataclass
from typing import ClassVar

from lagrange_mwis.errors import InputError, require_number
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.incumbents import LocalSearcher, graph_size
from lagrange_mwis.parallel.threads import helpers
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import Run


@dataclass(frozen=True)
class LocalSearch(Method):
    """A heuristic for graphs of any size: iterated descents and simulated annealing, in turn.

    Its bound comes from a greedy clique cover, and its status is "feasible" unless it meets that
    bound. Each job makes a search of its own.

    Parameters
    ----------
    effort
        Multiplies the amount of work, which is in proportion to the graph's size. With
        `math.inf` it uses all of the time limit.

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> five_cycle = lm.Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
    >>> result = lm.solve(five_cycle, method=lm.LocalSearch())
    >>> result.weight, result.bound, str(result.status)
    (2, 3, 'feasible')
    """

    effort: float = 1.0
    exact: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if require_number("effort", self.effort) == 0:
            raise InputError("effort must be above 0.")

    def run(self, graph: Graph, run: Run) -> None:
        """Search until the effort is spent."""
        if math.isinf(self.effort) and math.isinf(run.deadline):
            raise InputError("A local search of infinite effort needs a time limit.")
        run.report(int(clique_charges(graph).sum()))
        work = self.effort * (100 * graph_size(graph) + min(1000 * graph.n**2, 50_000_000))
        searchers = [LocalSearcher(graph, run, worker) for worker in range(run.n_jobs)]

        def dismiss() -> None:
            for searcher in searchers:
                searcher.dismissed = True

        with helpers(run.n_jobs, lambda worker: searchers[worker].search_until(work), dismiss):
            searchers[0].search_until(work)
