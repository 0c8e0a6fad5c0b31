"""Parts too small to be worth any choice, and the record of who closed a part."""

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.runs.run import Run
from lagrange_mwis.search.method import CliqueCover


def search_small(graph: Graph, run: Run) -> None:
    """Solve a small graph outright, on one thread."""
    n_jobs, run.n_jobs = run.n_jobs, 1
    CliqueCover().run(graph, run)
    run.n_jobs = n_jobs
    note_part(graph, run, "clique-cover")


def note_part(graph: Graph, run: Run, method: str) -> None:
    """Record the method that worked last on a part, if that closed it."""
    closer = method if run.proved else None
    run.stats["parts"].append({"vertices": graph.n, "edges": graph.m, "method": closer})
