"""The tree of an elimination order, in which each vertex's table goes into its parent's."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.classes.treewidth.ordering import Ordering
from lagrange_mwis.kernels.arrays import Int32Array, Int64Array, offsets
from lagrange_mwis.kernels.jit import view


class Buckets(NamedTuple):
    """Vertices are known by their places in the order, except in `scopes`."""

    order: Int64Array
    starts: Int64Array
    scopes: Int32Array  # each in the order of elimination, so that its first vertex is the parent
    parents: Int64Array  # n for a root
    child_starts: Int64Array
    children: Int64Array


def buckets_of(ordering: Ordering) -> Buckets:
    """Sort the scopes, and link the tables."""
    order, starts, scopes, _ = ordering
    n, place, sizes = len(order), np.argsort(order), np.diff(starts)
    by_place = np.sort(np.arange(n).repeat(sizes) << 32 | place[scopes[: starts[-1]]]) & (2**32 - 1)
    parents = np.where(sizes > 0, np.append(by_place, n)[starts[:-1]], n)
    families = offsets(np.bincount(parents, minlength=n + 1))
    children = np.argsort(parents, kind="stable")
    return Buckets(order, starts, order[by_place].astype(np.int32), parents, families, children)


@view
def scope_of(buckets: Buckets, place: int) -> Int32Array:
    """Return the vertices that a table depends on."""
    return buckets.scopes[buckets.starts[place] : buckets.starts[place + 1]]


@view
def children_of(buckets: Buckets, place: int) -> Int64Array:
    """Return the places of the tables that go into this one."""
    return buckets.children[buckets.child_starts[place] : buckets.child_starts[place + 1]]
