"""The best-first tree that branch-and-cut and branch-and-price share. It branches on vertices."""

import heapq
import math
from abc import abstractmethod
from functools import partial
from typing import Any, ClassVar, NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph, neighbour_sums, neighbours_of
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array
from lagrange_mwis.linear.cuts.family import VIOLATION
from lagrange_mwis.linear.hooks import Branching, chosen_by
from lagrange_mwis.runs.locking import Shared, locked
from lagrange_mwis.runs.records import OpenNodes, packed, unpacked
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.searches import Search
from lagrange_mwis.runs.stages import NodeStore, keeps_record, stage_end
from lagrange_mwis.runs.steps import Steps

OUT, FREE, IN = -1, 0, 1

# Cutting at a node ends after so many rounds in a row that each closed less than this of its gap.
_ROOT_STALL, _NODE_STALL = (5, 0.01), (1, 0.1)
_LEAST_ATTEMPT = 0.05  # seconds on a node before it may be paused


class NodeBound(NamedTuple):
    """What bounding found out about a node."""

    bound: int
    preference: AnyArray  # It branches on the free vertex that has the most.
    warm_start: Any = None  # for the bounding of its children
    point: AnyArray | None = None  # for a caller's branching rule


class Node(NamedTuple):
    """Nodes compare by falling bound, and among equals the newest comes first."""

    negated_bound: int
    negated_serial: int
    fixed: AnyArray  # OUT, FREE or IN by vertex; the neighbours of one that is in are out
    warm_start: Any


_Node = Node  # as stored searches name it


class Stall:
    """Watches the rounds of cuts at one node."""

    def __init__(self, is_root: bool) -> None:
        self._patience, self._least_share = _ROOT_STALL if is_root else _NODE_STALL
        self._previous, self._slow_rounds = math.inf, 0

    def reached(self, value: float, threshold: int) -> bool:
        """Note a round's value, and say whether cutting should end."""
        slow = self._previous - value < self._least_share * (value - threshold)
        self._previous, self._slow_rounds = value, self._slow_rounds + 1 if slow else 0
        return self._slow_rounds >= self._patience


