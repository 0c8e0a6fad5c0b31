"""The local search, as a method."""

import math
from dataclasses import dataclass
from typing import ClassVar

from lagrange_mwis.errors import InputError, require_number
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.edge_weighting import can_weigh_edges, weigh_edges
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

    A longer search shares its work. On a map or a mesh, half goes to exact windows: the best set in
    a small area, chosen where the set falls short of the clique relaxation. On other small graphs
    with equal weights, most goes to a search that weighs the edges.

    Its bound comes from that relaxation, or else from a greedy clique cover, and its status is
    "feasible" unless it meets the bound. Each job makes a search of its own.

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

        def search(worker: int) -> None:
            _alternate(searchers[worker], *_partner(graph, run, worker), run, work)

        def release() -> None:
            for searcher in searchers:
                searcher.released = True

        with helpers(run.n_jobs, search, release):
            search(0)


def _partner(graph: Graph, run: Run, worker: int) -> tuple[Steps[None] | None, float]:
    """Choose a second search, and its work for each unit of the first one's."""
    if graph.n >= _LEAST_FOR_WINDOWS and leakage(graph) <= LOCAL:
        return _windows(graph, run, worker), 1
    if can_weigh_edges(graph):
        return weigh_edges(graph, run, worker), 4
    return None, 0


def _windows(graph: Graph, run: Run, worker: int) -> Steps[None]:
    cliques = yield from covering_cliques(graph)
    assert cliques
    yield from (dual := CliqueDual(graph, cliques)).steps()
    run.report(dual.bound)
    yield from Windows(graph, run, worker).following(dual.in_integers())


def _alternate(
    searcher: LocalSearcher, partner: Steps[None] | None, ratio: float, run: Run, work: float
) -> None:
    """Search, and give the partner its share of the work that comes after a head start."""
    searcher.search_until(min(work, _HEAD_START))
    spent = 0
    while searcher.work + spent < work and not (run.stopped or searcher.released):
        is_due = spent < ratio * (searcher.work - _HEAD_START)
        if partner and is_due and (step := next(partner, None)) is not None:
            spent += step
        else:
            searcher.search_until(min(searcher.work + SLICE, work - spent))
