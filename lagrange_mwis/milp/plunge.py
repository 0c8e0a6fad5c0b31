"""A depth-first search below one node, on the small program of its free vertices.

It branches by pseudo-costs, and tries both branches for some pivots where it has none yet
(Achterberg, Koch and Martin, 2005). When its work is spent, it hands back the nodes that are open.
"""

import math
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.linear.dense_simplex import (
    DenseSimplex,
    fix,
    new_simplex,
    optimise,
    safe_bound,
    settle,
    store,
    value,
)
from lagrange_mwis.linear.pool import EPSILON
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.tree import FREE, IN, OUT, just_above
from lagrange_mwis.parallel.blas import blas_threads
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

_WHOLE = 1e-6  # A value so near to 0 or 1 is not branched on.
_STACK = 2**23  # words, for the bases of the open nodes
_BATCH, _MOST_BATCHES = 50, 1000  # of pivots; a node that needs more is cycling
_TRIAL_PIVOTS, _LOOK_AHEAD = 20, 3  # It takes the best vertex once so many in a row were worse.
_MARGIN = 0.2  # Pivots go on so far below the cutoff, since their value is only an estimate.
_SEARCHING, _CLOSED, _STUCK = 0, 1, 2


class Task(NamedTuple):
    """A graph with a solved program, and how to search it."""

    graph: Graph
    rows: Rows
    fixed: AnyArray  # OUT, FREE or IN by vertex
    is_basic: BoolArray
    point: AnyArray
    # By branch and vertex: the summed falls of the bound for each unit moved, and their number.
    history: AnyArray
    bound: int
    threshold: int  # Only a heavier set is of interest.
    resolution: int  # A node with no wider a gap needs finer bounds, and ends the plunge.
    work: int


class Outcome(NamedTuple):
    """What a plunge has found. Any heavier set than the threshold and `best` is in an open node."""

    best: Int64Array | None
    open_nodes: list[tuple[int, AnyArray]]  # with their bounds, and OUT, FREE or IN by vertex
    nodes: int
    history: AnyArray  # what it adds to the task's
    work: int


class _Stack(NamedTuple):
    """The open nodes. Each is a branch of a node whose basis is stored."""

    bases: AnyArray
    starts: Int64Array
    vertices: Int64Array
    branches: Int64Array
    bounds: AnyArray
    depth: Int64Array  # one number


class _Search(NamedTuple):
    indptr: Int64Array
    indices: Int32Array
    weights: Int64Array
    gains: AnyArray
    trials: AnyArray
    reduced: AnyArray
    scores: AnyArray
    best: BoolArray
    levels: AnyArray  # by the names below
    counts: Int64Array  # likewise
    resolution: float


# A lower bound than the cutoff prunes. The others describe the node in hand, and the step to it.
_CUTOFF, _BOUND, _PARENT_VALUE, _DISTANCE = range(4)
_THRESHOLD, _NODES, _BATCHES, _VERTEX, _BRANCH = range(5)


def plunge(task: Task) -> Steps[Outcome | None]:
    """Search until no node is open or the work is spent. Returns None if the basis is of no use."""
    graph, n = task.graph, task.graph.n
    try:
        with blas_threads(1):
            simplex = new_simplex(graph.weights, task.rows, task.is_basic, task.point)
    except np.linalg.LinAlgError:
        return None
    basis = simplex.basis
    basis.lower[:n], basis.upper[:n] = task.fixed == IN, task.fixed != OUT
    bases = np.empty(max(_STACK, 2 * (len(basis.block) + basis.inverse.size)))
    stack = _Stack(bases, *np.zeros((3, n + 2), np.int64), np.zeros(n + 2), np.zeros(1, np.int64))  # type: ignore[call-arg]
    history, counts = task.history.copy(), np.array([task.threshold, 0, 0, 0, 0])
    levels = np.array([just_above(task.threshold), task.bound * (1 + EPSILON), 0, 0])
    arrays = graph.indptr, graph.indices, graph.weights, *history, *np.zeros((2, n))
    search = _Search(*arrays, np.zeros(n, np.bool_), levels, counts, 1.0 * task.resolution)  # type: ignore[arg-type, call-arg]
    yield (work := int(simplex.work[0]))
    status, until = _SEARCHING, work + task.work
    while status == _SEARCHING and (work < until or not counts[_NODES]):
        status = _advance(search, stack, simplex, work + min(task.work, SLICE))
        yield int(simplex.work[0]) - work
        work = int(simplex.work[0])
    best = np.flatnonzero(search.best) if counts[_THRESHOLD] > task.threshold else None
    nodes = [] if status == _CLOSED else _open_nodes(graph, search, stack, simplex)
    if len(nodes) == 1 and best is None and (nodes[0][1] == task.fixed).all():
        return None
    return Outcome(best, nodes, int(counts[_NODES]), history - task.history, work)


