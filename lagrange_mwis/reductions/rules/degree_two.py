"""The fold of a path x-v-y in which v is the heaviest: some optimum holds v, or both x and y."""

from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.kernels.sorted_lists import holds
from lagrange_mwis.reductions.lifting import STANDS_FOR
from lagrange_mwis.reductions.store import (
    Store,
    connect,
    degree,
    listed,
    neighbours,
    new_vertex,
    record,
    remove,
    settle,
    weight,
)

_MAX_DEGREES = 2048  # A fold copies both lists, and a hub may be in many.


@inlined
def fold_path(store: Store, v: int) -> bool:
    """Replace v and its two neighbours by one vertex that stands for the neighbours."""
    if degree(store, v) != 2:
        return False
    ends = neighbours(store, v)
    x, y = ends[0], ends[1]
    gain = weight(store, x) + weight(store, y) - weight(store, v)
    room = degree(store, x) + degree(store, y)
    if gain <= 0 or max(weight(store, x), weight(store, y)) > weight(store, v):
        return False
    if room > _MAX_DEGREES or holds(listed(store, x), y):
        return False

    settle(store, v)
    first, second = neighbours(store, x), neighbours(store, y)
    for u in ends:
        remove(store, u)
    folded = new_vertex(store, gain, room)
    record(store, STANDS_FOR, folded, ends)
    i = j = 0
    while i < len(first) or j < len(second):
        u = min(first[i] if i < len(first) else folded, second[j] if j < len(second) else folded)
        i += i < len(first) and first[i] == u
        j += j < len(second) and second[j] == u
        connect(store, u, folded)
    return True
