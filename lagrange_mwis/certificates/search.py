"""The clique-cover search, which writes down why no set weighs more than a given bound.

It assumes that a set does. Each node then has a row -w(candidates) <= -need, which rests on that
and on x[v] >= 1 for the vertices chosen on the way. Adding the node's cliques and conflicts, times
their charges, leaves -w(branches) <= -1. That is absurd for a leaf. A branch that ends in absurdity
gives x[v] <= 0, and with those of all its branches a node is absurd too.
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.certificates.cliques import KnownCliques, derive_cliques
from lagrange_mwis.certificates.conflicts import Shares, new_shares, share_out, write_conflict
from lagrange_mwis.certificates.derivation import Derivation, Lemma
from lagrange_mwis.certificates.lines import (
    KEPT,
    SUMMED,
    UNSPLIT,
    Lines,
    add_coefficient,
    add_term,
    begin,
    edge_row,
    end,
    is_full,
    lower_bound_row,
    upper_bound_row,
)
from lagrange_mwis.graphs.packing import Cliques
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array, record_type
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.tuned.branching import Brancher, cover_and_fit, new_brancher
from lagrange_mwis.search.tuned.cover import NARROW, cover_greedily
from lagrange_mwis.search.tuned.ledger import Ledger, enter
from lagrange_mwis.search.tuned.relabelling import Relabeller, new_relabeller
from lagrange_mwis.search.tuned.stack import (
    TOP,
    Stack,
    can_relabel,
    graph_at,
    new_stack,
    push,
    relabel_frame,
)
from lagrange_mwis.structure.bit_matrix import bit_graph

_COVERING, _DERIVING, _CONCLUDING, _DONE, _REFUTED = range(5)  # the stages of a node, and the ends
_NO_VERTEX = -1  # in the ledger, for a clique of the cover itself
_CONFLICT_ENTRIES = 4  # the room in the ledger, for each vertex
_STATE = record_type("depth", "stage", "entry", "row", "nodes", align=True)


class _Path(NamedTuple):
    """What the proof needs of each frame, by depth."""

    candidates: Int64Array  # with branches: as they were when the frame was opened
    branches: Int64Array
    need_rows: Int64Array
    branch_rows: Int64Array
    chosen: Int64Array  # the branch being explored, in the frame's own numbering


class _Space(NamedTuple):
    """All the memory of a search."""

    stack: Stack
    brancher: Brancher
    relabeller: Relabeller
    ledger: Ledger  # the conflicts of the node in hand, and then its cover
    shares: Shares
    cliques: Cliques  # those of the ledger, in the part's numbering
    rows: Int64Array  # by entry: of its clique, and later of the conflict that ends there
    paid: Int64Array  # by vertex of the frame
    path: _Path
    splits: Int64Array  # by vertex of the part: the row x <= 0, which x >= 1 follows
    struck: Int64Array  # by vertex of the part: the row x <= 0 that the end of its branch gave
    state: AnyArray


def prove_by_search(derivation: Derivation, bound: int, run: Run) -> Steps[Lemma]:
    """Derive a bound that is known to hold for the part."""
    graph = derivation.graph
    order = np.argsort(graph.degrees() / graph.weights, kind="stable")
    top = bit_graph(graph, order)._replace(origin=order)
    space = _new_space(top, np.array([derivation.split({v: 1}, 0) for v in range(graph.n)]))
    at_most = derivation.split(derivation.objective, bound)
    space.path.need_rows[0], state = at_most + 1, space.state[0]
    while state["stage"] < _DONE:
        state["nodes"] = 0
        work = _search(top, space, derivation.lines, derivation.known, bound)
        work += derivation.flush()
        run.report(nodes=int(state["nodes"]))
        yield work
    if state["stage"] == _REFUTED:
        raise RuntimeError("The search could not prove a bound that it had found before.")
    row = derivation.unsplit(bound, at_most, at_most, int(state["row"]))
    return Lemma(bound, row, derivation, "clique-cover")


def _new_space(top: BitGraph, splits: Int64Array) -> _Space:
    n, words, narrow = top.n, top.words, min(top.n, NARROW)
    entries = (_CONFLICT_ENTRIES + 1) * narrow
    shapes = 1, (entries, min(words, NARROW // 64)), entries, entries
    ledger = Ledger(*(np.zeros(shape, np.int64) for shape in shapes))
    stack = new_stack(n, words, deepest=n)
    stack.frames[0] = (0, 0, TOP, n, False)
    stack.candidates[0] = bitsets.pack(np.arange(n), words)
    by_depth = (n + 1, words), (n + 1, words), n + 1, n + 1, n + 1
    return _Space(
        stack,
        new_brancher(n, words, ledger),
        new_relabeller(words, keeps_order=False),
        ledger,
        new_shares(entries, n),
        Cliques(np.zeros(entries + 1, np.int64), np.empty(entries * narrow, np.int32)),
        np.empty(entries, np.int64),
        np.zeros(n, np.int64),
        _Path(*(np.empty(shape, np.int64) for shape in by_depth)),
        splits,
        np.empty(n, np.int64),
        np.zeros(1, _STATE),
    )


@kernel
def _search(top: BitGraph, space: _Space, lines: Lines, known: KnownCliques, bound: int) -> int:
    """Go on until the lines are full or a slice is spent, even within a node. Returns the work."""
    state, work, ledger = space.state[0], space.brancher.cover.work, space.ledger
    work[0] = 0
    while state["stage"] < _DONE and work[0] < SLICE and not is_full(lines):
        depth = state["depth"]
        budget, rows = bound - space.stack.frames[depth]["weight"], space.rows[: ledger.size[0]]
        if budget < 0:
            state["stage"] = _REFUTED
        elif state["stage"] == _COVERING:
            _cover(top, space, depth, budget)
            state["stage"], state["entry"] = _DERIVING, 0
            state["nodes"] += 1
        elif state["stage"] == _DERIVING:
            state["entry"] = derive_cliques(lines, known, space.cliques, rows, state["entry"])
            if state["entry"] == len(rows):
                state["stage"], state["entry"] = _CONCLUDING, 0
        elif state["entry"] < len(rows) and ledger.vertices[state["entry"]] != _NO_VERTEX:
            state["entry"] = _write_next_conflict(top, space, lines, depth, state["entry"])
        else:
            state["stage"] = _conclude(top, space, lines, depth, budget)
    return int(work[0])


@inlined
def _cover(top: BitGraph, space: _Space, depth: int, budget: int) -> None:
    """Find a frame's branches, and list in the ledger what pays for its other candidates."""
    stack, ledger, cover = space.stack, space.ledger, space.brancher.cover
    graph, candidates = graph_at(top, stack, depth), stack.candidates[depth]
    branches, n = stack.branches[depth], bitsets.size(candidates, graph.words)
    if n > 0 and can_relabel(stack, depth, n):
        cover.work[0] += n * (n // 2 + graph.words + 20)
        graph = relabel_frame(top, stack, depth, n, space.relabeller)
    bitsets.copy(branches, candidates, graph.words)
    ledger.size[0] = count = 0
    if graph.n <= NARROW:  # A wider graph keeps no cliques, so it branches on everything.
        equal = stack.frames[depth]["equal"]
        count = cover_and_fit(graph, equal, space.brancher, branches, budget)
        if not _keep_conflicts(graph, space, branches):
            bitsets.copy(branches, candidates, graph.words)
            ledger.size[0], count = 0, cover_greedily(graph, cover, branches, budget)[0]
    for c in range(count):
        if cover.charges[c]:
            enter(ledger, cover, c, graph.words, _NO_VERTEX, cover.charges[c])
    starts, members = space.cliques
    for entry in range(ledger.size[0]):
        clique = bitsets.members(ledger.cliques[entry], graph.words, space.brancher.pending)
        for i, v in enumerate(clique):
            members[starts[entry] + i] = graph.origin[v]
        starts[entry + 1] = starts[entry] + len(clique)
    bitsets.copy(space.path.candidates[depth], candidates, graph.words)
    bitsets.copy(space.path.branches[depth], branches, graph.words)


@inlined
def _keep_conflicts(graph: BitGraph, space: _Space, branches: Int64Array) -> bool:
    """Drop the conflicts of vertices that did not fit. Says whether the rest can be written."""
    ledger, kept, first = space.ledger, 0, 0
    if ledger.size[0] > len(ledger.amounts) - graph.n:
        return False
    for entry in range(ledger.size[0]):
        if not bitsets.contains(branches, ledger.vertices[entry]):
            ledger.vertices[kept] = ledger.vertices[entry]
            ledger.amounts[kept] = ledger.amounts[entry]
            bitsets.copy(ledger.cliques[kept], ledger.cliques[entry], graph.words)
            kept += 1
            if ledger.amounts[entry]:
                if not share_out(graph, ledger, space.shares, first, kept - 1):
                    return False
                first = kept
    ledger.size[0] = kept
    return True


@inlined
def _write_next_conflict(top: BitGraph, space: _Space, lines: Lines, depth: int, first: int) -> int:
    """Derive the conflict that starts at this entry, and return the entry after it."""
    ledger, graph, last = space.ledger, graph_at(top, space.stack, depth), first
    while not ledger.amounts[last]:
        last += 1
    last_use = lines.state[0]["next_row"] + _has_own_row(graph, space, depth)
    for entry in range(last, ledger.size[0]):
        last_use += ledger.amounts[entry] != 0 and ledger.vertices[entry] != _NO_VERTEX
    rows, shares = space.rows, space.shares
    rows[last] = write_conflict(lines, graph, ledger, shares, rows, first, last, last_use)
    return last + 1


@inlined
def _has_own_row(graph: BitGraph, space: _Space, depth: int) -> bool:
    """Say whether a node's need takes a line. The root has one, and a leaf uses it only once."""
    return depth > 0 and bitsets.highest(space.stack.branches[depth], graph.words) >= 0


@inlined
def _conclude(top: BitGraph, space: _Space, lines: Lines, depth: int, budget: int) -> int:
    """Write a node's own lines, and move to the next node. Returns the next stage."""
    stack, path, graph = space.stack, space.path, graph_at(top, space.stack, depth)
    begin(lines)
    if depth > 0:
        _inherit(graph_at(top, stack, depth - 1), space, lines, depth - 1)
    else:
        add_term(lines, path.need_rows[0], -1)
    if _has_own_row(graph, space, depth):
        path.need_rows[depth] = _end_with(graph, space, lines, path.candidates[depth], -budget - 1)
        begin(lines)
        add_term(lines, path.need_rows[depth], 1)
    if not _charge(graph, space, lines, depth, budget):
        return _REFUTED
    path.branch_rows[depth] = row = _end_with(graph, space, lines, path.branches[depth], -1)

    while bitsets.highest(stack.branches[depth], graph.words) < 0:
        if depth == 0:
            space.state[0]["row"] = row
            return _DONE
        depth -= 1
        graph = graph_at(top, stack, depth)
        row = _close_branch(graph, space, lines, depth, row)
    path.chosen[depth] = bitsets.highest(stack.branches[depth], graph.words)
    push(graph, stack, depth, path.chosen[depth])
    space.state[0]["depth"] = depth + 1
    return _COVERING


@inlined
def _inherit(graph: BitGraph, space: _Space, lines: Lines, depth: int) -> None:
    """Add the terms that turn a frame's need into that of its child."""
    path, v = space.path, space.path.chosen[depth]
    add_term(lines, path.need_rows[depth], 1 if depth else -1)
    excess = -graph.weights[v]
    for u in bitsets.members(path.candidates[depth], graph.words, space.brancher.pending):
        if u != v and not bitsets.contains(space.stack.candidates[depth], u):
            add_term(lines, space.struck[graph.origin[u]], graph.weights[u])
        elif bitsets.contains(bitsets.row(graph, v), u):
            add_term(lines, edge_row(lines, graph.origin[u], graph.origin[v]), graph.weights[u])
            excess += graph.weights[u]
    chosen = graph.origin[v]
    add_term(
        lines, space.splits[chosen] + 1 if excess > 0 else upper_bound_row(lines, chosen), -excess
    )


@inlined
def _charge(graph: BitGraph, space: _Space, lines: Lines, depth: int, budget: int) -> bool:
    """Add the terms that cancel all candidates but the branches, and say whether they do."""
    ledger, paid, scratch, first = space.ledger, space.paid, space.brancher.pending, 0
    for last in range(ledger.size[0]):
        v, amount = ledger.vertices[last], ledger.amounts[last]
        if amount:
            if v != _NO_VERTEX:
                paid[v] += amount
            for entry in range(first, last + 1):
                budget -= amount
                for u in bitsets.members(ledger.cliques[entry], graph.words, scratch):
                    paid[u] += amount
            add_term(lines, space.rows[last], amount)
            first = last + 1
    suffices = budget >= 0
    for u in bitsets.members(space.path.candidates[depth], graph.words, scratch):
        is_branch = bitsets.contains(space.path.branches[depth], u)
        surplus = paid[u] - (0 if is_branch else graph.weights[u])
        if surplus:
            add_term(lines, lower_bound_row(lines, graph.origin[u]), -surplus)
        paid[u], suffices = 0, suffices and surplus >= 0
    return suffices


@inlined
def _end_with(
    graph: BitGraph, space: _Space, lines: Lines, vertices: Int64Array, right: int
) -> int:
    """Close a sum as -w(vertices) <= right, and return its row."""
    for u in bitsets.members(vertices, graph.words, space.brancher.pending):
        add_coefficient(lines, graph.origin[u], -graph.weights[u])
    return end(lines, SUMMED, right, 1, KEPT)


@inlined
def _close_branch(graph: BitGraph, space: _Space, lines: Lines, depth: int, absurd: int) -> int:
    """Strike the vertex of an absurd branch. After a frame's last, returns its own absurdity."""
    v = graph.origin[space.path.chosen[depth]]
    begin(lines)
    add_term(lines, absurd, space.splits[v] + 1)
    add_term(lines, space.splits[v], space.splits[v])
    add_coefficient(lines, v, 1)
    space.struck[v] = row = end(lines, UNSPLIT, 0, 1, KEPT)
    if bitsets.highest(space.stack.branches[depth], graph.words) >= 0:
        return row
    begin(lines)
    add_term(lines, space.path.branch_rows[depth], 1)
    for u in bitsets.members(space.path.branches[depth], graph.words, space.brancher.pending):
        add_term(lines, space.struck[graph.origin[u]], graph.weights[u])
    return end(lines, SUMMED, -1, 1, KEPT)
