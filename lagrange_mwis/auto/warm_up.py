"""The kernels that most runs of `auto` need after presolve, for spare cores to compile."""

from lagrange_mwis.graphs.generators import gnp
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.parallel.compilers import Task
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import finish


def likely_tasks() -> list[Task]:
    """List them with the longest first, and then the last that a run comes to."""
    return [search, elimination_orders, cliques, local_search, graph_classes]


def search() -> None:
    """Run the tuned search."""
    from lagrange_mwis.search.tuned.search import TunedSearch

    tuned = TunedSearch(graph := sample(), Run(graph))
    tuned.advance([tuned.root()])


def elimination_orders() -> None:
    """Look for an order of small width."""
    from lagrange_mwis.classes.treewidth.ordering import elimination_order

    finish(elimination_order(sample(), 1000))


def cliques() -> None:
    """Cover the edges with cliques, and solve their dual."""
    from lagrange_mwis.relaxations.clique_dual import CliqueDual
    from lagrange_mwis.relaxations.cliques import covering_cliques

    if cover := finish(covering_cliques(graph := sample())):
        finish(CliqueDual(graph, cover).steps())


def local_search() -> None:
    """Find a first set and bound."""
    from lagrange_mwis.heuristics.incumbents import Incumbents

    Incumbents(graph := sample(), Run(graph), local_search=True)


def graph_classes() -> None:
    """Test for the classes that are solved outright."""
    from lagrange_mwis.classes.bipartite.recognition import two_colour
    from lagrange_mwis.classes.chordal.method import order_if_chordal

    order_if_chordal(sample())
    two_colour(sample())


def sample() -> Graph:
    """Make a graph that is a little too large to count as small."""
    return gnp(70, 0.3, max_weight=9)
