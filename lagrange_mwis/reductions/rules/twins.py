"""Twins, which have the same neighbours, are chosen together or not at all."""

from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.reductions.lifting import STANDS_FOR
from lagrange_mwis.reductions.store import (
    Store,
    degree,
    neighbours,
    record,
    remove,
    reweigh,
    weight,
)

_MAX_CANDIDATES = 256


@inlined
def merge_twin(store: Store, v: int) -> bool:
    """Merge a twin into v. Any is a neighbour of v's neighbour of lowest degree."""
    around, hinge, fewest = neighbours(store, v), -1, _MAX_CANDIDATES
    for u in around:
        if degree(store, u) < fewest:
            hinge, fewest = u, degree(store, u)
    if hinge < 0:
        return False
    candidates = neighbours(store, hinge)
    for place, u in enumerate(candidates):
        if u == v or degree(store, u) != len(around):
            continue
        theirs, same = neighbours(store, u), 0
        while same < len(around) and around[same] == theirs[same]:
            same += 1
        if same == len(around):
            record(store, STANDS_FOR, v, candidates[place : place + 1])
            remove(store, u)
            reweigh(store, v, weight(store, u))
            return True
    return False
