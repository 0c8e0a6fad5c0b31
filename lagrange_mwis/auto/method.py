"""The method for callers who just need the optimum."""

from dataclasses import dataclass

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.small import list_tiny, search_small
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.prepared import Prepared
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps, complete
from lagrange_mwis.search.tuned.cover import NARROW
from lagrange_mwis.search.tuned.prepared import PreparedSearch


@dataclass(frozen=True)
class Auto(Method):
    """Presolve, split into components, and solve each by what its structure suggests.

    Where cheap probes cannot tell, the methods take turns and share one incumbent and bound.
    `stats["presolve"]` counts the vertices that each rule removed, and `stats["parts"]` says which
    method closed each part that was left.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> lm.solve(nx.grid_2d_graph(30, 30)).weight
    450
    """

    abilities = ("pause", "constraints", "certificate")

    def run(self, graph: Graph, run: Run) -> None:
        """Solve, and load only the kernels that this graph needs."""
        if run.certifier:
            run.certifier.by_structure()
        elif sides := run.constraints:
            run.stats |= {"presolve": {}, "parts": []}
            if graph.n <= tuning.TINY:
                list_tiny(graph, sides, run)
                return
            from lagrange_mwis.auto.constrained import solve_constrained

            solve_constrained(graph, sides, run)
        else:
            complete(self.run_in_steps(graph, run))

    def run_in_steps(self, graph: Graph, run: Run) -> Steps[None]:
        """Solve in turns."""
        run.stats.setdefault("presolve", {})
        run.stats.setdefault("parts", [])
        if graph.n <= tuning.SMALL:
            search_small(graph, run)
            return
        from lagrange_mwis.auto.plan import solve_reduced

        yield from solve_reduced(graph, run)

    def run_on_complement(self, graph: Graph, run: Run) -> None:
        """Look for a sparse graph's cliques one neighbourhood at a time."""
        if graph.n <= tuning.SMALL or graph.m > tuning.SPARSE_CLIQUE_DENSITY * graph.n**2 / 2:
            self.run(graph.complement(), run)
            return
        from lagrange_mwis.auto.sparse_cliques import heaviest_clique

        heaviest_clique(graph, run, self)

    def prepare(self, graph: Graph) -> Prepared:
        """Take Frank's algorithm for a chordal graph. Else try the search for one slice first."""
        from lagrange_mwis.classes.chordal.frank import Frank
        from lagrange_mwis.classes.chordal.recognition import recognise

        if not (found := recognise(graph)).flaw:
            return Frank(graph, found.order)
        otherwise = super().prepare(graph)
        # On a large sparse graph, presolve does better than the search.
        is_shallow = (
            graph.n <= tuning.PREPARED_VERTICES or graph.m >= graph.n**2 / tuning.PREPARED_SPARSITY
        )
        return PreparedSearch(graph, otherwise) if is_shallow and graph.n <= NARROW else otherwise
