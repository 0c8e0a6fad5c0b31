"""The exact pricing of all parts, and the Lagrangian bound that it gives."""

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.decomposition.dantzig_wolfe.partition import Partition
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array
from lagrange_mwis.linear.exact import ExactDual
from lagrange_mwis.linear.pool import Relaxed
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.tree import FREE, IN
from lagrange_mwis.parallel.broadcast import broadcast
from lagrange_mwis.parallel.threads import Dispatch, shares_memory, workers
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.prepared import UNFINISHED, Compiled, Prepared, Priced, Terms, price
from lagrange_mwis.runs.run import Run

_UNIT_BITS = 48  # Relaxed weights are rounded up to integers whose total has this many bits.
_EXACT_BITS = 61
_TIE = 2**8  # units; a set that passes a known one by less is not looked for
_WORTH_SHARING = 0.03  # seconds of one round; handing it to processes takes about a third of that
_CALL_WORK, _NODE_WORK = 30_000, 2000
_MAX_PROBED = 4096  # vertices

_Task = tuple[int, tuple[Int64Array, int]]  # a part, with its weights and its floor
_Outcome = tuple[int, float, Priced]  # a part, with its seconds


class Pricing(NamedTuple):
    """The optimum of each part under one relaxation, at one node."""

    relaxed: Relaxed
    bound: float  # the Lagrangian bound
    chosen: BoolArray  # the best set of each part, if it beat the known one
    units: Int64Array  # the relaxed weights of the free vertices, rounded up
    unit: float
    values: Int64Array  # by part: a bound, in units


@dataclass(frozen=True)
class _Parts:
    """The parts' graphs with their method. A worker process prepares them for itself."""

    graphs: list[Graph]
    method: Method

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parts, (self.graphs, self.method)

    @cached_property
    def prepared(self) -> list[Prepared]:
        return [self.method.prepare(graph) for graph in self.graphs]


