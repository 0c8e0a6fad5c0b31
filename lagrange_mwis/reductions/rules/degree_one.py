"""The fold of a leaf: it is chosen unless its neighbour is, which must so make up for it."""

from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.reductions.store import Store, degree, transfer


@inlined
def fold_leaf(store: Store, v: int) -> bool:
    """Fold v into its only neighbour."""
    if degree(store, v) != 1:
        return False
    transfer(store, v)
    return True
