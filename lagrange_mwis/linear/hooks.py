"""A caller's branching rule, as the trees use it."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.kernels.arrays import AnyArray, Int64Array

Branching = Callable[[Graph, dict[Any, float]], Hashable | None]


def chosen_by(branching: Branching, graph: Graph, point: AnyArray, free: Int64Array) -> int | None:
    """Show the rule the values of the free vertices, and return its choice, if it makes one."""
    labels = labels_of(graph, free)
    choice = branching(graph, dict(zip(labels, np.asarray(point)[free].tolist(), strict=True)))
    if choice is None:
        return None
    if choice not in labels:
        raise InputError(f"The branching rule chose {choice!r}, which is not a key of its point.")
    return int(free[labels.index(choice)])
