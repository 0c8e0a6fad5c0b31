"""Branch-and-cut that writes the dual of each node, and the cuts that it uses."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from lagrange_mwis.certificates.derivation import Derivation, Lemma
from lagrange_mwis.certificates.duals import Dual, Fixed, write_bound
from lagrange_mwis.certificates.proof import Part
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, offsets
from lagrange_mwis.kernels.deadlines import DeadlineExceeded
from lagrange_mwis.linear.exact import Compressed
from lagrange_mwis.linear.hooks import Branching
from lagrange_mwis.linear.program import Rows
from lagrange_mwis.linear.separation import Separator
from lagrange_mwis.linear.tree import FREE, IN, NodeBound
from lagrange_mwis.milp.cut_tree import CutTree, Estimate
from lagrange_mwis.runs.run import Run

# Duals are rounded to the first of these numbers of binary places that gives their bound. The last
# loses less than the margin that the bound allows for floats.
_PLACES = (0, 2, 6, 12, 20, 32, 48, 96)


class _Solved(NamedTuple):
    """The duals of a program that is not written yet."""

    bound: int  # which they suffice for
    fixed: AnyArray
    rows: Rows
    active: Int64Array  # the rows that the duals belong to
    duals: AnyArray
    set_aside: AnyArray | int  # by refinement, to be added to them


@dataclass(eq=False)
class _Node:
    """A node, which is kept until the tree is concluded."""

    parent: "_Node | None" = None
    vertex: int = 0  # with is_chosen: the branch that leads here
    is_chosen: bool = False
    bound: float = math.inf  # with row: the best that is written
    row: int = 0
    children: dict[bool, "_Node"] = field(default_factory=dict)


class ProvingTree(CutTree):
    """A search whose only steps are bounding and branching. It fixes nothing by reduced costs."""

    def __init__(
        self,
        derivation: Derivation,
        separators: tuple[Separator, ...],
        rows: Rows | None = None,
        branching: Branching | None = None,
    ) -> None:
        super().__init__(derivation.graph, separators, rows, branching=branching)
        self._derivation, self._nodes = derivation, [_Node()]  # parents before their children
        self._unwritten: dict[_Node, _Solved] = {}
        self._in_hand = self._nodes[0]
        self._splits: dict[int, int] = {}  # by vertex
        self._cycles: dict[bytes, int] = {}  # rows, by the cycle's vertices

    @contextmanager
    def concluding(self, part: Part, run: Run) -> Iterator[None]:
        """Hand over the lemma of the tree as it stands, when the block ends or is stopped."""
        try:
            yield
        except (GeneratorExit, DeadlineExceeded):
            part.keep(self._conclude(), run)
            raise
        part.keep(self._conclude(), run)

    def _bound_node(self, bound: int, fixed: AnyArray, warm_start: Any, run: Run) -> NodeBound:
        """Cut, and write the best dual unless the node is only paused."""
        self._in_hand = node = self._locate(fixed, *warm_start) if warm_start else self._nodes[0]
        if (fixed == FREE).any():
            bound, estimate = self._cut(bound, fixed, run)
            scores, point = self._branching_scores(estimate.point), estimate.point
        else:
            run.offer(chosen := np.flatnonzero(fixed == IN))
            bound, scores, point = int(self._graph.weights[chosen].sum()), fixed, None
            self._unwritten[node] = _Solved(
                bound, fixed, self._pool.rows, chosen[:0], chosen[:0], 0
            )
        if bound <= run.threshold or not run.stopped:
            self._write(node, run.threshold)
        return NodeBound(bound, scores, (node, fixed.copy()), point)

    def _locate(self, fixed: AnyArray, previous: _Node, fixed_before: AnyArray) -> _Node:
        """Return the node that was paused with these vertices fixed, or else make its child."""
        if not len(changed := np.flatnonzero(fixed != fixed_before)):
            return previous
        v = int(changed[fixed[changed].argmax()])
        child = _Node(previous, v, bool(fixed[v] == IN))
        previous.children[child.is_chosen] = child
        self._nodes.append(child)
        return child

    def _optimise(
        self, objective: Compressed, scale: float, fixed: AnyArray, run: Run
    ) -> tuple[Estimate, AnyArray]:
        """Solve, and keep the duals if they are the node's best."""
        estimate, duals = super()._optimise(objective, scale, fixed, run)
        best, pool = self._unwritten.get(self._in_hand), self._pool
        if best is None or estimate.bound <= best.bound:
            self._unwritten[self._in_hand] = _Solved(
                estimate.bound, fixed.copy(), pool.rows, pool.active, duals, objective.set_aside
            )
        return estimate, duals

    def _write(self, node: _Node, threshold: int = 0) -> None:
        """Derive a node's bound. If that is below the threshold, it may be as high as that."""
        solved = self._unwritten.pop(node)
        chosen, free = solved.fixed == IN, solved.fixed == FREE
        for places in _PLACES:
            dual = _rounded(solved, places)
            bound = dual.bound(self._graph.weights, chosen, free)
            if bound <= max(solved.bound, threshold):
                break
        else:
            raise RuntimeError("The duals of a linear program do not give its bound.")
        if bound < node.bound:
            rows, fixed = self._rows_of(dual), self._assumptions(node)
            node.bound, node.row = bound, write_bound(self._derivation, dual, rows, bound, fixed)

    def _assumptions(self, node: _Node) -> Fixed:
        chosen, struck = {}, {}
        while node.parent:
            if node.is_chosen:
                chosen[node.vertex] = self._split(node.vertex) + 1
            else:
                struck[node.vertex] = self._split(node.vertex)
            node = node.parent
        return Fixed(chosen, struck)

    def _split(self, v: int) -> int:
        if v not in self._splits:
            self._splits[v] = self._derivation.split({v: 1}, 0)
        return self._splits[v]

    def _rows_of(self, dual: Dual) -> Int64Array:
        """Return the row of each set, which is a clique or an odd cycle."""
        sizes, is_clique = np.diff(dual.starts), np.asarray(dual.sides == 1, np.bool_)
        rows, members = np.empty(len(sizes), np.int64), dual.members[is_clique.repeat(sizes)]
        rows[is_clique] = self._derivation.clique_rows(offsets(sizes[is_clique]), members)
        for i in np.flatnonzero(~is_clique).tolist():
            cycle = np.sort(dual.members[dual.starts[i] : dual.starts[i + 1]]).astype(np.int64)
            if (key := cycle.tobytes()) not in self._cycles:
                self._cycles[key] = _write_odd_cycle(self._derivation, cycle)
            rows[i] = self._cycles[key]
        return rows

    def _conclude(self) -> Lemma | None:
        """Give each node the higher of its children's bounds, if that is below its own."""
        for node in list(self._unwritten):
            self._write(node)
        for node in reversed(self._nodes):
            if len(node.children) == 2:
                below, above = node.children[False], node.children[True]
                if (bound := max(below.bound, above.bound)) < node.bound:
                    split, node.bound = self._split(below.vertex), bound
                    node.row = self._derivation.unsplit(int(bound), split, below.row, above.row)
        if (root := self._nodes[0]).bound == math.inf:
            return None
        return Lemma(int(root.bound), root.row, self._derivation, "branch-and-cut")


