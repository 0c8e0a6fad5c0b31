"""Small tasks that together call every kernel, with each type of arguments that it ever gets.

`lagrange-mwis compile` shares them out among processes. A new kernel needs a task here.
"""

import io
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np

import lagrange_mwis as lm
from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.classes.chordal.method import order_if_chordal
from lagrange_mwis.classes.treewidth.annealing import annealed
from lagrange_mwis.classes.treewidth.buckets import buckets_of
from lagrange_mwis.classes.treewidth.dense_tables import DenseTables
from lagrange_mwis.classes.treewidth.ordering import elimination_order
from lagrange_mwis.classes.treewidth.sparse_tables import SparseTables
from lagrange_mwis.classes.treewidth.sweep import Sweep
from lagrange_mwis.heuristics.annealing import anneal
from lagrange_mwis.heuristics.edge_weighting import weigh_edges
from lagrange_mwis.heuristics.incumbents import Incumbents
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import covering_cliques
from lagrange_mwis.runs.steps import finish
from lagrange_mwis.search.constrained.near_optima import decided
from lagrange_mwis.search.orbital import orbital_branches
from lagrange_mwis.search.tuned.search import TunedSearch
from lagrange_mwis.search.windows import Windows
from lagrange_mwis.structure.components import in_search_order


def all_tasks() -> list[Callable[[], None]]:
    """List them with the longest first."""
    return [
        *(presolve, plunges, search, best_sets, published_searches, pricers, elimination_orders),
        *(cliques, local_search, graph_classes, dynamic_programs, regions, certificates),
        *(heuristics, decompositions, cuts, special_classes, enumeration, holes, reading),
    ]


def search() -> None:
    """Run the tuned search."""
    tuned = TunedSearch(graph := sample(), lm.Run(graph))
    tuned.advance([tuned.root()])


def elimination_orders() -> None:
    """Look for an order of small width."""
    finish(elimination_order(sample(), 1000))


def cliques() -> None:
    """Cover the edges with cliques, and solve their dual."""
    if cover := finish(covering_cliques(graph := sample())):
        finish(CliqueDual(graph, cover).steps())


def local_search() -> None:
    """Find a first set and bound."""
    Incumbents(graph := sample(), lm.Run(graph), local_search=True)


def graph_classes() -> None:
    """Test for the classes that are solved outright."""
    order_if_chordal(sample())
    two_colour(sample())


def sample() -> lm.Graph:
    """Make a graph that is a little too large to count as small."""
    return lm.generators.gnp(70, 0.3, max_weight=9)


def presolve() -> None:
    """Reduce a graph in part, and lift its set."""
    lm.solve(lm.generators.gnp(150, 0.03, max_weight=9))


def best_sets() -> None:
    """List the best sets."""
    lm.enumeration.best_sets(sample(), 2)


def published_searches() -> None:
    """Run the searches that are there for comparison."""
    for rule in ("ab", "a-star", "babel", "balas-xue"):
        lm.solve(lm.generators.gnp(20, 0.3), method=lm.CliqueCover(rule))


def pricers() -> None:
    """Price by the search, by Frank's algorithm, and under a knapsack."""
    for graph in (sample(), lm.generators.interval(20, 0.2)):
        lm.Pricer(graph).columns(graph.weights, 0, heuristic=False)
    lm.Pricer(graph, constraints=lm.Constraint(range(graph.n), upper=3)).solve(graph.weights / 2)


def dynamic_programs() -> None:
    """Fill both kinds of tables, improve their order, and sweep."""
    graph = lm.generators.geometric(70, 0.2, max_weight=9)
    ordering = finish(elimination_order(graph, 2**30))
    assert ordering
    buckets = buckets_of(ordering)
    finish(annealed(buckets, graph.edges(), 1000, 0))
    for tables in (DenseTables(graph, buckets), SparseTables(graph, buckets, ordering.entries)):
        finish(tables.heaviest(graph.weights.copy()))
    path, loose = lm.Graph.from_edges(nx.path_graph(70).edges), np.full(71, 70)
    finish(Sweep(path, np.arange(70), 10**8).steps(loose, lm.Run(path)))


def certificates() -> None:
    """Write the proof of a search, and that of a clique cover."""
    with TemporaryDirectory() as folder:
        for graph in (lm.generators.gnp(30, 0.3), nx.complete_graph(4)):
            lm.solve(graph, certificate=Path(folder, "proof.vipr"))


def heuristics() -> None:
    """Anneal, weigh edges, and look for symmetry."""
    graph = lm.generators.hamming(4, 2)
    finish(anneal(graph, lm.Run(graph), 10, np.random.default_rng(0)))
    list(islice(weigh_edges(graph, lm.Run(graph)), 2))
    orbital_branches(graph, 10**7)
    in_search_order(graph)


def decompositions() -> None:
    """Run the three decompositions."""
    graph = lm.generators.gnp(30, 0.3, max_weight=9)
    budget = lm.Constraint(range(30), upper=3)
    for method in ("lagrangian", lm.BranchAndPrice("auto"), lm.BranchAndPrice("chordal")):
        lm.solve(graph, method=method)
        lm.solve(graph, method=method, constraints=budget)
    finish(decided(graph, graph.weights.copy(), np.arange(1), 1))
    lm.LagrangianDual(graph).minimise(max_iterations=5)


def cuts() -> None:
    """Separate each family of cuts."""
    for family in ("clique", "odd-cycle", "rank"):
        lm.formulations.edge(lm.generators.gnp(12, 0.4)).relax(cuts=family)


def plunges() -> None:
    """Search below a node of branch-and-cut."""
    lm.solve(lm.generators.gnp(50, 0.3), method=lm.BranchAndCut(cuts=()))


def regions() -> None:
    """Cut, and solve windows and regions."""
    lm.solve(lm.generators.gnp(60, 0.15, max_weight=9), method=lm.Regions(subsolver="clique-cover"))
    graph = sample()
    windows = Windows(graph, run := lm.Run(graph))
    run.offer([0])
    windows.tasks(1)


def special_classes() -> None:
    """Solve bipartite and interval graphs, and find their tolerances."""
    bipartite, spans = lm.generators.bipartite(40, 40, 0.1), lm.generators.interval(20, 0.2)
    lm.solve(bipartite, method=lm.Bipartite("tree"))
    lm.solve(spans, method="interval")
    for graph in (bipartite, nx.path_graph(9), lm.Intervals([(0, 2), (1, 3), (2, 5)])):
        lm.tolerances(graph).alternative(0)


def enumeration() -> None:
    """Count and list sets, and the cliques of a sparse graph."""
    sparse = lm.generators.gnp(300, 0.01)
    lm.solve(sparse, problem="clique")
    list(lm.enumeration.maximal_sets(sparse, problem="clique"))
    list(lm.enumeration.maximal_sets(small := nx.cycle_graph(5)))
    list(lm.enumeration.sets(small))


def holes() -> None:
    """Reduce a graph, and look for an odd hole."""
    graph = lm.generators.gnp(40, 0.1)
    lm.holes.reduce(graph)
    lm.holes.is_perfect(graph)


def reading() -> None:
    """Read an edge list with large labels."""
    lm.read(io.StringIO(f"1 {10**12}\n1 {10**13}\n"))
