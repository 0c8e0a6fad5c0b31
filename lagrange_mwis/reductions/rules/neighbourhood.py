"""Neighbourhood removal: a vertex that outweighs all its neighbours together is chosen."""

from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.reductions.store import Store, neighbours, transfer, weight


@inlined
def remove_neighbourhood(store: Store, v: int) -> bool:
    """Choose v if it weighs as much as its neighbours."""
    spare = weight(store, v)
    for u in neighbours(store, v):
        spare -= weight(store, u)
        if spare < 0:
            return False
    transfer(store, v)
    return True
