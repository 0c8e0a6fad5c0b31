"""The vertices that wait for each tier of rules, first come first served."""

from typing import NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array
from lagrange_mwis.kernels.jit import inlined

TIERS = 8


class Queues(NamedTuple):
    """One ring for each tier, which holds a vertex at most once."""

    rings: Int32Array
    heads: Int64Array
    lengths: Int64Array
    held: AnyArray  # by vertex: a bit for each tier


def new_queues(n: int, room: int) -> Queues:
    """Put the vertices 0..n-1 in the first tier."""
    rings, held = np.empty((TIERS, room), np.int32), np.zeros(room, np.uint8)
    heads, lengths = np.zeros((2, TIERS), np.int64)
    rings[0, :n], lengths[0], held[:n] = np.arange(n), n, 1
    return Queues(rings, heads, lengths, held)


@inlined
def enqueue(queues: Queues, tier: int, v: int) -> None:
    """Make v wait in a tier, unless it does."""
    if not queues.held[v] >> tier & 1:
        queues.held[v] |= 1 << tier
        place, room = queues.heads[tier] + queues.lengths[tier], len(queues.held)
        queues.rings[tier, place if place < room else place - room] = v
        queues.lengths[tier] += 1


@inlined
def dequeue(queues: Queues, tier: int) -> int:
    """Take the first vertex of a tier."""
    head = queues.heads[tier]
    v = queues.rings[tier, head]
    queues.lengths[tier] -= 1
    more = queues.lengths[tier] > 0 and head + 1 < len(queues.held)
    queues.heads[tier] = head + 1 if more else 0
    queues.held[v] ^= 1 << tier
    return int(v)


@inlined
def first_waiting(queues: Queues) -> int:
    """Return the first tier that has a vertex, or TIERS."""
    tier = 0
    while tier < TIERS and queues.lengths[tier] == 0:
        tier += 1
    return tier
