"""`solve`, the one way in: convert, run a method, verify, convert back."""

import warnings
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from lagrange_mwis.constraints.inequalities import Constraint, as_inequalities
from lagrange_mwis.constraints.sides import helpful_vertices, sides_of
from lagrange_mwis.driver.resuming import Resuming
from lagrange_mwis.driver.solving import run_method
from lagrange_mwis.errors import InputError, checked_keywords, require_function
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import WeightsLike, numbers_by_label
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.method import Method, as_method
from lagrange_mwis.runs.result import Event, Result
from lagrange_mwis.storage import PathLike


@checked_keywords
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
    constraints: Iterable[Constraint] | Constraint = (),
    initial: Iterable[Hashable] | Result | None = None,
    repair: bool = False,
    callback: Callable[[Event], object] | None = None,
    checkpoint: Callable[[Result], object] | None = None,
    progress: bool = False,
    state: PathLike | None = None,
    state_every: float = 60,
    certificate: PathLike | None = None,
) -> Result:
    """Find a heaviest set of pairwise non-adjacent vertices, and prove that none is heavier.

    Parameters
    ----------
    graph
        A `Graph`, a NetworkX graph with any labels, an adjacency dict, or a SciPy or NumPy
        adjacency matrix.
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
        The most workers to use; -1 for all. They are threads, unless `joblib.parallel_config`
        names another back end.
    seed
        With one job, the same seed and no time limit, the answer and the node count repeat.
    include, exclude
        Vertices that the solution must hold, and must not.
    constraints
        Side constraints on the solution, each a `Constraint`. They are kept exactly.
    initial
        A known solution to start from, as labels or as a `Result`.
    repair
        Make a solution out of an `initial` that is none, instead of refusing it.
    callback
        Called with each `Event` of the trace as it happens. Returning True stops the run.
    checkpoint
        Called with a `Result` when the incumbent has improved, at most five times a second, so
        that a long run can save it.
    progress
        Show a live line on standard error.
    state
        A file in which to save the run when it stops. If the file exists, the run resumes from it.
    state_every
        The seconds between two savings of the state, which guard against a crash or a kill.
    certificate
        A file in which to write a proof of the result, in the format VIPR 1.0. It is gzipped if
        its name ends in ".gz". The run then uses one job, and only reasoning that it can write.

    Raises
    ------
    InputError
        For a bad graph, weight or option, and if no solution meets the constraints.
    TimeoutError
        If the time runs out before any solution is known to meet them.

    Examples
    --------
    >>> import networkx as nx
    >>> result = solve(nx.path_graph("abc"), weights={"a": 2, "b": 3, "c": 2})
    >>> sorted(result.vertices), result.weight, str(result.status)
    (['a', 'c'], 4, 'optimal')
    """
    started = clock.now()
    solver = as_method(method)
    source, lazy = as_graph(graph, weights), solver.lazy_constraints
    origin = source.source
    if origin and origin.problem not in (None, problem):
        warnings.warn(f"The file is a model for problem={origin.problem!r}.", stacklevel=3)
    require_function("checkpoint", checkpoint, "one argument")
    sourced = partial(replace, source=origin)
    is_plain = isinstance(constraints, tuple | list) and not constraints
    given = (
        [] if is_plain else as_inequalities(numbers_by_label(source), constraints, "constraints")
    )
    run = partial(
        run_method,
        started=started,
        time_limit=time_limit,
        gap=gap,
        n_jobs=n_jobs,
        seed=seed,
        initial=initial,
        repair=repair,
        callback=callback,
        checkpoint=checkpoint and (lambda result: checkpoint(sourced(result))),
        progress=progress,
    )
    if certificate is not None:
        from lagrange_mwis.certificates.certifying import certify, exact_problem, refuse

        refuse({"side constraints": given, "lazy constraints": lazy, "a state": state is not None})
        exact = exact_problem(source, problem, include, exclude)
        return sourced(certify(exact, solver, certificate, run))
    if given or lazy:
        keep = helpful_vertices(source.n, problem, given) | bool(lazy)
        posed = Problem(source, problem, include, exclude, keep)
        sides = sides_of(posed, given, lazy)
    else:
        posed, sides = Problem(source, problem, include, exclude, optimum_only=True), None
    if state is not None and lazy:
        raise InputError(
            "A state cannot be kept with lazy constraints, as a file cannot hold them."
        )
    resuming = None if state is None else Resuming(state, state_every, posed, given)
    return sourced(run(posed, solver, sides=sides, resuming=resuming))
