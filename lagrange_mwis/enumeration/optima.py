"""All heaviest sets, and the vertices that they share."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from lagrange_mwis.core.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.core.graph import Graph, WeightsLike, induced, labels_of, vertices_labelled
from lagrange_mwis.core.problems import Problem
from lagrange_mwis.core.run import Run, pausing
from lagrange_mwis.enumeration.listing import sets
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.search.tuned.search import TunedSearch
from lagrange_mwis.sensitivity.analysis import tolerances
from lagrange_mwis.structure.components import component_numbers
from lagrange_mwis.structure.subgraphs import Subgraphs

Source = Callable[[], Iterable[Int64Array]]  # It lists the same sets each time.

_REMEMBERED = 256  # A component with no more optima is searched only once.


def core(graph: Any, weights: str | WeightsLike = OWN_WEIGHTS) -> frozenset[Hashable]:
    """Return the vertices that are in every heaviest set: those of a positive lower tolerance.

    >>> import networkx as nx
    >>> sorted(core(nx.disjoint_union(nx.path_graph(3), nx.path_graph(2))))
    [0, 2]
    """
    problem = _exact_problem(graph, weights)
    found = _exact_tolerances(problem.graph)
    return frozenset(label for label, tolerance in found.lower.items() if tolerance)


def maximum_sets(
    graph: Any, weights: str | WeightsLike = OWN_WEIGHTS
) -> Iterator[frozenset[Hashable]]:
    """Yield every independent set of the highest weight, with and without vertices of weight 0.

    >>> import networkx as nx
    >>> sorted(map(sorted, maximum_sets(nx.path_graph(4), [1, 2, 1, 0])))
    [[0, 2], [1], [1, 3]]
    """
    return _maximum_sets(_exact_problem(graph, weights))


def sets_of_weight(graph: Graph, weight: int) -> Iterator[Int64Array]:
    """Yield the sets of a weight that none exceeds, by a search whose threshold never rises."""
    run = _Collecting(graph, weight)
    searching = TunedSearch(graph, run)
    nodes = [searching.root()]
    while nodes and not run.proved:
        with pausing(run, lambda: bool(run.found)):
            nodes = searching.advance(nodes)
        while run.found:
            yield run.found.pop()


class _Collecting(Run):
    def __init__(self, graph: Graph, weight: int) -> None:
        super().__init__(graph, cutoff=lambda _: weight - 1)
        self.found: list[Int64Array] = []

    def offer(self, vertices: Any) -> None:
        if self._weights[own := np.asarray(vertices)].sum() > self.threshold:
            self.found.append(own)


def _exact_problem(graph: Any, weights: str | WeightsLike) -> Problem:
    problem = Problem(as_graph(graph, weights), "independent-set")
    problem.require_exact()
    return problem


def _exact_tolerances(graph: Graph) -> Any:
    if (found := tolerances(graph)).interrupted:
        raise KeyboardInterrupt
    return found


def _maximum_sets(problem: Problem) -> Iterator[frozenset[Hashable]]:
    source = problem.source
    weightless = source.exact_weights.numerators == 0
    for vertices in _positive_optima(problem.graph):
        if not weightless.any():
            yield vertices
            continue
        free = weightless.copy()
        free[source.neighbours(np.flatnonzero(vertices_labelled(source, vertices, "A set")))] = (
            False
        )
        yield from map(vertices.union, sets(induced(source, np.flatnonzero(free))))


def _positive_optima(graph: Graph) -> Iterator[frozenset[Hashable]]:
    """Drop the vertices that are in no optimum, and combine the optima of the components."""
    found = _exact_tolerances(graph)
    tied = [label for label, tolerance in found.upper.items() if not tolerance]
    useful = induced(
        graph, np.flatnonzero(vertices_labelled(graph, [*found.lower, *tied], "A set"))
    )
    chosen = vertices_labelled(useful, found.lower, "A set")
    shared = frozenset(labels_of(useful, np.flatnonzero(useful.degrees() == 0)))
    pieces = Subgraphs(useful, component_numbers(useful))
    sources = [
        _optima_of(
            pieces.graph(i),
            pieces.members(i),
            int(useful.weights[pieces.members(i)] @ chosen[pieces.members(i)]),
        )
        for i in np.flatnonzero(pieces.sizes > 1).tolist()
    ]
    for parts in _product(sources):
        yield shared.union(*(labels_of(useful, part) for part in parts))


def _optima_of(graph: Graph, members: Int64Array, optimum: int) -> Source:
    def search() -> Iterator[Int64Array]:
        return map(members.__getitem__, sets_of_weight(graph, optimum))

    first = list(islice(search(), _REMEMBERED + 1))
    return search if len(first) > _REMEMBERED else partial(iter, first)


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
