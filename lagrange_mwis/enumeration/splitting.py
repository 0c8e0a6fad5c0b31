"""Wild's algorithm: impose "v implies none of its neighbours" on a row, and split where it must.

There is one row, which changes in place. A trail undoes the changes when the search goes back to
the other half of a split. Only the vertices of a vertex cover need imposing (section 4).
"""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array, record_type
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.kernels.sorted_lists import adjacency_list
from lagrange_mwis.runs.run import SLICE

# Any symbol of at least 0 is a b, and names its premise.
ZERO, ONE, TWO, PREMISE = -1, -2, -3, -4

# A slice ends after fewer than 2**21 rows, so it can tally those of up to this many free vertices.
TALLY_LIMIT = 40
_BUFFER_CELLS = 2**16

_CELL = record_type("symbol", "load")  # a premise's load weighs its b's
_CHANGE = record_type("vertex", "symbol", "load")
_STATE = record_type("next", "changes", "bound", "ones", "depth", "splits", "work")


class _Table(NamedTuple):
    indptr: Int64Array
    indices: Int32Array
    weights: Int64Array
    order: Int64Array  # the vertices to impose
    row: AnyArray
    trail: AnyArray
    state: AnyArray  # one record; "bound" is the weight of the row's heaviest member
    frames: AnyArray  # the state before each split whose second half is still to come
    finished: Int32Array  # the symbols of the rows that a slice finished
    tally: Int64Array  # by size: the members of the rows that it only counted
    terms: Int64Array  # scratch for those: two polynomials


