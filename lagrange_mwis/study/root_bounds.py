"""`bounds`: what each formulation knows before any branching."""

from collections.abc import Callable, Iterable, Mapping, Set
from functools import partial
from numbers import Integral
from typing import Any

from lagrange_mwis import formulations as builders
from lagrange_mwis.api import solve
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import check_partition
from lagrange_mwis.decomposition.representatives.method import Lagrangian
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.errors import InputError, checked_keywords, unknown
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike
from lagrange_mwis.graphs.problems import packing_problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.linear.model import Model, require_vertices
from lagrange_mwis.linear.separation import Separators, as_separators, name_of
from lagrange_mwis.search.method import CliqueCover
from lagrange_mwis.study.lovasz import theta
from lagrange_mwis.study.table import Row, Table

_COLUMNS = ("formulation", "bound", "variables", "constraints", "nonzeros", "seconds", "note")
_CUT_SHORT = "cut short by the time limit"
_MOST_FOR_THETA, _THETA_GAP = 500, 1e-4

Task = Callable[[], Row]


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
    formulations: Any = None,
    cuts: Separators = ("clique", "odd-cycle"),
    partitions: Any = ("metis", "chordal"),
    time_limit: float | None = None,
) -> Table:
    """Tabulate the root bound of each formulation, with the size of its model.

    A model that is too large has a note in place of its bound. The Lagrangian bound is the largest
    of its subproblems' first bounds, since the dual function's minimum is the optimum itself.

    Parameters
    ----------
    graph, weights, problem
        As for the builders in `formulations`.
    formulations
        The rows to make, by default all. Each is the name of one, "dantzig-wolfe" for all those, or
        a function from a `Graph` to a `Model`. A dict gives them names.
    cuts
        The separators that tighten the clique formulation, as for `Model.relax`.
    partitions
        A Dantzig-Wolfe master is solved for each: "metis", "chordal", a number of parts for METIS,
        or a list of sets of vertices. A dict gives them names.
    time_limit
        Seconds for each row. One that is cut short has a valid bound, and a note.

    Examples
    --------
    >>> import networkx as nx
    >>> [(row["formulation"], row["bound"]) for row in bounds(nx.cycle_graph(5))][:4]
    [('edge', 2.5), ('clique', 2.5), ('clique with cuts', 2.0), ('representatives', 2.0)]
    """
    source, separators = as_graph(graph, weights), as_separators(cuts)
    require_vertices(packing_problem(source, problem, keep_all=True))
    deadline_of(0, time_limit)
    relaxed = partial(_relaxed, time_limit)

    def built(builder: Callable[..., Model], **options: Any) -> Callable[[], Model]:
        return partial(builder, source, problem=problem, **options)

    tasks: dict[str, Task] = {
        "edge": partial(relaxed, built(builders.edge)),
        "clique": partial(relaxed, built(builders.clique)),
        "clique with cuts": partial(relaxed, built(builders.clique), separators),
        "representatives": partial(relaxed, built(builders.representatives)),
        "lagrangian": partial(_lagrangian, source, problem, time_limit),
        "theta": partial(_theta, source, problem, time_limit),
    }
    for name, options in _named_partitions(partitions).items():
        check_partition(source, options)
        master = built(builders.dantzig_wolfe, partition=options.partition, parts=options.parts)
        tasks[f"dantzig-wolfe, {name}"] = partial(relaxed, master)

    def task_of(builder: Callable[[Graph], Model]) -> Task:
        graph = source.complement() if problem == "clique" else source
        return partial(relaxed, partial(builder, graph))

    chosen = tasks if formulations is None else _chosen(formulations, tasks, task_of)
    return _Bounds([_timed(name, task) for name, task in chosen.items()], _COLUMNS)


