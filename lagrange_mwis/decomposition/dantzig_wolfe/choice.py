"""A partition chosen by measurement: the one of the lowest estimated Lagrangian bound.

The candidates are communities at several resolutions, and METIS's small cuts at several sizes. Each
is priced twice: with no multipliers, and with the charges that the clique relaxation puts on the
cliques between its parts. One whose parts are slow to price is out.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lagrange_mwis.decomposition.dantzig_wolfe.metis import LEAST_PART, metis_parts
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.relaxations.clique_dual import IntegerDual
from lagrange_mwis.runs.steps import Steps
from lagrange_mwis.search.tuned.attempts import Attempts
from lagrange_mwis.structure.communities import communities
from lagrange_mwis.structure.subgraphs import Subgraphs

_RESOLUTIONS = (1, 2, 4, 0.5)
_PART_SIZES = (30, 60, 120)  # for METIS
_LARGEST_PART = 400  # vertices
_SLOW_PRICING = 3_000_000  # the work of one part


class Choice(NamedTuple):
    """A partition, and about what its relaxation gives."""

    part: Int64Array  # by vertex
    estimate: int


def choose_parts(
    graph: Graph, dual: IntegerDual | None, seed: int, enough: int = 0
) -> Steps[Choice | None]:
    """Return the best candidate, if any is quick to price. One of at most `enough` will do."""
    best, seen = None, set()
    for candidate in _candidates(graph, seed):
        part = np.unique((yield from candidate), return_inverse=True)[1]
        if not part.any() or (key := np.sort(np.bincount(part)).tobytes()) in seen:
            continue
        seen.add(key)
        estimate = yield from _estimate(graph, part, dual)
        if estimate is not None and (best is None or estimate < best.estimate):
            best = Choice(part, estimate)
            if estimate <= enough:
                break
    return best


def _candidates(graph: Graph, seed: int) -> Iterator[Steps[Int64Array]]:
    for resolution in _RESOLUTIONS:
        yield communities(graph, resolution, seed)
    for count in sorted({max(math.ceil(graph.n / size), 2) for size in _PART_SIZES}, reverse=True):
        if graph.m and graph.n >= LEAST_PART * count:
            yield _by_metis(graph, count, seed)


def _by_metis(graph: Graph, count: int, seed: int) -> Steps[Int64Array]:
    yield 100 * (graph.m + 10 * graph.n) * count.bit_length()
    return metis_parts(graph, count, seed)


def _estimate(graph: Graph, part: Int64Array, dual: IntegerDual | None) -> Steps[int | None]:
    pieces, objectives = Subgraphs(graph, part), [(graph.weights, 0, 0)]
    if pieces.sizes.max() > _LARGEST_PART:
        return None
    if dual:
        objectives.append((*_linking_relaxed(part, dual), dual.shift))
    totals = [constant for _, constant, _ in objectives]
    for i in np.argsort(-pieces.sizes, kind="stable").tolist():
        search = Attempts(pieces.graph(i))
        for k, (weights, _, _) in enumerate(objectives):
            run = search.attempt(weights[pieces.members(i)])
            yield 250_000 + 50_000 * len(search.slices) + search.work
            if not run.proved or search.work > _SLOW_PRICING:
                return None
            totals[k] += run.best_weight
    return min(total >> shift for total, (_, _, shift) in zip(totals, objectives, strict=True))


def _linking_relaxed(part: Int64Array, dual: IntegerDual) -> tuple[Int64Array, int]:
    """Keep only the charges between parts. Returns the weights that they leave, and their sum."""
    starts, members = dual.cliques
    lowest, highest = (end.reduceat(part[members], starts[:-1]) for end in (np.minimum, np.maximum))
    inner, weights = dual.charges * (lowest == highest), dual.reduced.copy()
    np.add.at(weights, members, inner.repeat(np.diff(starts)))
    return weights.clip(min=0), int(dual.charges.sum() - inner.sum())