class Splitting:
    """The rows of one graph with positive weights, a slice at a time."""

    def __init__(self, graph: Graph, order: Int64Array | None = None) -> None:
        n = graph.n
        if order is None:
            order = np.delete(np.arange(n), greedy_set(graph))
            order = order[np.argsort(-graph.degrees()[order], kind="stable")]
        row, state = np.zeros(n, _CELL), np.zeros(1, _STATE)
        row["symbol"], state["bound"] = TWO, graph.weights.sum()
        self._table = _Table(
            *(graph.indptr, graph.indices, graph.weights, order, row),
            np.empty(6 * n + 2 * len(graph.indices), _CHANGE),
            state,
            np.empty(len(order), _STATE),
            np.empty((_BUFFER_CELLS // (n + 1) + 1, n), np.int32),
            np.zeros(n + 1, np.int64),
            np.zeros((2, TALLY_LIMIT + 1), np.int64),
        )

    @property
    def is_done(self) -> bool:
        """Whether all rows have been seen."""
        return bool(self._table.state[0]["depth"] < 0)

    @property
    def splits(self) -> int:
        """The number of row splittings so far."""
        return int(self._table.state[0]["splits"])

    @property
    def bound(self) -> int:
        """The most that a member of an unseen row can weigh."""
        state = self._table.state[0]
        if self.is_done:
            return 0
        return int(self._table.frames[0]["bound"] if state["depth"] else state["bound"])

    def advance(self, above: int = -1, max_ones: int = 2**62, room: int = 2**62) -> Int32Array:
        """Return up to `room` more rows that have a member above a weight, and few enough ones."""
        finished = self._table.finished[:room]
        return finished[: _advance(self._table, above, max_ones, len(finished), False)].copy()

    def tally(self) -> tuple[list[int], Int32Array]:
        """Count the members of more rows by size, and return those too large for that."""
        table = self._table
        table.tally[:] = 0
        count = _advance(table, -1, 2**62, len(table.finished), True)
        return table.tally.tolist(), table.finished[:count].copy()


@kernel
def _advance(table: _Table, above: int, max_ones: int, room: int, tallies: bool) -> int:
    state, count = table.state[0], 0
    state["work"] = 0
    while state["depth"] >= 0 and count < room and state["work"] < SLICE:
        state["work"] += 10
        is_wanted = state["bound"] > above and state["ones"] <= max_ones
        if is_wanted and state["next"] < len(table.order):
            _impose(table, table.order[state["next"]])
            continue
        if is_wanted and not (tallies and _tally(table)):
            for v in range(len(table.row)):
                table.finished[count, v] = table.row[v]["symbol"]
            count += 1
        state["depth"] -= 1
        if state["depth"] >= 0:
            _take_second_half(table)
    return count


@inlined
def _write(table: _Table, v: int, symbol: int, load: int) -> None:
    """Change one cell, and keep the bound: a premise adds what it outweighs its b's by."""
    state, cell, weight = table.state[0], table.row[v], table.weights[v]
    change = table.trail[state["changes"]]
    change["vertex"], change["symbol"], change["load"] = v, cell["symbol"], cell["load"]
    state["changes"] += 1
    state["bound"] -= max(weight - cell["load"], 0) if cell["symbol"] != ZERO else 0
    state["bound"] += max(weight - load, 0) if symbol != ZERO else 0
    cell["symbol"], cell["load"] = symbol, load


@inlined
def _make_zero(table: _Table, v: int) -> None:
    symbol = table.row[v]["symbol"]
    _write(table, v, ZERO, 0)
    if symbol == PREMISE:
        table.state[0]["work"] += table.indptr[v + 1] - table.indptr[v]
        for u in adjacency_list(table.indptr, table.indices, v):
            if table.row[u]["symbol"] == v:
                _write(table, u, TWO, 0)
    elif symbol >= 0:
        load = table.row[symbol]["load"] - table.weights[v]
        _write(table, symbol, PREMISE if load else TWO, load)


@inlined
def _impose(table: _Table, v: int) -> None:
    """Follow the cases of section 2. No neighbour is a 1, as that would have made v a 0."""
    state, v_symbol = table.state[0], table.row[v]["symbol"]
    neighbours = adjacency_list(table.indptr, table.indices, v)
    load, must_split = 0, False
    if v_symbol != ZERO:
        state["work"] += len(neighbours)
        for u in neighbours:
            symbol = table.row[u]["symbol"]
            if symbol != ZERO and u != v_symbol:
                load += table.weights[u]
                must_split = v_symbol != TWO or symbol != TWO
                if must_split:
                    break
    if must_split:
        table.frames[state["depth"]] = state
        state["depth"] += 1
        state["splits"] += 1
        _make_zero(table, v)
    elif load:
        _write(table, v, PREMISE, load)
        for u in neighbours:
            if table.row[u]["symbol"] == TWO:
                _write(table, u, v, 0)
    state["next"] += 1


@inlined
def _take_second_half(table: _Table) -> None:
    """Go back to the last split, and make its vertex a 1 and all its neighbours 0."""
    state = table.state[0]
    frame = table.frames[state["depth"]]
    for i in range(state["changes"] - 1, frame["changes"] - 1, -1):
        change = table.trail[i]
        cell = table.row[change["vertex"]]
        cell["symbol"], cell["load"] = change["symbol"], change["load"]
    state["changes"], state["bound"] = frame["changes"], frame["bound"]
    state["next"], state["ones"] = frame["next"] + 1, frame["ones"] + 1
    v = table.order[frame["next"]]
    for u in adjacency_list(table.indptr, table.indices, v):
        if table.row[u]["symbol"] != ZERO:
            _make_zero(table, u)
    _write(table, v, ONE, 0)
    state["work"] += 20 + 3 * (table.indptr[v + 1] - table.indptr[v])


@inlined
def _tally(table: _Table) -> bool:
    """Add the row's polynomial to the tally, unless it is too large. All weights must be 1."""
    state, terms, shifted = table.state[0], table.terms[0], table.terms[1]
    if 2 * (state["bound"] - state["ones"]) > TALLY_LIMIT:
        return False
    terms[0], degree = 1, 0
    for v in range(len(table.row)):
        symbol = table.row[v]["symbol"]
        if symbol <= TWO:  # Multiply by 1 + x, or by x + (1 + x)^β.
            before = degree
            for k in range(before + 1):
                shifted[k] = terms[k] if symbol == PREMISE else 0
            for _ in range(max(table.row[v]["load"], 1)):
                degree += 1
                terms[degree] = 0
                for k in range(degree, 0, -1):
                    terms[k] += terms[k - 1]
            for k in range(before + 1):
                terms[k + 1] += shifted[k]
    for k in range(degree + 1):
        table.tally[state["ones"] + k] += terms[k]
    state["work"] += len(table.row) + degree * degree
    return True
