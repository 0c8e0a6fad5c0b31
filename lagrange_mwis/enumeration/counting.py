"""The independence polynomial, evaluated in exact integers.

At x = 1 it counts the sets. At a power of two that is above that count, its value spells out all
its coefficients, so one evaluation serves both.
"""

import math
from typing import Any

import numpy as np

from lagrange_mwis.classes.treewidth.ordering import elimination_order
from lagrange_mwis.driver.tracking import Tick, tracked
from lagrange_mwis.enumeration.elimination import evaluate_by_elimination
from lagrange_mwis.enumeration.many_valued import Row
from lagrange_mwis.enumeration.pieces import pieces
from lagrange_mwis.enumeration.splitting import Splitting
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.runs.steps import counted, finish
from lagrange_mwis.structure.subgraphs import components_of

_TABLE_BYTES = 400_000_000
_FEW = 20  # With no more in a greedy set, rows do better than branching down to a small width.
_MAX_DEPTH = 100


def count(
    graph: Any,
    *,
    problem: str = "independent-set",
    time_limit: float | None = None,
    progress: bool = False,
) -> int:
    """Count the independent sets or the cliques, the empty one included.

    Raises
    ------
    TimeoutError
        If the time runs out first.

    Examples
    --------
    >>> import networkx as nx
    >>> count(nx.grid_2d_graph(8, 8))
    660647962955
    """
    with tracked(time_limit, progress) as tick:
        return _total(as_graph(graph, None), problem, 0, tick)


def polynomial(
    graph: Any,
    *,
    problem: str = "independent-set",
    time_limit: float | None = None,
    progress: bool = False,
) -> list[int]:
    """List the number of independent sets or cliques of each size, from 0 on. `count` is faster."""
    graph = as_graph(graph, None)
    with tracked(time_limit, progress) as tick:
        width = _total(graph, problem, 0, tick).bit_length() // 8 + 1
        value = _total(graph, problem, 8 * width, tick)
    digits = value.to_bytes(-(-value.bit_length() // 8), "little")
    return [int.from_bytes(digits[i : i + width], "little") for i in range(0, len(digits), width)]


def _total(graph: Graph, problem: str, shift: int, tick: Tick) -> int:
    total = 0
    for fixed, _, piece, _ in pieces(graph, problem):
        tick("counting")
        value = _evaluate(piece, shift, tick) if piece.m else (1 + (1 << shift)) ** piece.n
        total += value << shift * len(fixed)
    return total


def _evaluate(graph: Graph, shift: int, tick: Tick, depth: int = 0) -> int:
    """Return the polynomial at x = 2**shift."""
    if depth > _MAX_DEPTH:
        raise InputError("The graph is too large and too tangled for its sets ever to be counted.")
    total = 0
    while True:
        entries = _TABLE_BYTES // (64 + graph.n * (shift + 1) // 32)
        searching = counted(
            elimination_order(graph, entries + 4 * graph.n), lambda _: tick("finding an order")
        )
        if ordering := finish(searching):
            return total + evaluate_by_elimination(graph, ordering, shift, tick)
        if len(components := components_of(graph)) > 1:
            parts = map(components.graph, range(len(components)))
            return total + math.prod(_evaluate(part, shift, tick, depth + 1) for part in parts)
        if len(greedy_set(graph)) <= _FEW:
            return total + _evaluate_by_rows(graph, shift, tick)
        v = np.array([graph.degrees().argmax()])
        others = np.delete(np.arange(graph.n), v)
        apart = induced(graph, np.setdiff1d(others, graph.neighbours(v)))
        total += _evaluate(apart, shift, tick, depth + 1) << shift
        graph = induced(graph, others)


def _evaluate_by_rows(graph: Graph, shift: int, tick: Tick) -> int:
    splitting, total = Splitting(graph), 0
    while not splitting.is_done:
        tick(f"{splitting.splits:,} row splittings")
        tally, large = splitting.tally()
        for terms in (tally, *(Row(graph, symbols).polynomial for symbols in large)):
            total += sum(term << shift * size for size, term in enumerate(terms))
    return total
