"""Unconfined vertices (Xiao and Nagamochi, 2013; with weights, Xiao and others, 2021).

Suppose that every optimum holds a set S, at first just v. If a neighbour u of S outweighs all its
neighbours that can be chosen with S, swapping it in gives an optimum without S, so v is not needed.
If it outweighs all but one of them, every optimum holds that one too, and S grows.
"""

from lagrange_mwis.kernels.arrays import Int32Array
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.reductions.store import Store, degree, neighbours, new_stamp, remove, weight

MAX_CONFINED = 12
_MAX_DEGREE = 64


@inlined
def remove_unconfined(store: Store, v: int, confined: Int32Array) -> bool:
    """Remove v if some optimum does without it."""
    beside = new_stamp(store)  # the mark of S's neighbours; that of S is one more
    confined[0], count, done = v, 1, 0
    while done < count and degree(store, confined[done]) <= _MAX_DEGREE:
        if done == 0:
            _confine(store, v, beside)
        for u in neighbours(store, confined[done]):
            if degree(store, u) > _MAX_DEGREE or weight(store, u) < weight(store, confined[done]):
                continue
            spare, heaviest, most = weight(store, u), -1, 0
            for x in neighbours(store, u):
                if store.marks[x] != beside:
                    spare -= weight(store, x)
                    if store.marks[x] < beside and weight(store, x) > most:
                        heaviest, most = x, weight(store, x)
                    if spare + most < 0:
                        break
            if spare >= 0:
                remove(store, v)
                return True
            grows = spare + most >= 0 and count < MAX_CONFINED
            if grows and degree(store, heaviest) <= _MAX_DEGREE:
                _confine(store, heaviest, beside)
                confined[count] = heaviest
                count += 1
        done += 1
    return False


@inlined
def _confine(store: Store, v: int, beside: int) -> None:
    store.marks[v] = beside + 1
    for u in neighbours(store, v):
        store.marks[u] = beside