def _chosen(given: Any, tasks: dict[str, Task], task_of: Callable[[Any], Task]) -> dict[str, Task]:
    if not isinstance(given, Mapping):
        listed = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
        pairs = [(name_of(item) if callable(item) else item, item) for item in listed]
    else:
        pairs = list(given.items())
    chosen: dict[str, Task] = {}
    for name, item in pairs:
        if str(name) in chosen:
            raise InputError(f"Two rows are named {name!r}. Pass a dict, with a name for each.")
        if item == "dantzig-wolfe":
            chosen |= {key: task for key, task in tasks.items() if key.startswith(item)}
        elif callable(item):
            chosen[str(name)] = task_of(item)
        elif isinstance(item, str) and item in tasks:
            chosen[str(name)] = tasks[item]
        else:
            raise unknown("formulation", item, [*tasks, "dantzig-wolfe"])
    return chosen


def _named_partitions(partitions: Any) -> dict[str, Options]:
    if not isinstance(partitions, Mapping):
        is_one = isinstance(partitions, str) or not isinstance(partitions, Iterable)
        listed = [partitions] if is_one else list(partitions)
        if listed and all(isinstance(item, Set) for item in listed):  # These are the parts of one.
            listed = [listed]
        partitions = {_partition_name(item, place): item for place, item in enumerate(listed)}
    return {
        str(name): Options(parts=int(item)) if isinstance(item, Integral) else Options(item)
        for name, item in partitions.items()
    }


def _partition_name(partition: object, place: int) -> str:
    if isinstance(partition, Integral):
        return f"metis into {partition}"
    return partition if isinstance(partition, str) else f"partition {place}"


def _timed(name: str, task: Task) -> Row:
    started = clock.now()
    try:
        found = task() | {"seconds": clock.now() - started}
    except InputError as error:
        found = {"note": str(error)}
    return dict.fromkeys(_COLUMNS) | {"formulation": name, "note": ""} | found


def _relaxed(time_limit: float | None, build: Callable[[], Model], cuts: Separators = None) -> Row:
    deadline = deadline_of(clock.now(), time_limit)
    if not isinstance(model := build(), Model):
        raise InputError(f"A formulation must return a Model, not {model!r:.80}.")
    relaxation = model.relax(cuts, time_limit=max(deadline - clock.now(), 0))
    note = f"{len(relaxation.cuts):,} cuts in {len(relaxation.bounds) - 1} rounds" if cuts else ""
    if parts := getattr(model, "parts", None):
        note = f"{len(parts):,} parts, {len(relaxation.iterations):,} rounds"
    return {
        "bound": relaxation.bound,
        "variables": model.n_variables,
        "constraints": model.n_constraints + len(relaxation.cuts),
        "nonzeros": model.n_nonzeros + sum(len(cut.coefficients) for cut in relaxation.cuts),
        "note": note if relaxation.converged else _CUT_SHORT,
    }


def _theta(graph: Graph, problem: str, time_limit: float | None) -> Row:
    if graph.n > _MOST_FOR_THETA and time_limit is None:
        return {
            "note": f"Left out on more than {_MOST_FOR_THETA:,} vertices, but for a time limit."
        }
    found = theta(graph, problem=problem, gap=_THETA_GAP, time_limit=time_limit)
    if not found.converged and time_limit is not None and found.seconds >= time_limit:
        return {"bound": found.bound, "note": _CUT_SHORT}
    return {"bound": found.bound, "note": f"{found.iterations:,} iterations"}


def _lagrangian(graph: Graph, problem: str, time_limit: float | None) -> Row:
    method = Lagrangian(CliqueCover(local_search=False))
    result = solve(
        graph,
        problem=problem,
        method=method,
        time_limit=time_limit,
        callback=lambda e: "round" in e.details,
    )
    first = next((event for event in result.trace if "round" in event.details), None)
    if first is None and result.status == "time-limit":
        return {"bound": result.bound, "note": _CUT_SHORT}
    if first is None and result.status != "optimal":
        raise KeyboardInterrupt
    count = first.details["open_subproblems"] if first else 0
    return {"bound": (first or result).bound, "note": f"{count:,} open subproblems"}
