"""Parallel work in batches, for workers that may share no memory.

Each batch divides the open tasks among the workers, who return what is left when the time is
up. The tasks stay with the caller until then, so a worker that dies loses none.
"""

import pickle
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.parallel.broadcast import broadcast, pack
from lagrange_mwis.parallel.threads import Dispatch, shares_memory, workers
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.standing import News
from lagrange_mwis.runs.subruns import deliver, run_under

_BATCH = 0.3  # seconds
_SHORT_BATCH = 0.03  # while there are too few tasks to keep all workers busy
_NO_NEWS = News(None, 0, None, 0, 0)


class Task(Protocol):
    """A part of the search space."""

    @property
    def bound(self) -> int:
        """The most that a set in it can weigh."""

    @property
    def owner(self) -> int:
        """The subproblem that it belongs to."""


AnyTask = TypeVar("AnyTask", bound=Task)


class Job(Protocol[AnyTask]):
    """What all tasks have in common, and how to work on them. It is sent to each worker once."""

    @property
    def graph(self) -> Graph:
        """The graph whose sets are offered."""

    def work(self, tasks: list[AnyTask], level: int, run: Run, seconds: float) -> list[AnyTask]:
        """Bring the tasks below the level, last first, for about so long. Returns what is left."""


class _Terms(NamedTuple):
    level: int
    threshold: int
    seconds: float  # for this batch
    limits: Limits  # of the run
    seed: int


class _Outcome(NamedTuple):
    tasks: list[Any]
    news: News


class Batches(Generic[AnyTask]):
    """Runs a job's tasks on joblib's active back end.

    With `short_ones_here`, each later `advance` begins with a short batch in this process, since
    most are over before a worker could be reached. The job must end its batches on time.
    """

    def __init__(
        self,
        job: Job[AnyTask],
        run: Run,
        between: Callable[[int], None],
        short_ones_here: bool = False,
    ) -> None:
        self._job, self._run, self._between = job, run, between
        self._short_ones_here = short_ones_here
        self._parallel: Dispatch | None = None
        self._fetch: Callable[[], Job[AnyTask]] | None = None
        self.work = self.nodes = 0  # Work is in nanoseconds.

    @contextmanager
    def workers(self) -> Iterator[None]:
        """Keep the workers at hand for calls of `advance`."""
        with ExitStack() as stack:
            if (n_jobs := self._run.n_jobs) > 1:
                if not shares_memory(n_jobs):
                    self._fetch = stack.enter_context(broadcast(self._job, self._run))
                self._parallel = stack.enter_context(workers(self._run))
            yield

    def advance(
        self, tasks: list[AnyTask], level: int = 0, bound_elsewhere: int = 0
    ) -> list[AnyTask]:
        """Work until the run stops or every bound is below the level, and return what is left.

        `bound_elsewhere` must cover every set that is outside the given tasks.
        """
        run, here = self._run, self._short_ones_here and self.work > 0
        while True:
            tasks = [task for task in tasks if task.bound > run.threshold]
            run.report(max([bound_elsewhere, *(task.bound for task in tasks)]))
            due = [task for task in tasks if task.bound >= level]
            if not due or run.stopped:
                return tasks
            tasks = [task for task in tasks if task.bound < level]
            tasks += self._run_batch(due, level, here)
            here = False
            self._between(self.work)

    def _run_batch(self, tasks: list[AnyTask], level: int, here: bool) -> list[AnyTask]:
        run, started = self._run, clock.now()
        seconds = _SHORT_BATCH if here or len(tasks) < 2 * (run.n_jobs - 1) else _BATCH
        terms = _Terms(level, run.threshold, seconds, run.limits, run.seed)
        shares = [tasks[k :: run.n_jobs] for k in range(min(run.n_jobs, len(tasks)))]
        outcomes = [_work(self._job, tasks, terms)] if here else self._dispatch(shares, terms)
        for outcome in outcomes:
            deliver(outcome.news, run)
            self.nodes += outcome.news.nodes
        self.work += int(1e9 * (clock.now() - started))
        # Interleaving restores about the order that the tasks had.
        ranked = [(place, task) for o in outcomes for place, task in enumerate(o.tasks)]
        return [task for _, task in sorted(ranked, key=lambda pair: pair[0])]

    def _dispatch(self, shares: list[list[AnyTask]], terms: _Terms) -> list[_Outcome]:
        if self._parallel is None:
            return [_work(self._job, shares[0], terms)]
        if self._fetch is None:
            calls = [partial(_work, self._job, share, terms) for share in shares]
            return self._parallel(calls)
        # As bytes, tasks pass through Dask without being searched for futures or scattered.
        calls = [partial(_work_remotely, self._fetch, pack((share, terms))) for share in shares]
        outcomes = zip(self._parallel(calls), shares, strict=True)
        return [outcome or _Outcome(share, _NO_NEWS) for outcome, share in outcomes]


def _work_remotely(fetch: Callable[[], Job[AnyTask]], packed: bytes) -> _Outcome:
    tasks, terms = pickle.loads(packed)
    return _work(fetch(), tasks, terms)


def _work(job: Job[AnyTask], tasks: list[AnyTask], terms: _Terms) -> _Outcome:
    run = run_under(terms.limits, job.graph, terms.threshold, seed=terms.seed)
    left = job.work(tasks, terms.level, run, terms.seconds)
    left = [task for task in left if task.bound > run.threshold]
    return _Outcome(left, run.standing.news()._replace(bound=None))  # Its tasks hold the bounds.
