"""`solve`, the one way in: convert, run a method, verify, convert back."""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from numbers import Integral
from typing import Any

from lagrange_mwis.core import clock
from lagrange_mwis.core.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.core.errors import InputError, require_integer, require_number
from lagrange_mwis.core.graph import WeightsLike
from lagrange_mwis.core.interrupts import interruptible
from lagrange_mwis.core.method import Method, as_method
from lagrange_mwis.core.problems import Problem
from lagrange_mwis.core.progress import progress_line
from lagrange_mwis.core.recorder import Recorder
from lagrange_mwis.core.result import Event, Result
from lagrange_mwis.core.run import Run


def solve(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    method: str | Method = "auto",
    time_limit: float | None = None,
    gap: float = 0.0,
    n_jobs: int = 1,
    seed: int = 0,
    include: Iterable[Hashable] = (),
    exclude: Iterable[Hashable] = (),
    initial: Iterable[Hashable] | None = None,
    callback: Callable[[Event], object] | None = None,
    progress: bool = False,
) -> Result:
    """Find a heaviest set of pairwise non-adjacent vertices, and prove that none is heavier.

    Parameters
    ----------
    graph
        A `Graph`, a NetworkX graph with any labels, or a SciPy or NumPy adjacency matrix.
    weights
        The name of a NetworkX vertex attribute, a mapping by label, an array in vertex order, or
        None for all ones. By default the graph's own weights, or all ones if it has none.
    problem
        "independent-set", "clique" (the heaviest) or "vertex-cover" (the lightest).
    method
        A name, for the method's defaults, or an object such as `Lagrangian(step=1)`.
    time_limit
        Seconds after which to return the best solution so far and a valid bound. Compiling
        kernels does not count.
    gap
        Stop once the bound is within this share of the solution's weight: 0.01 is one per cent.
    n_jobs
        The number of threads; -1 for one on each core.
    seed
        With one job, the same seed and no time limit, the answer and the node count repeat.
    include, exclude
        Vertices that the solution must hold, and must not.
    initial
        A known solution to start from.
    callback
        Called with each `Event` of the trace as it happens. Returning True stops the run.
    progress
        Show a live line on standard error.

    Raises
    ------
    InputError
        For a bad graph, weight or option.

    Examples
    --------
    >>> import networkx as nx
    >>> result = solve(nx.path_graph("abc"), weights={"a": 2, "b": 3, "c": 2})
    >>> sorted(result.vertices), result.weight, str(result.status)
    (['a', 'c'], 4, 'optimal')
    """
    started = clock.now()
    seconds = math.inf if time_limit is None else require_number("time_limit", time_limit)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function of one event, not {callback!r}.")
    solver = as_method(method)
    posed = Problem(as_graph(graph, weights), problem, include, exclude)

    with progress_line(progress) as show:
        recorder = Recorder(posed, started, callback, show)
        run = Run(
            posed.graph,
            deadline=started + seconds,
            n_jobs=_job_count(n_jobs),
            seed=require_integer("seed", seed),
            cutoff=partial(posed.cutoff, gap=require_number("gap", gap, most=1)),
            sink=recorder.record,
        )
        with interruptible(run.interrupt):
            if initial is not None:
                run.offer(posed.start_from(initial))
            if not run.proved:
                solver.run(posed.graph, run)
        return recorder.result(run, solver)


def _job_count(n_jobs: int) -> int:
    """Count as joblib does: -1 is every core, -2 all but one."""
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise InputError(f"n_jobs must be a positive integer, or -1 for all cores, not {n_jobs!r}.")
    if n_jobs > 0:
        return int(n_jobs)
    from joblib import cpu_count

    return max(int(cpu_count() + 1 + n_jobs), 1)
