"""Branch-and-reduce: presolve at every node, and split the graph as it falls apart."""

from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.part_sums import Solver
from lagrange_mwis.auto.parts import solve_apart
from lagrange_mwis.auto.race import Contender
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.reductions.lifting import selection
from lagrange_mwis.reductions.reducer import QUICK_RULES, RULES, Reducer
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import covering_cliques
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.runs.subruns import beside, subrun
from lagrange_mwis.search.method import CliqueCover
from lagrange_mwis.structure.bit_matrix import MAX_ROWS
from lagrange_mwis.structure.components import component_numbers


class _Node(NamedTuple):
    """A graph whose sets, lifted, are sets of the root that are heavier by the offset."""

    graph: Graph
    offset: int
    lifts: tuple[Callable[[Int64Array], Int64Array], ...]  # the root's first
    bound: int

    def lift(self, vertices: Int64Array) -> Int64Array:
        for lift in reversed(self.lifts):
            vertices = lift(vertices)
        return vertices

    def keeping(self, kept: Int64Array, included: Int64Array) -> "_Node":
        graph, stage = self.graph, selection(self.graph.n, kept, included)
        offset = self.offset + int(graph.weights[included].sum())
        return _Node(induced(graph, kept), offset, (*self.lifts, stage.lift), self.bound)


class BranchAndReduceContender(Contender):
    """It races the components that split off a node, and takes a graph of any size."""

    name = "branch-and-reduce"

    def applies(self) -> bool:
        """Take a graph that is sparse enough for the rules, or too large for the search."""
        is_sparse = self.race.is_deep and self.race.degree <= tuning.REDUCE_MOST_DEGREE
        return is_sparse or self.graph.n > MAX_ROWS

    def set_up_work(self) -> float:
        """Count the presolve at the root."""
        return 2000 * self.graph.m

    def odds(self) -> float:
        """Allow that the rules bite less with each neighbour more."""
        return super().odds() * max(self.race.degree / tuning.REDUCE_EASY_DEGREE, 1)

    def steps(self) -> Steps[None]:
        """Search to the end."""
        return branch_and_reduce(self.graph, self.run, self.race.solve_part)


def branch_and_reduce(graph: Graph, run: Run, solve_part: Solver) -> Steps[None]:
    """Search depth first. `solve_part` takes the components that split off a node."""
    stack = [_Node(graph, 0, (), run.bound)]
    while stack:
        node = stack.pop()
        children = (yield from _expand(node, run, solve_part)) if node.bound > run.threshold else []
        if run.stopped:  # The node may have been left half done.
            return
        stack += children
        run.report(max((node.bound for node in stack), default=0), nodes=1)
        yield tuning.REDUCE_NODE_WORK


def _expand(node: _Node, run: Run, solve_part: Solver) -> Steps[list[_Node]]:
    reducer = Reducer(node.graph, run, tuning.REDUCE_WORK_PER_VERTEX)
    yield from reducer.reduce(QUICK_RULES if node.lifts else RULES)
    node = _Node(
        reducer.kernel, node.offset + reducer.offset, (*node.lifts, reducer.lift), node.bound
    )
    if node.graph.n > tuning.REDUCE_LEAF:
        node = yield from _bounded(node, run)
        if node.bound <= run.threshold:
            return []
        node = yield from _largest_component(node, run, solve_part)
    if node.graph.n > tuning.REDUCE_LEAF:
        return _children(node)

    leaf = subrun(run, node.graph, node.lift, node.offset, is_branch=True, counts_nodes=False)
    leaf.n_jobs = 1
    if not leaf.proved:
        CliqueCover(local_search=False).run(node.graph, leaf)
    yield tuning.REDUCE_NODE_WORK + 5000 * leaf.nodes
    return []


def _bounded(node: _Node, run: Run) -> Steps[_Node]:
    cliques = yield from covering_cliques(node.graph)
    assert cliques is not None
    dual = CliqueDual(node.graph, cliques)
    yield from takewhile(lambda _: dual.bound + node.offset > run.threshold, dual.steps())
    return node._replace(bound=min(node.bound, dual.bound + node.offset))


def _largest_component(node: _Node, run: Run, solve_part: Solver) -> Steps[_Node]:
    """Solve all other components, and fold their best sets into the node."""
    component = component_numbers(node.graph)
    is_kept = component == np.bincount(component).argmax()
    if is_kept.all():
        return node
    others = np.flatnonzero(~is_kept)
    rest = induced(node.graph, others)
    rest_run = beside(run, rest)
    rest_run.stats = {"parts": []}
    yield from solve_apart(rest, component_numbers(rest), rest_run, solve_part)
    return node.keeping(np.flatnonzero(is_kept), others[rest_run.best])


def _children(node: _Node) -> list[_Node]:
    """Take the vertex of highest degree, or do without it. The last child is searched first."""
    graph = node.graph
    v = np.lexsort((graph.weights, graph.degrees()))[-1:]
    others, apart = np.ones((2, graph.n), np.bool_)
    others[v] = apart[v] = apart[graph.neighbours(v)] = False
    return [node.keeping(np.flatnonzero(apart), v), node.keeping(np.flatnonzero(others), v[:0])]
