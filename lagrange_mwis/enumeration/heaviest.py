"""The heaviest independent sets of a graph with positive weights, by vertex number."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from lagrange_mwis.driver.tracking import Timer
from lagrange_mwis.enumeration.flashlight import branches, heaviest
from lagrange_mwis.enumeration.pieces import NO_VERTICES
from lagrange_mwis.graphs.graph import Graph, induced, reweighted
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.search.tuned.search import TunedSearch
from lagrange_mwis.structure.components import component_numbers
from lagrange_mwis.structure.subgraphs import components_of

Source = Callable[[], Iterable[Int64Array]]  # It lists the same sets each time.

_REMEMBERED = 256  # A component with no more optima is searched only once.
_SHALLOW = 30  # vertices in a greedy set; up to here, the plain search lists the optima quickly


def optima(graph: Graph, timer: Timer) -> Iterator[Int64Array]:
    """Yield each heaviest set, by the exact weights."""
    with warnings.catch_warnings(action="ignore"):  # What rounding loses is solved apart.
        units, unit, tolerance = graph.exact_weights.scaled()
    rounded = reweighted(graph, units)
    best = heaviest(rounded, timer)
    if not tolerance:
        return _tied_with(rounded, best, timer)
    slack = int(tolerance / unit)  # the most units by which an optimum can fall short of `best`
    certain = _certain(rounded, best, slack, timer)
    rest = np.setdiff1d(np.arange(graph.n), np.append(certain, graph.neighbours(certain)))
    components = components_of(induced(graph, rest))
    if not len(certain) and len(components) == 1:
        return _nearly_tied_with(graph, rounded, best, slack, timer)
    sources = [
        _remembered(partial(optima, components.graph(i), timer), rest[components.members(i)])
        for i in range(len(components))
    ]
    return (np.concatenate([certain, *parts]) for parts in _product(sources))


def sets_of_weight(graph: Graph, weight: int, timer: Timer) -> Iterator[Int64Array]:
    """Yield the sets of a weight that none exceeds, by a search whose threshold never rises."""
    run = _Collecting(graph, weight, timer)
    searching = TunedSearch(graph, run)
    nodes = [searching.root()]
    while nodes and not run.proved:
        timer.check()
        with run.limits.pausing(lambda: bool(run.found)):
            nodes = searching.advance(nodes)
        while run.found:
            yield run.found.pop()


class _Collecting(Run):
    def __init__(self, graph: Graph, weight: int, timer: Timer) -> None:
        super().__init__(graph, deadline=timer.deadline, cutoff=lambda _: weight - 1)
        self.found: list[Int64Array] = []

    def offer(self, vertices: Any) -> None:
        if self.standing.graph.weights[members := np.asarray(vertices)].sum() > self.threshold:
            self.found.append(members)


def _tied_with(graph: Graph, best: Int64Array, timer: Timer) -> Iterator[Int64Array]:
    """Yield an optimum, and the others. Branching leaves components whose optima combine."""
    yield best
    known, optimum = np.isin(np.arange(graph.n), best), int(graph.weights[best].sum())
    for taken, free, witness in branches(graph, optimum, best, _is_shallow, timer):
        kept = np.flatnonzero(free)
        for found in _combined(induced(graph, kept), witness[kept], timer):
            whole = np.append(np.flatnonzero(taken), kept[found])
            if not known[whole].all():
                yield whole


def _is_shallow(graph: Graph) -> bool:
    sizes = np.bincount(component_numbers(graph)[greedy_set(graph.with_weights(None))])
    return bool(sizes.max(initial=0) <= _SHALLOW)


def _combined(graph: Graph, best: BoolArray, timer: Timer) -> Iterator[Int64Array]:
    components, lone = components_of(graph), graph.degrees() == 0
    sources, shared = [], np.flatnonzero(lone)
    for i in np.flatnonzero(components.sizes > 1).tolist():
        members = components.members(i)
        optimum = int(graph.weights[members] @ best[members])
        sources.append(
            _remembered(partial(sets_of_weight, components.graph(i), optimum, timer), members)
        )
    return (np.concatenate([shared, *parts]) for parts in _product(sources))


def _certain(graph: Graph, best: Int64Array, slack: int, timer: Timer) -> Int64Array:
    """Find vertices that are in every set within the slack of the best.

    They are, if the best set stays the best when each of them loses more than the slack.
    """
    certain = best[graph.weights[best] > slack + 1]
    while len(certain):
        weights = graph.weights.copy()
        weights[certain] -= slack + 1
        rival = heaviest(reweighted(graph, weights), timer)
        if weights[rival].sum() == weights[best].sum():
            return certain
        certain = np.intersect1d(certain, rival)
    return NO_VERTICES


def _nearly_tied_with(
    graph: Graph, rounded: Graph, best: Int64Array, slack: int, timer: Timer
) -> Iterator[Int64Array]:
    """Weigh exactly each set that rounding cannot tell from the best, in two passes if many."""

    def candidates() -> Iterator[Int64Array]:
        least = int(rounded.weights[best].sum()) - slack
        for branch in branches(rounded, least, best, lambda rest: not rest.n, timer):
            yield np.flatnonzero(branch.taken)

    again, weights = _remembered(candidates, np.arange(graph.n)), graph.exact_weights.numerators
    optimum = max(weights[members].sum() for members in again())
    return (members for members in again() if weights[members].sum() == optimum)


def _remembered(source: Source, members: Int64Array) -> Source:
    """Renumber a source's sets, and keep the first of them for later passes."""
    kept, rest = list[Int64Array](), iter(source())

    def replay() -> Iterator[Int64Array]:
        yield from kept[:]
        if len(kept) == _REMEMBERED:
            yield from map(members.__getitem__, islice(source(), _REMEMBERED, None))
            return
        for found in rest:
            found = members[found]
            if len(kept) < _REMEMBERED:
                kept.append(found)
            yield found

    return replay


def _product(sources: list[Source]) -> Iterator[list[Int64Array]]:
    """Count through all combinations, without storing each list as `itertools.product` does."""
    wheels = [iter(source()) for source in sources]
    shown = [next(wheel) for wheel in wheels]
    while True:
        yield shown
        for i, source in enumerate(sources):
            if (following := next(wheels[i], None)) is not None:
                shown[i] = following
                break
            wheels[i] = iter(source())
            shown[i] = next(wheels[i])
        else:
            return
