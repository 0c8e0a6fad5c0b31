"""Domination: a neighbour u of v is never needed if v can take its place.

That is so if v weighs as much as u and all of v's neighbours that u is not adjacent to.
"""

from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.kernels.sorted_lists import seek
from lagrange_mwis.reductions.store import Store, listed, neighbours, remove, spend, weight

_MAX_STEPS = 2**16


@inlined
def remove_dominated(store: Store, v: int) -> bool:
    """Remove the neighbours that v dominates."""
    around, changed, steps = neighbours(store, v), False, 0
    for u in around:
        spare, theirs, place = weight(store, v) - weight(store, u), listed(store, u), 0
        for x in around:
            if spare < 0:
                break
            place = seek(theirs, place, len(theirs), x)
            steps += 1
            if x != u and (place == len(theirs) or theirs[place] != x) and store.alive[x]:
                spare -= weight(store, x)
        if spare >= 0:
            remove(store, u)
            changed = True
        if steps > _MAX_STEPS:
            break
    spend(store, 5 * steps + 3 * len(around))
    return changed