def _open_nodes(
    graph: Graph, search: _Search, stack: _Stack, simplex: DenseSimplex
) -> list[tuple[int, AnyArray]]:
    basis = simplex.basis

    def fixed() -> AnyArray:
        is_in, is_out = basis.lower[: graph.n] > 0, basis.upper[: graph.n] == 0
        return np.select([is_in, is_out], [IN, OUT], FREE).astype(np.int8)

    nodes = [(math.floor(search.levels[_BOUND]), fixed())]
    for level in range(stack.depth[0]):
        basis.block[:] = stack.bases[stack.starts[level] :][: len(basis.block)]
        nodes.append((math.floor(stack.bounds[level]), node := fixed()))
        v = stack.vertices[level : level + 1]
        if stack.branches[level]:
            node[graph.neighbours(v)] = OUT
        node[v] = IN if stack.branches[level] else OUT
    return nodes


@kernel
def _advance(search: _Search, stack: _Stack, simplex: DenseSimplex, until: int) -> int:
    levels, counts = search.levels, search.counts
    while simplex.work[0] < until:
        counts[_BATCHES] += 1
        is_solved = optimise(simplex, levels[_CUTOFF] - _MARGIN, _BATCH)
        if not is_solved and counts[_BATCHES] < _MOST_BATCHES:
            continue
        if levels[_DISTANCE]:
            fall = levels[_PARENT_VALUE] - value(simplex)
            _learn(search, counts[_VERTEX], counts[_BRANCH], fall, levels[_DISTANCE])
        counts[_NODES], counts[_BATCHES], levels[_DISTANCE] = counts[_NODES] + 1, 0, 0
        bound = safe_bound(simplex, search.reduced)
        levels[_BOUND] = min(levels[_BOUND], bound)
        if levels[_BOUND] >= levels[_CUTOFF]:
            _round(search, simplex)
        if levels[_BOUND] < levels[_CUTOFF]:
            if not _backtrack(search, stack, simplex):
                return _CLOSED
            continue
        is_tied = levels[_BOUND] < levels[_CUTOFF] + search.resolution
        if is_tied or _is_full(stack, simplex) or not _fix_by_costs(search, simplex, bound):
            return _STUCK
        _branch(search, stack, simplex)
    return _SEARCHING


@inlined
def _is_full(stack: _Stack, simplex: DenseSimplex) -> bool:
    needed = len(simplex.basis.block) + simplex.basis.size[0] * simplex.basis.size[0]
    return bool(stack.starts[stack.depth[0]] + needed > len(stack.bases))


@inlined
def _round(search: _Search, simplex: DenseSimplex) -> None:
    """Keep the vertices with a value above 1/2, if they are independent and heavy enough."""
    values, weight = simplex.basis.values, 0
    for v in range(len(search.best)):
        weight += search.weights[v] * (values[v] > 0.51)
    if weight <= search.counts[_THRESHOLD]:
        return
    for v in range(len(search.best)):
        if values[v] > 0.51:
            for u in adjacency_list(search.indptr, search.indices, v):
                if values[u] > 0.51:
                    return
    for v in range(len(search.best)):
        search.best[v] = values[v] > 0.51
    search.counts[_THRESHOLD], search.levels[_CUTOFF] = weight, (weight + 1) * (1 - EPSILON)


@inlined
def _fix_by_costs(search: _Search, simplex: DenseSimplex, bound: float) -> bool:
    """Fix each vertex whose reduced weight is more than the gap. Says whether any stays free."""
    basis, gap, is_open = simplex.basis, bound - search.levels[_CUTOFF], False
    for v in range(len(search.best)):
        if basis.lower[v] < basis.upper[v] and abs(search.reduced[v]) > gap:
            _decide(search, simplex, v, search.reduced[v] > 0)
    for v in range(len(search.best)):
        is_open |= basis.lower[v] < basis.upper[v]
    return is_open


@inlined
def _decide(search: _Search, simplex: DenseSimplex, v: int, branch: int) -> None:
    fix(simplex, v, 1.0 * branch)
    if branch:
        for u in adjacency_list(search.indptr, search.indices, v):
            if simplex.basis.upper[u]:
                fix(simplex, u, 0.0)


@inlined
def _learn(search: _Search, v: int, branch: int, fall: float, distance: float) -> None:
    search.gains[branch, v] += max(fall, 0.0) / distance
    search.trials[branch, v] += 1


