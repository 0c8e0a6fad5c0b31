"""Small tasks that together call every kernel, with each type of arguments that it ever gets.

`lagrange-mwis compile` shares them out among processes. A new kernel needs a task here.
"""

import io
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np

import lagrange_mwis as lm
from lagrange_mwis.auto import warm_up
from lagrange_mwis.auto.warm_up import sample
from lagrange_mwis.classes.treewidth.annealing import annealed
from lagrange_mwis.classes.treewidth.buckets import buckets_of
from lagrange_mwis.classes.treewidth.dense_tables import DenseTables
from lagrange_mwis.classes.treewidth.ordering import elimination_order
from lagrange_mwis.classes.treewidth.sparse_tables import SparseTables
from lagrange_mwis.classes.treewidth.sweep import Sweep
from lagrange_mwis.heuristics.annealing import anneal
from lagrange_mwis.heuristics.edge_weighting import weigh_edges
from lagrange_mwis.parallel.compilers import Task
from lagrange_mwis.runs.steps import finish
from lagrange_mwis.search.constrained.near_optima import decided
from lagrange_mwis.search.orbital import orbital_branches
from lagrange_mwis.search.windows import Windows
from lagrange_mwis.structure.components import in_search_order


def all_tasks() -> list[Task]:
    """List them with the longest first."""
    first, *others = warm_up.likely_tasks()
    return [
        *(presolve, plunges, first, best_sets, published_searches, pricers, *others),
        *(dynamic_programs, regions, certificates),
        *(heuristics, decompositions, cuts, special_classes, enumeration, holes, reading),
    ]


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
    """Price by the search, and by Frank's algorithm."""
    for graph in (sample(), lm.generators.interval(20, 0.2)):
        lm.Pricer(graph).columns(graph.weights, 0, heuristic=False)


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
