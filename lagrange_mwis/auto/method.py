"""The method for callers who just need the optimum."""

import math
from dataclasses import dataclass

from lagrange_mwis.auto.parts import Parts
from lagrange_mwis.classes.chordal.frank import Frank
from lagrange_mwis.classes.chordal.recognition import recognise
from lagrange_mwis.core import bitsets
from lagrange_mwis.core.components import component_numbers
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.method import Method
from lagrange_mwis.core.prepared import Prepared
from lagrange_mwis.core.run import Run
from lagrange_mwis.search.clique_cover import CliqueCover
from lagrange_mwis.search.cover import NARROW
from lagrange_mwis.search.incumbents import Walker, graph_size
from lagrange_mwis.search.local_search import LocalSearch
from lagrange_mwis.search.quick_bound import clique_charges
from lagrange_mwis.search.reweighting import PreparedSearch

_SMALL = 50  # A component of this size is solved before another thread could start.


@dataclass(frozen=True)
class Auto(Method):
    """Split the graph into components, and search each with `CliqueCover`.

    A component too large for that search gets `LocalSearch`, if there is a time limit to end it.
    """

    def run(self, graph: Graph, run: Run) -> None:
        """Solve the components, smallest first."""
        component = component_numbers(graph)
        run.stats["components"] = int(component.max()) + 1
        if run.stats["components"] == 1:
            _method_for(graph.n, run).run(graph, run)
            return

        charges = clique_charges(graph)
        run.report(int(charges.sum()))
        # Every component gets a fair set now, in case an early one takes all the time.
        Walker(graph, run).walk_until(2 * graph_size(graph))
        if run.stopped:
            return
        parts = Parts(graph, component, charges, run)
        try:
            for part in parts.open_parts():
                if run.stopped or parts.proved:
                    break
                size = parts.sizes[part]
                parts.solve(part, _method_for(size, run), run.n_jobs if size > _SMALL else 1)
        finally:
            parts.publish()

    def prepare(self, graph: Graph) -> Prepared:
        """Take Frank's algorithm for a chordal graph. Else try the search for one slice first."""
        if not (found := recognise(graph)).flaw:
            return Frank(graph, found.order)
        otherwise = super().prepare(graph)
        return PreparedSearch(graph, otherwise) if graph.n <= NARROW else otherwise


def _method_for(n: int, run: Run) -> Method:
    if n > bitsets.MAX_ROWS and math.isfinite(run.deadline):
        return LocalSearch(effort=math.inf)
    return CliqueCover()
