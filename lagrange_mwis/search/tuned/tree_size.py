"""An estimate of the nodes that a search has left, from random dives (Knuth, 1975).

A dive that picks a child with probability p takes it to stand for 1 / p of them. Subtrees grow fast
with their candidates, so the larger children are picked more often.
"""

import numpy as np

from lagrange_mwis.kernels.bitsets import BitGraph
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.tuned.depth_first import Workspace
from lagrange_mwis.search.tuned.tree import Node, children

_COUNTLESS = 1e12  # nodes; no search gets through so many
_PREFERENCE = 6  # the power of a child's candidates that its probability follows
_CALL_WORK = 60_000


def nodes_left(
    graph: BitGraph,
    space: Workspace,
    nodes: list[Node],
    threshold: int,
    budget: int,
    random: np.random.Generator,
) -> Steps[float]:
    """Dive from the open nodes for about this much work, and at least once."""
    total, dives = 0.0, 0
    while not dives or (budget > 0 and total < _COUNTLESS):
        level, weight, dives = nodes, 1.0, dives + 1
        total += len(level)
        while level and weight < _COUNTLESS:
            candidates = np.bitwise_count(
                np.array([node.candidates for node in level]).view(np.uint64)
            )
            odds = np.cumsum((candidates.sum(axis=1) + 1.0) ** _PREFERENCE)
            pick = int(odds.searchsorted(random.random() * odds[-1]))
            weight *= odds[-1] / (odds[pick] - (odds[pick - 1] if pick else 0))
            level, work = children(graph, space, level[pick], threshold)
            total += weight * len(level)
            budget -= (work := work + _CALL_WORK)
            yield work
        budget -= _CALL_WORK
    return total / dives