@inlined
def _branch(search: _Search, stack: _Stack, simplex: DenseSimplex) -> None:
    """Go on with one branch of the best vertex, and leave the other open unless it is pruned."""
    depth, levels = stack.depth[0], search.levels
    settle(simplex)
    end = store(simplex, stack.bases, stack.starts[depth], False)
    _score(search, simplex)
    best, best_score, bounds, failures = -1, -1.0, (levels[_BOUND], levels[_BOUND]), 0
    while failures < _LOOK_AHEAD:
        v = int(search.scores.argmax())
        score, tried = search.scores[v], (levels[_BOUND], levels[_BOUND])
        if score < 0:
            break
        search.scores[v] = -1
        if score > 0 and not (search.trials[0, v] and search.trials[1, v]):
            score, tried = _try_branches(search, stack, simplex, v)
        failures = 0 if score > best_score else failures + 1
        if score > best_score or best < 0:
            best, best_score, bounds = v, score, tried
        if min(tried) < levels[_CUTOFF]:
            best, bounds = v, tried
            break
    first = 1 if bounds[1] >= bounds[0] else 0
    if bounds[1 - first] >= levels[_CUTOFF]:
        stack.vertices[depth], stack.branches[depth] = best, 1 - first
        stack.bounds[depth], stack.starts[depth + 1] = bounds[1 - first], end
        stack.depth[0] += 1
    _enter(search, simplex, best, first, bounds[first])


@inlined
def _score(search: _Search, simplex: DenseSimplex) -> None:
    """Multiply the falls that both branches promise. Where none is known, the mean one counts."""
    basis, gains, trials = simplex.basis, search.gains, search.trials
    down = up = count = 1e-9
    for v in basis.basic[: basis.size[0]]:
        if trials[0, v] and trials[1, v]:
            down, up = down + gains[0, v] / trials[0, v], up + gains[1, v] / trials[1, v]
            count += 1
    for v in range(len(search.best)):
        x = basis.values[v]
        search.scores[v] = 0 if basis.lower[v] < basis.upper[v] else -1
        if _WHOLE < x < 1 - _WHOLE and search.scores[v] == 0:
            falls = (
                x * (gains[0, v] / trials[0, v] if trials[0, v] else down / count),
                (1 - x) * (gains[1, v] / trials[1, v] if trials[1, v] else up / count),
            )
            score = _product(search, falls[0], falls[1])
            search.scores[v] = score if score > 0 else 0  # even if it is not a number
    simplex.work[0] += 10 * len(search.best)


@inlined
def _product(search: _Search, down: float, up: float) -> float:
    gap = search.levels[_BOUND] - search.levels[_CUTOFF] + 1
    return (min(down, gap) + 1e-4 * gap) * (min(up, gap) + 1e-4 * gap)  # type: ignore[no-any-return]


@inlined
def _try_branches(
    search: _Search, stack: _Stack, simplex: DenseSimplex, v: int
) -> tuple[float, tuple[float, float]]:
    """Return a vertex's score after some pivots in each branch, and the bounds of both."""
    levels, before, x = search.levels, value(simplex), simplex.basis.values[v]
    up = down = levels[_BOUND]
    for branch in (1, 0):
        _decide(search, simplex, v, branch)
        optimise(simplex, levels[_CUTOFF] - _MARGIN, _TRIAL_PIVOTS)
        _learn(search, v, branch, before - value(simplex), abs(branch - x))
        bound = min(safe_bound(simplex, search.reduced), levels[_BOUND])
        up, down = (bound, down) if branch else (up, bound)
        store(simplex, stack.bases, stack.starts[stack.depth[0]], True)
        if bound < levels[_CUTOFF]:
            break
    return _product(search, max(before - down, 0.0), max(before - up, 0.0)), (down, up)


@inlined
def _enter(search: _Search, simplex: DenseSimplex, v: int, branch: int, bound: float) -> None:
    levels, distance = search.levels, abs(branch - simplex.basis.values[v])
    levels[_BOUND], levels[_PARENT_VALUE] = bound, value(simplex)
    levels[_DISTANCE] = distance if distance > _WHOLE else 0
    search.counts[_VERTEX], search.counts[_BRANCH] = v, branch
    _decide(search, simplex, v, branch)


@inlined
def _backtrack(search: _Search, stack: _Stack, simplex: DenseSimplex) -> bool:
    """Enter the newest open node, and say whether there was one."""
    while stack.depth[0]:
        stack.depth[0] -= 1
        level = stack.depth[0]
        if stack.bounds[level] >= search.levels[_CUTOFF]:
            store(simplex, stack.bases, stack.starts[level], True)
            v, branch = stack.vertices[level], stack.branches[level]
            _enter(search, simplex, v, branch, stack.bounds[level])
            return True
    return False
