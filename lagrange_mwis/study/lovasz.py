"""`theta`: Lovász's bound for a caller's graph."""

from dataclasses import dataclass
from typing import Any

from lagrange_mwis.driver.interrupts import interruptible
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.errors import checked_keywords, require_flag, require_number
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import WeightsLike
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.parallel.threads import job_count
from lagrange_mwis.relaxations.theta import ThetaProgram
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.steps import finish


@dataclass(frozen=True)
class Theta:
    """What `theta` returns.

    Attributes
    ----------
    bound
        A bound on the optimum: from above, or from below for a vertex cover. It is always valid.
    converged
        Whether the bound seems to be within `gap` of Lovász's number.
    iterations, seconds
        The iterations of the semidefinite solver, and the time taken.
    """

    bound: float
    converged: bool
    iterations: int
    seconds: float


@checked_keywords
def theta(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    schrijver: bool = False,
    time_limit: float | None = None,
    gap: float = 1e-5,
    n_jobs: int = 1,
) -> Theta:
    """Bound the optimum by Lovász's number, the value of a semidefinite relaxation.

    It is at least as tight as the relaxation on all cliques, and equals the optimum on a perfect
    graph. The bound is valid whenever the run stops, be it by the time limit or by Ctrl-C. Each
    iteration takes time cubic in the number of vertices, so this is for up to a few thousand.

    Parameters
    ----------
    graph, weights, problem
        As for `solve`.
    schrijver
        Also require the matrix to be nonnegative, which can only tighten the bound.
    time_limit
        Seconds after which no further iteration begins.
    gap
        Stop once the bound seems to be within this share of the relaxation's value.
    n_jobs
        The most threads for LAPACK; -1 for all.

    References
    ----------
    L. Lovász, On the Shannon capacity of a graph (1979). A. Schrijver, A comparison of the Delsarte
    and Lovász bounds (1979).

    Examples
    --------
    >>> import networkx as nx
    >>> round(theta(nx.cycle_graph(5)).bound ** 2, 3)
    5.0
    """
    started = clock.now()
    deadline, jobs = deadline_of(started, time_limit), job_count(n_jobs)
    require_flag("schrijver", schrijver)
    require_number("gap", gap, most=1)
    posed = Problem(as_graph(graph, weights), problem)
    if not posed.free_graph.n:
        return Theta(posed.outer_bound(0), True, 0, clock.now() - started)
    program, limits = ThetaProgram(posed.graph, schrijver, jobs), Limits(deadline)
    with interruptible(limits.interrupt):
        finish(program.steps(gap), limits)
    bound = posed.outer_bound(program.bound)
    return Theta(bound, program.error <= gap, program.iterations, clock.now() - started)
