"""`theta`: Lovász's bound for a caller's graph."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lagrange_mwis.driver.interrupts import interruptible
from lagrange_mwis.driver.solving import deadline_of
from lagrange_mwis.errors import checked_keywords, require_flag, require_number
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.cuts.family import Cut, as_cuts
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.separation import Separator, Separators, as_separators, separate
from lagrange_mwis.parallel.threads import job_count
from lagrange_mwis.relaxations.lifted_theta import LiftedProgram
from lagrange_mwis.relaxations.theta import ThetaProgram
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.steps import Steps, finish

_ROUGH = 1e-3  # the gap to which the program is solved while cuts are found
_NOISE = 10  # A cut counts if it is violated by so many times the gap.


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
    point
        The value of each vertex, from 0 to 1, by label.
    cuts
        The cuts that were added.
    """

    bound: float
    converged: bool
    iterations: int
    seconds: float
    point: dict[Any, float] | None = field(default=None, repr=False, compare=False)
    cuts: tuple[Cut, ...] = field(default=(), repr=False, compare=False)
    # The vertices of positive weight, the matrix on those, and whether a cover is wanted.
    _moments: tuple[Int64Array, AnyArray, bool] | None = field(
        default=None, repr=False, compare=False
    )

    @property
    def matrix(self) -> AnyArray | None:
        """The semidefinite matrix that stands for x xᵀ, in the order of `point`, its diagonal."""
        if self.point is None or self._moments is None:  # It is from an older pickle.
            return None
        (free, moments, is_cover), matrix = self._moments, np.zeros((len(self.point),) * 2)
        matrix[np.ix_(free, free)] = moments
        return (
            1 - np.add.outer(matrix.diagonal(), matrix.diagonal()) + matrix if is_cover else matrix
        )


@checked_keywords
def theta(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    schrijver: bool = False,
    cuts: Separators = None,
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
    cuts
        Separators, as for `Model.relax`. They see only the vertices of positive weight, and for a
        vertex cover the set that it leaves out.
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
    >>> round(theta(nx.cycle_graph(5), cuts="odd-cycle").bound, 3)
    2.0
    """
    started = clock.now()
    deadline, jobs = deadline_of(started, time_limit), job_count(n_jobs)
    require_flag("schrijver", schrijver)
    require_number("gap", gap, most=1)
    posed, separators = Problem(as_graph(graph, weights), problem), as_separators(cuts)
    bound, converged, iterations, moments, added = 0.0, True, 0, np.empty((0, 0)), list[Cut]()
    if posed.free_graph.n:
        program, limits = ThetaProgram(posed.graph, schrijver, jobs), Limits(deadline)
        last: ThetaProgram | LiftedProgram = program
        is_done = not separators
        with interruptible(limits.interrupt):
            finish(program.steps(gap), limits)
            if separators and not limits.stopped:
                lifted = LiftedProgram(posed.graph, schrijver, jobs, program.moments())
                is_done = bool(
                    finish(_cutting(lifted, posed.graph, separators, gap, added), limits)
                )
                last = lifted if lifted.iterations else program
        bound, converged = min(program.bound, last.bound), is_done and last.error <= gap
        iterations = 0 if last is program else last.iterations
        iterations, moments = iterations + program.iterations, last.moments()
    values, is_cover = np.zeros(posed.source.n), problem == "vertex-cover"
    values[posed.free] = moments.diagonal().clip(0, 1)
    point = dict(
        zip(posed.source.labels, (1 - values if is_cover else values).tolist(), strict=True)
    )
    facts = posed.outer_bound(bound), converged, iterations, clock.now() - started
    return Theta(*facts, point, tuple(added), (posed.free, moments, is_cover))


def _cutting(
    program: LiftedProgram,
    graph: Graph,
    separators: tuple[Separator, ...],
    gap: float,
    added: list[Cut],
) -> Steps[bool]:
    """Add cuts and solve again, at first roughly. Says whether no violated cut is left."""
    for level in (max(gap, _ROUGH), gap):
        while True:
            if added:
                yield from program.steps(level)
                if program.error > level:
                    return False
            rows = _violated(separators, graph, program.moments().diagonal(), _NOISE * level)
            if not rows.size:
                break
            added += as_cuts(graph, rows)
            program.add_cuts(rows.matrix.toarray(), rows.upper)
    return True


def _violated(
    separators: tuple[Separator, ...], graph: Graph, point: AnyArray, least: float
) -> Rows:
    """Return the cuts of the first separator that finds any beyond the point's own error."""
    for separator in separators:
        rows = separate((separator,), graph, point.clip(0, 1))
        room = least * np.sqrt((rows.matrix**2).sum(axis=1))
        if len(clear := np.flatnonzero(rows.matrix @ point - rows.upper > room)):
            return rows.select(clear)
    return Rows.none(graph.n)
