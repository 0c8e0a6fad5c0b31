"""The one way to run a part of a problem: what travels between its run and its parent's.

A run's bound never falls below its threshold, so it holds for all of that run's sets whatever was
skipped. That is why it can travel up, however the threshold came down.
"""

from collections.abc import Callable
from typing import Any

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.run import Run, Sink, ignore
from lagrange_mwis.runs.standing import NO_SET, News

Lift = Callable[[Int64Array], Int64Array]


def unchanged(vertices: Int64Array) -> Int64Array:
    """Lift the set of a subproblem on the parent's own graph."""
    return vertices


def subrun(
    run: Run,
    graph: Graph,
    lift: Lift = unchanged,
    offset: int = 0,
    floor: int = NO_SET,
    *,
    slack: int = 0,
    is_branch: bool = False,
    counts_nodes: bool = True,
    constraints: SideConstraints | None = None,
    receiver: Callable[[News], None] | None = None,
) -> Run:
    """Make the run of a subproblem. It stops with its parent, and skips what the parent may skip.

    Its sets, bounds, nodes, tolerance and details travel up as soon as they are known.

    Parameters
    ----------
    lift, offset
        `lift` turns each set of the graph into one of the parent's that is heavier by the offset or
        more. The parent's optimum is at most the subproblem's, plus the offset and the slack.
    floor
        Only heavier sets of the graph are looked for.
    slack
        What the rest of the parent's graph may yet gain, if that is not solved.
    is_branch
        The subproblem holds only some of the parent's sets, so no bound travels either way.
    counts_nodes
        Whether its nodes count as the parent's.
    constraints
        The parent's side constraints, restated on the graph.
    receiver
        It gets the news in the parent's place, to `deliver` them later or to add them to others.
    """

    def cutoff(weight: int) -> int:
        return max(weight, max(run.cutoff(weight + offset), run.threshold) - offset - slack)

    def pass_up(inner: Run, details: dict[str, Any]) -> None:
        news = inner.standing.news()
        news = news._replace(
            bound=None if is_branch else news.bound, nodes=news.nodes if counts_nodes else 0
        )
        if receiver:
            receiver(news)
        else:
            deliver(news, run, lift, offset, slack, details)
        if run.proved:
            inner.limits.cancel()

    inner = beside(run, graph, cutoff, pass_up)
    if constraints:
        inner.standing.constrain(constraints)
    inner.standing.raise_floor(max(floor, run.threshold - offset - slack))
    if is_branch or receiver:
        inner.report()
        return inner
    if not slack:  # Otherwise the rest of the graph could use up the same allowance.
        inner.standing.allowance = run.standing.allowance
    inner.standing.raise_tolerance(run.tolerance)
    inner.report(run.bound - offset)
    return inner


def deliver(
    news: News,
    run: Run,
    lift: Lift = unchanged,
    offset: int = 0,
    slack: int = 0,
    details: dict[str, Any] | None = None,
) -> None:
    """Tell a run the news of its subproblem. The tolerance goes first, as the bound rests on it."""
    run.standing.raise_tolerance(news.tolerance)
    if news.best is not None and news.weight + offset > run.best_weight:
        run.offer(lift(news.best))
    bound = None if news.bound is None else news.bound + offset + slack
    run.report(bound, news.nodes, **details or {})


def catch_up(run: Run, best: Int64Array, threshold: int, bound: int | None = None) -> None:
    """Tell a run, between its turns, what its parent on the same graph has learnt."""
    run.standing.raise_floor(threshold)
    run.offer(best)
    run.report(bound)


def beside(run: Run, graph: Graph, cutoff: Callable[[int], int] = int, sink: Sink = ignore) -> Run:
    """Make the run of an unrelated graph, with `run`'s limits, jobs, seed and `stats`."""
    other = run_under(run.limits, graph, cutoff=cutoff, sink=sink, n_jobs=run.n_jobs, seed=run.seed)
    other.stats, other.standing.is_region = run.stats, run.standing.is_region
    return other


def run_under(limits: Limits, graph: Graph, floor: int = NO_SET, **options: Any) -> Run:
    """Make a run that has no parent at hand, as on a worker. The options are those of `Run`."""
    run = Run(graph, interrupt=limits.interrupt, **options)
    run.limits = limits.narrowed()
    run.standing.raise_floor(floor)
    return run
