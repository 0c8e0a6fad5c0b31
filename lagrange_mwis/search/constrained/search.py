"""The outline of a search under side constraints."""

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.repair import Loads
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps, turns
from lagrange_mwis.search.constrained.multipliers import estimate_multipliers
from lagrange_mwis.search.constrained.relaxed_run import RelaxedRun
from lagrange_mwis.search.tuned.search import TunedSearch


def relax_constraints(graph: Graph, sides: SideConstraints, run: Run) -> Steps[RelaxedRun]:
    """Move the constraints into the weights, and report a first bound by those."""
    loads = Loads.of(sides.knapsacks, graph.n)
    multipliers = yield from estimate_multipliers(graph, loads, run)
    relaxed = RelaxedRun(graph, loads, multipliers, run)
    relaxed.report(int(clique_charges(relaxed.graph).sum()))
    return relaxed


def search_relaxed(relaxed: RelaxedRun) -> Steps[None]:
    """Search the sets that the Lagrangian weights cannot rule out, until none is left."""
    store = relaxed.node_store("clique-cover")
    search = TunedSearch(relaxed.graph, relaxed, sides=relaxed.sides, store=store)
    nodes = search.first_nodes()

    def advance() -> None:
        nodes[:] = search.advance(nodes)

    for work in turns(relaxed, lambda: search.work, advance, SLICE):
        if not nodes:
            relaxed.exhausted()
            return
        yield work
