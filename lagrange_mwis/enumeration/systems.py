"""Systems of nondegenerate representatives (section 6 of Wild's paper)."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import combinations
from typing import TypeVar

import numpy as np

from lagrange_mwis.driver.tracking import Timer
from lagrange_mwis.enumeration.heaviest import sets_of_weight
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph

Element = TypeVar("Element")


def representatives(
    sets: Iterable[Iterable[Element]],
    compatible: Callable[[Element, Element], object],
    *,
    time_limit: float | None = None,
) -> Iterator[tuple[Element, ...]]:
    """Yield each way to choose one element of every set so that all chosen pairs are compatible.

    `compatible(x, y)` is asked once for each pair of elements of two sets, with the earlier set's
    first. The systems are the largest independent sets of the graph of the other pairs.

    >>> import operator
    >>> sorted(representatives([{1, 2}, {2, 3}, {1, 3}], operator.ne))
    [(1, 2, 3), (2, 3, 1)]
    """
    timer = Timer(time_limit)
    if not callable(compatible):
        raise InputError(f"compatible must be a function of two elements, not {compatible!r}.")
    if isinstance(sets, Mapping):
        raise InputError("sets is a mapping, whose keys would be taken for sets. Pass its values.")
    try:
        families = list(map(_distinct, sets))
    except TypeError:
        raise InputError("sets must be a collection of collections of elements.") from None
    if not families or not all(families):
        return iter([] if families else [()])
    places = [(i, element) for i, family in enumerate(families) for element in family]
    conflicts = [
        (u, v)
        for (u, (i, x)), (v, (j, y)) in combinations(enumerate(places), 2)
        if i == j or not compatible(x, y)
    ]
    graph = Graph.from_edges(np.array(conflicts, np.int64), n=len(places))
    return timer.watching(
        tuple(places[v][1] for v in sorted(found.tolist()))
        for found in sets_of_weight(graph, len(families), timer)
    )


def _distinct(elements: Iterable[Element]) -> list[Element]:
    listed = list(elements)
    try:
        return list(dict.fromkeys(listed))
    except TypeError:  # They cannot be hashed.
        return listed
