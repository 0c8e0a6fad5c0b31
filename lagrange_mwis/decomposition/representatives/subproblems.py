"""The subproblems of the representatives, with their first bounds (lines 1 to 9 of Algorithm 1).

A representative u stands for the independent sets in which it comes first. Its subproblem is
G+(u), the graph on its later anti-neighbours. The bit matrix is numbered against the order.
"""

from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.decomposition.representatives.dominance import dominated_vertices, represented_by
from lagrange_mwis.kernels import bitsets
from lagrange_mwis.kernels.arrays import Bitset, BoolArray, Int64Array
from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.kernels.instructions import count_ones
from lagrange_mwis.kernels.jit import inlined, kernel
from lagrange_mwis.runs.run import SLICE, Run
from lagrange_mwis.search.tuned.branching import cover_bound
from lagrange_mwis.search.tuned.cover import Cover, new_cover
from lagrange_mwis.search.tuned.tree import Node


class Survey(NamedTuple):
    """What is known of each representative's subproblem before any search."""

    later: Int64Array  # a bitset for each: the vertices of G+(u)
    bounds: Int64Array  # w(u) plus a clique cover of G+(u); 0 for a dominated vertex
    sizes: Int64Array
    edges: Int64Array
    dominated: BoolArray  # the set T
    best: Bitset  # the heaviest of the greedy sets that the representatives head
    best_weight: Int64Array  # one number
    scratch: Bitset
    greedy: Bitset
    vertices: Int64Array


def subproblems(
    graph: BitGraph, order: Int64Array, run: Run, drops_dominated: bool = True
) -> list[Node] | None:
    """Return the root of each subproblem that may beat the incumbent, or None if the run stops.

    Also offers the greedy sets, and records the paper's table 1 in the run's stats.
    """
    n, words = graph.n, graph.words
    dominated = dominated_vertices(graph, run) if drops_dominated else np.zeros(n, np.bool_)
    if dominated is None:
        return None
    survey = Survey(
        later=np.zeros((n, words), np.int64),
        bounds=np.zeros(n, np.int64),
        sizes=np.zeros(n, np.int64),
        edges=np.zeros(n, np.int64),
        dominated=dominated,
        best=np.zeros(words, np.int64),
        best_weight=np.zeros(1, np.int64),
        scratch=np.zeros(words, np.int64),
        greedy=np.zeros(words, np.int64),
        vertices=np.zeros(n, np.int64),
    )
    last = _last_independent_vertices(graph)
    run.offer(order[:last])
    cover, surveyed = new_cover(n, words), 0
    while surveyed < n:
        if run.stopped:
            return None
        surveyed = _extend_survey(graph, survey, cover, surveyed)
        run.offer(order[bitsets.unpack(survey.best)])

    valid = np.flatnonzero(survey.bounds > run.threshold)
    run.stats |= _table_one(survey, valid) | {"stable_set_size": last}
    chosen = np.zeros((len(valid), words), np.int64)
    chosen[np.arange(len(valid)), valid >> 6] = 1 << (valid & 63)
    return [
        Node(int(survey.bounds[u]), alone, survey.later[u], u)
        for u, alone in zip(valid.tolist(), chosen, strict=True)
    ]


def _table_one(survey: Survey, valid: Int64Array) -> dict[str, Any]:
    sizes = survey.sizes[valid]
    densities = 2 * survey.edges[valid] / np.maximum(sizes * (sizes - 1), 1)
    return {
        "dominated_vertices": int(survey.dominated.sum()),
        "valid_vertices": len(valid),
        "max_subgraph_density": float(densities.max()) if len(valid) else None,
        "average_subgraph_density": float(densities.mean()) if len(valid) else None,
    }


@kernel
def _last_independent_vertices(graph: BitGraph) -> int:
    """Count the vertices at the end of the order that are independent."""
    for u in range(graph.n):
        for k in range(bitsets.words_for(u)):
            if graph.rows[u * graph.words + k] & bitsets.first_bits(u - 64 * k):
                return u
    return graph.n


@kernel
def _extend_survey(graph: BitGraph, survey: Survey, cover: Cover, u: int) -> int:
    """Survey from vertex u on for one slice, and return the vertex to go on from."""
    cover.work[0] = 0
    while u < graph.n and cover.work[0] < SLICE:
        if not survey.dominated[u]:
            later = survey.later[u]
            represented_by(graph, u, later)
            vertices = bitsets.members(later, graph.words, survey.vertices)
            survey.sizes[u], survey.edges[u] = len(vertices), _count_edges(graph, later, vertices)
            _choose_greedily(graph, survey, u, vertices)
            bitsets.copy(survey.scratch, later, graph.words)
            survey.bounds[u] = graph.weights[u] + cover_bound(graph, cover, survey.scratch)
            cover.work[0] += (len(vertices) + 10) * graph.words
        u += 1
    return u


@inlined
def _count_edges(graph: BitGraph, subgraph: Bitset, vertices: Int64Array) -> int:
    ends = 0
    for v in vertices:
        for k in range(graph.words):
            ends += count_ones(graph.rows[v * graph.words + k] & subgraph[k])
    return ends // 2


@inlined
def _choose_greedily(graph: BitGraph, survey: Survey, u: int, later: Int64Array) -> None:
    """Extend u to a maximal set of its subproblem, from the back of the order."""
    free, weight = survey.scratch, graph.weights[u]
    bitsets.copy(free, survey.later[u], graph.words)
    bitsets.fill(survey.greedy, graph.words, 0)
    bitsets.add(survey.greedy, u)
    for v in later:
        if bitsets.contains(free, v):
            weight += graph.weights[v]
            bitsets.add(survey.greedy, v)
            bitsets.subtract(free, free, bitsets.row(graph, v), graph.words)
    if weight > survey.best_weight[0]:
        survey.best_weight[0] = weight
        bitsets.copy(survey.best, survey.greedy, graph.words)