def _rounded(solved: _Solved, places: int) -> Dual:
    """Round duals to so many binary places, and keep the rows whose multipliers are not 0."""
    scaled = np.rint(np.ldexp(solved.duals.clip(min=0), places))
    multipliers = np.array(list(map(int, scaled.tolist())), object) + (solved.set_aside << places)
    used = np.flatnonzero(multipliers)
    matrix, _, upper = solved.rows.select(solved.active[used])
    return Dual(
        matrix.indptr, matrix.indices, upper.astype(np.int64), multipliers[used], 1 << places
    )


def _write_odd_cycle(derivation: Derivation, cycle: Int64Array) -> int:
    """Add half of each edge of a cycle, and round.

    A cut lists its vertices in increasing order. Any way of giving each a neighbour as its own
    successor serves as well as the cycle did, and a matching finds one.
    """
    graph, size = derivation.graph, len(cycle)
    tails = np.arange(size).repeat(graph.indptr[cycle + 1] - graph.indptr[cycle])
    heads = cycle.searchsorted(neighbours := graph.neighbours(cycle)) % size
    inner = cycle[heads] == neighbours
    arcs = sparse.csr_array((inner[inner], (tails[inner], heads[inner])), (size, size))
    successors = cycle[csgraph.maximum_bipartite_matching(arcs, perm_type="column")]
    halves = Counter(derivation.edge_rows(cycle, successors).tolist())
    inequality = derivation.inequality(size // 2, dict.fromkeys(cycle.tolist(), 1))
    return derivation.round(inequality, halves, 2)
