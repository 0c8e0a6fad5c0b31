"""The turns of several computations on threads, with all choices made by the calling thread."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import ContextVar
from functools import partial
from queue import SimpleQueue
from typing import Generic, NamedTuple, Self, TypeVar

from lagrange_mwis.kernels import clock
from lagrange_mwis.parallel.pool import ThreadPool
from lagrange_mwis.parallel.threads import raise_any, shares_memory
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps

Owner = TypeVar("Owner")

_LEAST_TURN = SLICE // 2  # the work that repays handing a turn to another thread
_HEAD_START = 2 * SLICE
_granted: ContextVar[int] = ContextVar("granted")  # the jobs of the turn in hand


class Turn(NamedTuple):
    """What a computation did."""

    work: int
    ended: bool


def jobs_at_hand(run: Run) -> int:
    """Count the run's jobs, but no more than the turn that it is part of was given."""
    return min(run.n_jobs, _granted.get(run.n_jobs))


class Dispatcher(Generic[Owner]):
    """Hands out a run's jobs. No turn outlives its `with` block."""

    def __init__(self, run: Run) -> None:
        self._run, self._threads = run, ThreadPool(run.n_jobs)
        self._done: SimpleQueue[tuple[Owner, Turn | BaseException]] = SimpleQueue()
        self._futures: list[Future[None]] = []
        self.running: dict[Owner, int] = {}  # with the jobs of each

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, _traceback: object) -> None:
        outcomes: list[object] = [error]
        while self._futures:
            try:
                wait([self._futures[-1]])
                self._futures.pop()
            except KeyboardInterrupt as interrupt:  # Steps that are running cannot be closed.
                outcomes.append(interrupt)
        self._threads.shutdown()
        raise_any(outcomes + [self._done.get()[1] for _ in range(self._done.qsize())])

    @property
    def free(self) -> int:
        """The jobs that no turn has."""
        return max(jobs_at_hand(self._run) - sum(self.running.values()), 0)

    def start(self, owner: Owner, steps: Steps[None], jobs: int, here: bool = False) -> None:
        """Begin a turn. With `here`, or with all the jobs, it is one step on the calling thread."""
        self.running[owner] = jobs
        if here or jobs == jobs_at_hand(self._run):
            self._take_turn(owner, steps, jobs, 0)
        else:
            turn = partial(self._take_turn, owner, steps, jobs, _LEAST_TURN)
            self._futures = [future for future in self._futures if not future.done()]
            self._futures.append(self._threads.submit(clock.shared_context().run, turn))

    def wait(self) -> tuple[Owner, Turn]:
        """Return the next turn that is over, or raise its exception."""
        owner, outcome = self._done.get()
        del self.running[owner]
        if isinstance(outcome, BaseException):
            raise outcome
        return owner, outcome

    def _take_turn(self, owner: Owner, steps: Steps[None], jobs: int, least: int) -> None:
        token, total = _granted.set(jobs), 0
        try:
            while (work := next(steps, None)) is not None:
                if (total := total + work) >= least or self._run.stopped:
                    break
            self._done.put((owner, Turn(total, ended=work is None)))
        except BaseException as error:
            self._done.put((owner, error))
        finally:
            _granted.reset(token)


def with_head_start(
    first: Steps[None], later: Steps[None], run: Run, due: Callable[[int], float]
) -> Steps[None]:
    """Take all of the first steps, and begin on the later ones if that lasts.

    Those get any spare threads, or else the work that is `due` for that of the first so far.
    """
    total = later_total = 0
    for work in first:
        yield work
        while later_total < due(total + work) and (step := next(later, None)) is not None:
            later_total += step
            yield step
        jobs, total = jobs_at_hand(run), total + work
        if total > _HEAD_START and jobs > 1 and shares_memory(jobs):
            break
    else:
        return
    with Dispatcher[Steps[None]](run) as dispatcher:
        idle = [first, later]
        while True:
            while idle and dispatcher.free:
                steps = idle.pop(0)
                jobs = 1 if steps is first else max(jobs_at_hand(run) - 1, 1)
                dispatcher.start(steps, steps, jobs)
            steps, turn = dispatcher.wait()
            yield turn.work
            if turn.ended and steps is first:
                return
            if not turn.ended:
                idle.insert(0 if steps is first else len(idle), steps)
