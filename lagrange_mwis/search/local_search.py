"""The local search, as a method."""

import math
from dataclasses import dataclass
from typing import ClassVar

from lagrange_mwis.errors import InputError, require_number
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.incumbents import LocalSearcher, graph_size
from lagrange_mwis.parallel.threads import helpers
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.relaxations.cliques import covering_cliques
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.windows import Windows
from lagrange_mwis.structure.locality import LOCAL, leakage

_LEAST_FOR_WINDOWS = 300  # vertices; a smaller graph is about one window
_HEAD_START = 200_000_000  # of work; until then descents gain more


@dataclass(frozen=True)
class LocalSearch(Method):
    """A heuristic for graphs of any size: iterated descents and simulated annealing, in turn.

    On a map or a mesh, half of a longer search goes to exact windows: the best set in a small
    area, chosen where the set falls short of the clique relaxation. Its bound comes from that
    relaxation, or else from a greedy clique cover, and its status is "feasible" unless it meets
    the bound. Each job makes a search of its own.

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
        is_local = graph.n >= _LEAST_FOR_WINDOWS and leakage(graph) <= LOCAL
        searchers = [LocalSearcher(graph, run, worker) for worker in range(run.n_jobs)]

        def search(worker: int) -> None:
            if is_local:
                _search_with_windows(searchers[worker], _windows(graph, run, worker), run, work)
            else:
                searchers[worker].search_until(work)

        def dismiss() -> None:
            for searcher in searchers:
                searcher.dismissed = True

        with helpers(run.n_jobs, search, dismiss):
            search(0)


def _windows(graph: Graph, run: Run, worker: int) -> Steps[None]:
    cliques = yield from covering_cliques(graph)
    assert cliques
    yield from (dual := CliqueDual(graph, cliques)).steps()
    run.report(dual.bound)
    yield from Windows(graph, run, worker).following(dual.in_integers())


def _search_with_windows(
    searcher: LocalSearcher, windows: Steps[None], run: Run, work: float
) -> None:
    """Search, and once that has had its head start, give the windows as much work again."""
    searcher.search_until(min(work, _HEAD_START))
    spent = 0
    while searcher.work + spent < work and not (run.stopped or searcher.dismissed):
        if spent < searcher.work - _HEAD_START:
            spent += next(windows)
        else:
            searcher.search_until(searcher.work + SLICE)