class BestFirst(Search, Shared):
    """The open nodes of a search on one graph."""

    _branching: Branching | None = None
    _name: ClassVar[str]  # in a record
    _unfinished: Node | None = None
    _is_cold = False  # whether it has restored nodes, and has yet to bound the root
    _spent_on_node = 0.0  # seconds, in attempts that were paused
    branchings = 0  # the nodes that have been split

    def __init__(self, graph: Graph, branching: Branching | None = None) -> None:
        self._graph, self._branching = graph, branching
        self._open: list[Node] = []
        self._serial = 0
        # What was pruned against these stays pruned, so a later run must know of them.
        self._best, self._pruned_up_to = np.empty(0, np.int64), -TOTAL_LIMIT
        self._push(int(graph.weights.clip(min=0).sum()), np.full(graph.n, FREE, np.int8), None)

    @abstractmethod
    def _bound_node(self, bound: int, fixed: AnyArray, warm_start: Any, run: Run) -> NodeBound:
        """Bound a node, offer sets, and fix in place any vertices that its bound decides."""

    @property
    @locked
    def bound(self) -> int:
        """A bound on the optimum, once any part that was split off is done too."""
        nodes = filter(None, (*self._open[:1], self._unfinished))
        return max([self._pruned_up_to, *(-node.negated_bound for node in nodes)])

    @property
    def _bound_elsewhere(self) -> int:
        """The same for all but the node in hand."""
        return max([self._pruned_up_to, *(-node.negated_bound for node in self._open[:1])])

    @locked
    def advance(self, run: Run, level: int = 0, until: float = math.inf) -> None:
        """Work on the node of highest bound for as long as that reaches the level."""
        store = NodeStore(run, self._name, self._graph)
        if self._serial == 1 and (nodes := store.restored(np.arange(self._graph.n))):
            self._restore(nodes, run)
        if self._unfinished:  # An exception has cut its processing short.
            self._recover(self._unfinished)
        self._offer(self._best, run)
        run.report(self.bound)
        while self._open and self.bound >= level and not run.stopped:
            self._process_next(run, until)
            self._best, self._pruned_up_to = run.best, max(self._pruned_up_to, run.threshold)
            self._unfinished = None
            run.report(self.bound, nodes=1)
            if clock.now() >= until:
                break
        if keeps_record(run):
            store.keep(partial(_gathered, self._open.copy(), self._graph.n))

    def steps(self, run: Run) -> Steps[None]:
        """Search in stages until no node is open, or the run stops."""
        while True:
            self.advance(run, -TOTAL_LIMIT, stage_end(run))
            if run.stopped:
                return
            yield SLICE

    def _recover(self, node: Node) -> None:
        self._push(-node.negated_bound, node.fixed, node.warm_start)
        self._unfinished = None

    def _restore(self, nodes: OpenNodes, run: Run) -> None:
        self._open, self._pruned_up_to, self._is_cold = [], run.threshold, True
        chosen, free = (unpacked(bits, self._graph.n) for bits in nodes[2:])
        for bound, is_in, is_free in zip(nodes.bounds.tolist(), chosen, free, strict=True):
            self._push(
                bound, np.where(is_in, IN, np.where(is_free, FREE, OUT)).astype(np.int8), None
            )
        self._serial += 1

    def _process_next(self, run: Run, until: float) -> None:
        """Process a node. One that is paused stays open, and gets at least as long again later."""
        started = clock.now()
        until = max(until, started + self._spent_on_node + _LEAST_ATTEMPT)
        with run.limits.pausing(lambda: clock.now() >= until):
            if self._is_cold:  # The root's cuts and columns serve every restored node.
                self._bound_node(self.bound, np.full(self._graph.n, FREE, np.int8), None, run)
                self._is_cold = run.stopped
            else:
                self._unfinished = self._open[0]
                self._process(heapq.heappop(self._open), run)
        now = clock.now()
        self._spent_on_node = self._spent_on_node + now - started if now >= until else 0

    def _offer(self, vertices: Int64Array, run: Run) -> None:
        run.offer(vertices)

    def _push(self, bound: int, fixed: AnyArray, warm_start: Any) -> None:
        self._serial += 1
        heapq.heappush(self._open, Node(-bound, -self._serial, fixed, warm_start))

    def _process(self, node: Node, run: Run) -> None:
        fixed = node.fixed.copy()
        self._branch(fixed, self._bound_node(-node.negated_bound, fixed, node.warm_start, run), run)

    def _branch(self, fixed: AnyArray, bounded: NodeBound, run: Run) -> None:
        bound, preference, warm_start, point = bounded
        if bound <= run.threshold:
            return
        if run.stopped:
            self._push(bound, fixed, warm_start)
        elif len(free := np.flatnonzero(fixed == FREE)):
            v, without = None, fixed.copy()
            if self._branching and point is not None:
                v = chosen_by(self._branching, self._graph, point, free)
            if v is None:
                v = int(free[preference[free].argmax()])
            without[v] = OUT
            self._include(fixed, v)
            self.branchings += 1
            self._push(bound, without, warm_start)
            self._push(bound, fixed, warm_start)
        else:
            self._offer(np.flatnonzero(fixed == IN), run)

    def _include(self, fixed: AnyArray, v: int) -> None:
        fixed[neighbours_of(self._graph, v)] = OUT
        fixed[v] = IN

    def _branching_scores(self, point: AnyArray) -> AnyArray:
        """Prefer the fractional vertex whose neighbours hold the most of the value."""
        near = neighbour_sums(self._graph, point * np.abs(self._graph.weights))
        fractional = np.minimum(point, 1 - point)
        fractional[fractional <= VIOLATION] = 0
        return np.asarray(near * fractional + VIOLATION * (fractional + point))


def _gathered(nodes: list[Node], n: int) -> OpenNodes:
    """List the nodes with the newest last."""
    nodes = sorted(nodes, key=lambda node: -node.negated_serial)
    fixed = np.array([node.fixed for node in nodes], np.int8).reshape(-1, n)
    bounds = np.array([-node.negated_bound for node in nodes], np.int64)
    return OpenNodes(np.arange(n), bounds, packed(fixed == IN), packed(fixed == FREE))


def just_above(threshold: int) -> float:
    """Return a float that is at most threshold + 1, even where floats are sparser than integers."""
    value = float(threshold + 1)
    return value if value <= threshold + 1 else math.nextafter(value, -math.inf)