class Pricers:
    """One exact method, prepared for each part."""

    def __init__(self, partition: Partition, method: Method, run: Run) -> None:
        self._partition, self._run = partition, run
        self._parts = _Parts(list(map(partition.pieces.graph, range(partition.count))), method)
        self.compiled = all(isinstance(pricer, Compiled) for pricer in self._parts.prepared)
        self.can_probe = self.compiled and partition.graph.n <= _MAX_PROBED
        self._fetch: Callable[[], _Parts] = lambda: self._parts
        self._parallel: Dispatch | None = None
        self._shares_memory = True
        self._seconds = np.zeros(partition.count)  # that each part took in the last round
        self.rounds = self.shared_rounds = 0
        self.work = 0  # in about nanoseconds

    @contextmanager
    def workers(self, at_once: bool = False) -> Iterator[None]:
        """Keep the run's workers at hand. They are used after a slow round, or `at_once`."""
        self._seconds[:] = _WORTH_SHARING * at_once
        with ExitStack() as stack:
            if (n_jobs := self._run.n_jobs) > 1:
                if not shares_memory(n_jobs):
                    self._fetch = stack.enter_context(broadcast(self._parts, self._run))
                    self._shares_memory = False
                self._parallel = stack.enter_context(workers(self._run))
            yield

    def price(self, relaxed: Relaxed, fixed: AnyArray, known: AnyArray) -> Pricing:
        """Solve each part for its free vertices. `known` has the weight of a set in each."""
        weights = relaxed.weights.clip(min=0) * (fixed == FREE)
        unit = math.ldexp(1, max(math.frexp(weights.sum())[1] - _UNIT_BITS, -1074))
        units = np.ceil(weights / unit).astype(np.int64)
        members, floors = self._partition.members, (known / unit).astype(np.int64) + _TIE
        answers = self._solve([units[part] for part in members], floors.tolist())
        chosen = np.zeros(len(units), np.bool_)
        for part, answer in zip(members, answers, strict=True):
            chosen[part[answer.vertices]] = True
        values = np.array([answer.bound + answer.tolerance for answer in answers])
        bound = relaxed.bound(np.append(relaxed.weights[fixed == IN], values.sum() * unit))
        return Pricing(relaxed, bound, chosen, units, unit, values)

    def exact_bound(self, rows: Rows, duals: AnyArray, fixed: AnyArray) -> int:
        """Compute the Lagrangian bound in integers, for rows without a negative coefficient."""
        weights = self._partition.graph.weights
        shift = max(_EXACT_BITS - int(np.abs(weights).sum()).bit_length(), 0)
        dual, members = ExactDual(rows, weights, duals, shift), self._partition.members
        units = (dual.reduced.clip(min=0) * (fixed == FREE)).astype(np.int64)
        answers = self._solve([units[part] for part in members], [0] * len(members))
        total = sum(answer.bound + answer.tolerance for answer in answers)
        return int(dual.constant + dual.reduced[fixed == IN].sum() + total) >> shift

    def probe(self, pricing: Pricing, fixed: AnyArray) -> AnyArray:
        """Bound, for each vertex that is free, the sets that hold it. The multipliers stay."""
        free = np.flatnonzero(fixed == FREE)
        units, totals = pricing.units * (fixed == FREE), np.zeros(len(free), np.int64)
        parts = self._partition.members, self._parts.prepared, self._apart, pricing.values
        for part, prepared, apart, most in zip(*parts, strict=True):
            assert isinstance(prepared, Compiled)
            kept = apart[free]
            values = kept @ (units * pricing.chosen)[part] + _TIE
            nodes = prepared.solve_each(units[part], kept, values)
            self.work += _CALL_WORK + _NODE_WORK * nodes + 4 * kept.size
            totals += np.where(values == UNFINISHED, most, values)
        relaxed = pricing.relaxed
        # The second margin covers the two roundings here.
        base = relaxed.bound(np.append(relaxed.weights[fixed == IN], relaxed.margin))
        return np.asarray(base + relaxed.weights[free] + totals * pricing.unit)

    @cached_property
    def _apart(self) -> list[BoolArray]:
        """For each part: which of its vertices each vertex of the graph can be chosen with."""
        graph = self._partition.graph
        apart = ~np.eye(graph.n, dtype=np.bool_)
        apart[np.arange(graph.n).repeat(graph.degrees()), graph.indices] = False
        return [np.ascontiguousarray(apart[:, part]) for part in self._partition.members]

    def _solve(self, weights: list[Int64Array], floors: list[int]) -> list[Priced]:
        run, self.rounds = self._run, self.rounds + 1
        terms = Terms(run.limits, run.seed)
        tasks = list(enumerate(zip(weights, floors, strict=True)))
        if self._parallel is None or not run.seconds_left or self._seconds.sum() < _WORTH_SHARING:
            done = _price(lambda: self._parts, tasks, terms)
        else:
            self.shared_rounds += 1
            tasks.sort(key=lambda task: -self._seconds[task[0]])  # The slowest should start first.
            done = list(
                chain.from_iterable(filter(None, self._parallel(self._calls(tasks, terms))))
            )
            answered = {part for part, *_ in done}  # The others get a bound that takes no time.
            left = [task for task in tasks if task[0] not in answered]
            done += _price(lambda: self._parts, left, Terms(Limits.after(0)))
        _, self._seconds[:], answers = zip(*sorted(done), strict=True)
        self.work += sum(_CALL_WORK + _NODE_WORK * answer.nodes for answer in answers)
        return list(answers)

    def _calls(self, tasks: list[_Task], terms: Terms) -> Iterator[Callable[[], list[_Outcome]]]:
        """Deal the parts to processes. On threads, one that is too slow for one gets them all."""
        jobs = self._run.n_jobs
        if not self._shares_memory:
            for k in range(count := min(jobs, len(tasks))):
                yield partial(_price, self._fetch, tasks[k::count], terms)
            return
        for task in tasks:
            is_slow = self._seconds[task[0]] > max(self._seconds.sum() / jobs, _WORTH_SHARING)
            task_terms = terms._replace(n_jobs=jobs if is_slow else 1)
            yield partial(_price, self._fetch, [task], task_terms)


def _price(fetch: Callable[[], _Parts], tasks: list[_Task], terms: Terms) -> list[_Outcome]:
    """Solve these parts in turn."""
    parts, outcomes = fetch(), []
    prepared = parts.prepared
    for part, (weights, floor) in tasks:
        started = clock.now()
        answer = price(prepared[part], parts.graphs[part], weights, floor, terms)
        outcomes.append((part, clock.now() - started, answer))
    return outcomes
