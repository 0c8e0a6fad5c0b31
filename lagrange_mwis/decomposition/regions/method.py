"""Lagrangian regions, as a method."""

from dataclasses import dataclass

from lagrange_mwis.decomposition.regions.growth import Watcher
from lagrange_mwis.decomposition.regions.loop import RegionSearch
from lagrange_mwis.errors import require_function
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.separation import Separators, as_separators
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.relaxations.cliques import strongest_cliques
from lagrange_mwis.runs.method import Method, exact_method
from lagrange_mwis.runs.run import Run, add_counts
from lagrange_mwis.runs.steps import Steps, complete, until_stopped


@dataclass(frozen=True)
class Regions(Method):
    """A Lagrangian decomposition whose parts follow the relaxation, for maps, meshes and points.

    It solves the relaxation on cliques and cuts. Each component of the fractional vertices, with
    their neighbours, is a region. The rows that leave a region are dualised, and the region is
    solved exactly. Where its set disagrees with what lies around it, it grows. So the difficulties
    of a graph add up, where one tree would multiply them. It is exact on any graph, and every bound
    is worked out in integers.

    Reference: S. Haller, P. Swoboda and B. Savchynskyy, Exact MAP-inference by confining
    combinatorial search with LP relaxation (2018).

    Parameters
    ----------
    cuts
        The separators, as for `Model.relax`. Those whose cuts earn duals get most of the work.
    subsolver
        Any exact method, to solve the regions.
    watch
        A function that is called whenever the regions change, with a list of their sets of labels.

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> graph = lm.generators.geometric(600, 0.06, max_weight=100)
    >>> lm.solve(graph, method="regions").weight == lm.solve(graph, method="milp").weight
    True
    """

    cuts: Separators = ("local", "zero-half")
    subsolver: str | Method = "auto"
    watch: Watcher | None = None

    abilities = ("pause",)

    def __post_init__(self) -> None:
        object.__setattr__(self, "cuts", as_separators(self.cuts))
        exact_method(self.subsolver, "subsolver")
        require_function("watch", self.watch, "one argument")

    def run(self, graph: Graph, run: Run) -> None:
        """Cut, search and solve regions until the bound meets the set."""
        complete(self.run_in_steps(graph, run))

    def run_in_steps(self, graph: Graph, run: Run) -> Steps[None]:
        """Do the same in turns."""
        run.offer(greedy_set(graph))
        run.report(int(clique_charges(graph).sum()))
        return until_stopped(self._search(graph, run), run)

    def _search(self, graph: Graph, run: Run) -> Steps[None]:
        cliques = Rows.of_sets(*(yield from strongest_cliques(graph)), graph.n, 1)
        terms = as_separators(self.cuts), exact_method(self.subsolver, "subsolver")
        search = RegionSearch(graph, cliques, *terms, run, self.watch)
        try:
            yield from search.steps()
        finally:
            add_counts(run.stats, "regions", search.counts())
