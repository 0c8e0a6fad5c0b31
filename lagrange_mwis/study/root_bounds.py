"""`bounds`: what each formulation knows before any branching."""

from collections.abc import Callable, Iterable, Mapping, Set
from functools import partial
from numbers import Integral
from typing import Any

from lagrange_mwis import formulations
from lagrange_mwis.api import solve
from lagrange_mwis.core.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.core.errors import InputError, checked_keywords
from lagrange_mwis.core.graph import Graph, WeightsLike
from lagrange_mwis.core.problems import packing_problem
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import check_partition
from lagrange_mwis.decomposition.representatives.method import Lagrangian
from lagrange_mwis.kernels import clock
from lagrange_mwis.linear.model import Model, require_vertices
from lagrange_mwis.linear.separation import Separators, as_separators
from lagrange_mwis.search.method import CliqueCover
from lagrange_mwis.study.lovasz import theta
from lagrange_mwis.study.table import Row, Table

_COLUMNS = ("formulation", "bound", "variables", "constraints", "nonzeros", "seconds", "note")
_MOST_FOR_THETA, _THETA_GAP = 500, 1e-4


class _Bounds(Table):
    def _spelled(self, column: str, value: Any) -> str:  # A solver's last digits mean nothing.
        is_long = column == "bound" and isinstance(value, float) and value < 10**6
        return f"{value:.8g}" if is_long else super()._spelled(column, value)


@checked_keywords
def bounds(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    cuts: Separators = ("clique", "odd-cycle"),
    partitions: Any = ("metis", "chordal"),
) -> Table:
    """Tabulate the root bound of each formulation, with the size of its model.

    A model that is too large has a note in place of its bound. The Lagrangian bound is the largest
    of its subproblems' first bounds, since the dual function's minimum is the optimum itself.

    Parameters
    ----------
    graph, weights, problem
        As for the builders in `formulations`.
    cuts
        The separators that tighten the clique formulation, as for `Model.relax`.
    partitions
        A Dantzig-Wolfe master is solved for each: "metis", "chordal", a number of parts for METIS,
        or a list of sets of vertices. A dict gives them names.

    Examples
    --------
    >>> import networkx as nx
    >>> [(row["formulation"], row["bound"]) for row in bounds(nx.cycle_graph(5))][:4]
    [('edge', 2.5), ('clique', 2.5), ('clique with cuts', 2.0), ('representatives', 2.0)]
    """
    source, separators = as_graph(graph, weights), as_separators(cuts)
    require_vertices(packing_problem(source, problem, keep_all=True))
    relaxed = partial(_relaxed, source, problem)
    tasks: dict[str, Callable[[], Row]] = {
        "edge": partial(relaxed, formulations.edge),
        "clique": partial(relaxed, formulations.clique),
        "clique with cuts": partial(relaxed, formulations.clique, separators),
        "representatives": partial(relaxed, formulations.representatives),
        "lagrangian": partial(_lagrangian, source, problem),
        "theta": partial(_theta, source, problem),
    }
    for name, options in _named_partitions(partitions).items():
        check_partition(source, options)
        choice: dict[str, Any] = {"partition": options.partition, "parts": options.parts}
        tasks[f"dantzig-wolfe, {name}"] = partial(
            relaxed, partial(formulations.dantzig_wolfe, **choice)
        )
    return _Bounds([_timed(name, task) for name, task in tasks.items()], _COLUMNS)


def _named_partitions(partitions: Any) -> dict[str, Options]:
    if not isinstance(partitions, Mapping):
        is_one = isinstance(partitions, str) or not isinstance(partitions, Iterable)
        listed = [partitions] if is_one else list(partitions)
        if listed and all(isinstance(own, Set) for own in listed):  # These are the parts of one.
            listed = [listed]
        partitions = {_partition_name(own, place): own for place, own in enumerate(listed)}
    return {
        str(name): Options(parts=int(own)) if isinstance(own, Integral) else Options(own)
        for name, own in partitions.items()
    }


def _partition_name(partition: object, place: int) -> str:
    if isinstance(partition, Integral):
        return f"metis into {partition}"
    return partition if isinstance(partition, str) else f"partition {place}"


def _timed(name: str, task: Callable[[], Row]) -> Row:
    started = clock.now()
    try:
        found = task() | {"seconds": clock.now() - started}
    except InputError as error:
        found = {"note": str(error)}
    return dict.fromkeys(_COLUMNS) | {"formulation": name, "note": ""} | found


def _relaxed(
    graph: Graph, problem: str, build: Callable[..., Model], cuts: Separators = None
) -> Row:
    model = build(graph, problem=problem)
    relaxation = model.relax(cuts)
    note = f"{len(relaxation.cuts):,} cuts in {len(relaxation.bounds) - 1} rounds" if cuts else ""
    if parts := getattr(model, "parts", None):
        note = f"{len(parts):,} parts, {len(relaxation.iterations):,} rounds"
    return {
        "bound": relaxation.bound,
        "variables": model.n_variables,
        "constraints": model.n_constraints + len(relaxation.cuts),
        "nonzeros": model.n_nonzeros + sum(len(cut.coefficients) for cut in relaxation.cuts),
        "note": note,
    }


def _theta(graph: Graph, problem: str) -> Row:
    if graph.n > _MOST_FOR_THETA:
        return {"note": f"Left out on more than {_MOST_FOR_THETA:,} vertices. Call theta."}
    found = theta(graph, problem=problem, gap=_THETA_GAP)
    return {"bound": found.bound, "note": f"{found.iterations:,} iterations"}


def _lagrangian(graph: Graph, problem: str) -> Row:
    method = Lagrangian(CliqueCover(local_search=False))
    result = solve(graph, problem=problem, method=method, callback=lambda e: "round" in e.details)
    first = next((event for event in result.trace if "round" in event.details), None)
    if first is None and result.status != "optimal":
        raise KeyboardInterrupt
    count = first.details["open_subproblems"] if first else 0
    return {"bound": (first or result).bound, "note": f"{count:,} open subproblems"}
