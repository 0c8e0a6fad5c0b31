"""Parts too small to be worth any choice, and the record of who closed a part."""

import numpy as np

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.repair import Loads
from lagrange_mwis.runs.run import Run
from lagrange_mwis.search.method import CliqueCover


def search_small(graph: Graph, run: Run) -> None:
    """Solve a small graph outright, on one thread."""
    n_jobs, run.n_jobs = run.n_jobs, 1
    CliqueCover().run(graph, run)
    run.n_jobs = n_jobs
    note_part(graph, run, "clique-cover")


def list_tiny(graph: Graph, sides: SideConstraints, run: Run) -> None:
    """Solve a tiny graph under side constraints by listing its sets, each as a bit mask."""
    loads, arcs = Loads.of(sides.knapsacks, graph.n), np.zeros(graph.n, np.int64)
    np.add.at(arcs, np.arange(graph.n).repeat(graph.degrees()), 1 << graph.indices)
    numbers = np.column_stack((1 << np.arange(graph.n), graph.weights, loads.by_vertex))
    sums = np.zeros((1, numbers.shape[1]), np.int64)
    for v in range(graph.n):
        sums = np.concatenate((sums, sums[sums[:, 0] & arcs[v] == 0] + numbers[v]))
    sums = sums[(sums[:, 2:] <= loads.capacities).all(axis=1)]
    for mask, weight in sums[np.argsort(-sums[:, 1], kind="stable"), :2]:
        if weight <= run.threshold:
            break
        run.offer(np.flatnonzero(mask & numbers[:, 0]))  # Rounded loads may allow too much.
    run.report(run.threshold)
    note_part(graph, run, "listing")


def note_part(graph: Graph, run: Run, method: str) -> None:
    """Record the method that worked last on a part, if that closed it."""
    closer = method if run.proved else None
    run.stats["parts"].append({"vertices": graph.n, "edges": graph.m, "method": closer})
