"""A vertex whose neighbours form a clique transfers its weight: at most one of them is chosen."""

from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.kernels.sorted_lists import seek
from lagrange_mwis.reductions.store import Store, degree, listed, neighbours, spend, transfer

_MAX_DEGREE = 1024


@inlined
def transfer_simplicial(store: Store, v: int) -> bool:
    """Settle v if it is simplicial."""
    if degree(store, v) > _MAX_DEGREE:
        return False
    clique = neighbours(store, v)
    for u in clique:
        if degree(store, u) < len(clique):
            return False
    for i, u in enumerate(clique):
        theirs, place = listed(store, u), 0
        for x in clique[i + 1 :]:
            place = seek(theirs, place, len(theirs), x)
            spend(store, 4)
            if place == len(theirs) or theirs[place] != x:
                return False
    transfer(store, v)
    return True
