"""`compare`: every method on every graph."""

import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise, product
from typing import Any

from lagrange_mwis.api import solve
from lagrange_mwis.driver.progress import live_line
from lagrange_mwis.errors import InputError, checked_keywords, require_integer, require_number
from lagrange_mwis.graphs import generators
from lagrange_mwis.graphs.convert import OWN_WEIGHTS
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.problems import require_problem
from lagrange_mwis.parallel.threads import job_count
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.result import Event, Result, Status
from lagrange_mwis.storage import PathLike, as_path
from lagrange_mwis.study import provenance
from lagrange_mwis.study.comparison import Comparison, described
from lagrange_mwis.study.inputs import is_built_in, named_graphs, named_methods
from lagrange_mwis.study.records import COLUMNS, Records
from lagrange_mwis.study.table import Row

_TERMS = ("problem", "time_limit", "n_jobs", "seed")
_IDENTITY = ("graph", "graph_id", "method", "options", *_TERMS)  # of a run that need not repeat
_FINDINGS = ("weight", "bound", "nodes", "seconds", "tolerance")

# Comparisons on several threads take turns, as they would share the processor's clock and any file.
_turn = threading.RLock()


@checked_keywords
def compare(
    graphs: Any,
    methods: Any,
    *,
    problem: str = "independent-set",
    weights: PathLike | None = OWN_WEIGHTS,
    time_limit: float | None = None,
    seeds: int | Iterable[int] = 1,
    n_jobs: int | Iterable[int] = 1,
    output: PathLike | None = None,
    progress: bool = False,
) -> Comparison:
    """Run every method on every graph, one run at a time, and tabulate the results.

    A method that does not take a graph gets the status "refused". A warning tells of any two runs
    that contradict each other. Ctrl-C returns the runs that have ended.

    Parameters
    ----------
    graphs
        A list of graphs, paths, or functions that return either; or a dict of those by name.
    methods
        A list of names or objects, or a dict of those by the name to show. A function from a graph
        to a `Model` stands for `Milp` on that formulation.
    problem, time_limit
        As for `solve`. The limit is for each run.
    weights
        An attribute's name or None, as for `solve`; or for files, as for `read`.
    seeds
        The seeds, or their number.
    n_jobs
        The workers of each run. Several numbers give a run for each.
    output
        A CSV file to which each run is appended. A run that it already holds is not repeated.
    progress
        Show a live line on standard error.

    Examples
    --------
    >>> import networkx as nx
    >>> table = compare({"petersen": nx.petersen_graph()}, ["auto", "milp", "bipartite"])
    >>> [(row["status"], row["weight"]) for row in table]
    [('optimal', 4), ('optimal', 4), ('refused', None)]
    """
    if not (weights is None or isinstance(weights, str) or hasattr(weights, "__fspath__")):
        raise InputError("weights must be a name or a path here. Put other weights on each graph.")
    with _turn:
        loaders, solvers = named_graphs(graphs, weights), named_methods(methods)
        all_terms = _all_terms(problem, time_limit, n_jobs, seeds)
        return _compare(loaders, solvers, all_terms, output, progress)


def _compare(
    loaders: dict[str, Callable[[], Graph]],
    solvers: dict[str, Method],
    all_terms: list[Row],
    output: PathLike | None,
    progress: bool,
) -> Comparison:
    records = None if output is None else Records(as_path(output))
    done = {_identity(row): row for row in records.rows} if records else {}

    rows: list[Row] = []
    cold, total = set(solvers), len(loaders) * len(solvers) * len(all_terms)
    with suppress(KeyboardInterrupt), live_line(progress) as show:
        for graph, row in _planned(loaders, solvers, all_terms):
            finished = stored = done.get(_identity(row))
            if finished is None or finished["status"] == "refused":  # A limit may have changed.
                show(f"run {len(rows) + 1} of {total}: {row['method']} on {row['graph']}")
                if row["method"] in cold:
                    cold.remove(row["method"])
                    _warm_up(solvers[row["method"]], row["n_jobs"])
                finished = _measured(graph, solvers[row["method"]], row)
                if records and not (stored and stored["note"] == finished["note"]):
                    records.append(finished)
            rows.append(finished)
    table = Comparison(rows, interrupted=len(rows) < total)
    found = table.disagreements
    if done and not found:
        found = Comparison([*done.values(), *rows]).disagreements
    if found:
        warnings.warn(described(found[0]), stacklevel=4)
    return table


def _all_terms(problem: str, time_limit: float | None, n_jobs: Any, seeds: Any) -> list[Row]:
    """Check the options before any run, so that only a method can refuse one."""
    require_problem(problem)
    seconds = None if time_limit is None else require_number("time_limit", time_limit)
    counts = map(job_count, n_jobs if isinstance(n_jobs, Iterable) else [n_jobs])
    listed = seeds if isinstance(seeds, Iterable) else range(require_integer("seeds", seeds, 1))
    checked = dict.fromkeys(require_integer("A seed", seed) for seed in listed)
    combinations = list(product([problem], [seconds], dict.fromkeys(counts), checked))
    if not combinations:
        raise InputError("seeds and n_jobs must not be empty.")
    return [dict(zip(_TERMS, values, strict=True)) for values in combinations]


def _planned(
    loaders: dict[str, Callable[[], Graph]], solvers: dict[str, Method], all_terms: list[Row]
) -> Iterator[tuple[Graph, Row]]:
    for name, load in loaders.items():
        graph = load()
        facts = {"graph": name, "n": graph.n, "m": graph.m, "graph_id": provenance.graph_id(graph)}
        for (label, method), terms in product(solvers.items(), all_terms):
            candidate = {"method": label, "options": provenance.options_of(method)}
            yield graph, dict.fromkeys(COLUMNS) | facts | candidate | terms


def _identity(row: Row) -> tuple[Any, ...]:
    row = row | {"method": provenance.plain_name(row["method"])}  # A stored one may hold addresses.
    return tuple(row[name] for name in _IDENTITY)


def _warm_up(method: Method, n_jobs: int) -> None:
    """Load the method's libraries and kernels, or its first run would be charged for them."""
    if not is_built_in(method):
        return
    with suppress(InputError):
        graph = generators.gnp(70, 0.7, max_weight=9)
        if not method.general:  # A path is in every class.
            graph = Graph.from_edges(pairwise(range(graph.n)), graph.weights)
        if solve(graph, method=method, n_jobs=n_jobs, time_limit=2).status is Status.INTERRUPTED:
            raise KeyboardInterrupt


def _measured(graph: Graph, method: Method, planned: Row) -> Row:
    row: Row = planned | {
        "date": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}",
        "note": "",
        "stats": {},
    }
    row |= {"versions": provenance.versions(), "hardware": provenance.hardware()}
    started = provenance.processor_seconds()
    try:
        result = solve(graph, method=method, **{name: row[name] for name in _TERMS})
    except InputError as error:
        return row | {"status": "refused", "note": str(error)}
    row["processor_seconds"] = max(provenance.processor_seconds() - started, 0.0)
    if result.status is Status.INTERRUPTED:
        raise KeyboardInterrupt
    row["root_bound"] = _root_bound(result)
    figures = {
        key: stat for key, stat in result.stats.items() if isinstance(stat, int | float | str)
    }
    findings = {name: getattr(result, name) for name in _FINDINGS}
    return row | findings | {"status": str(result.status), "stats": figures}


def _root_bound(result: Result) -> int | float | None:
    """Return the last bound from before the second node, if there was one."""
    moments: tuple[Event | Result, ...] = (*result.trace, result)
    return next((moment.bound for moment in reversed(moments) if moment.nodes <= 1), None)
