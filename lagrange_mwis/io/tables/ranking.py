"""Numbering the distinct integers of a long array, in linear time after one sort."""

import numpy as np

from lagrange_mwis.kernels.arrays import Int32Array, Int64Array, sorted_distinct
from lagrange_mwis.kernels.jit import inlined, kernel

_SCATTER = -0x61C8864680B583EB  # 2**64 over the golden ratio, as an int64


def ranked(values: Int64Array) -> tuple[Int64Array, Int32Array]:
    """Return the distinct values in order, and the place of each value among them."""
    distinct = sorted_distinct(values.copy())
    if len(distinct) and int(distinct[-1]) - int(distinct[0]) <= 2 * len(values):
        place = np.empty(distinct[-1] - distinct[0] + 1, np.int32)
        place[distinct - distinct[0]] = np.arange(len(distinct))
        return distinct, place[values - distinct[0]]
    places = np.empty(len(values), np.int32)
    table = np.full(4 << len(distinct).bit_length(), -1, np.int32)
    _look_up(distinct, values, table, places)
    return distinct, places


@kernel
def _look_up(distinct: Int64Array, values: Int64Array, table: Int32Array, out: Int32Array) -> None:
    for place in range(len(distinct)):
        table[_slot(distinct[place], distinct, table)] = place
    for i in range(len(values)):
        out[i] = table[_slot(values[i], distinct, table)]


@inlined
def _slot(value: int, distinct: Int64Array, table: Int32Array) -> int:
    """Find the value's slot in a hash table, or the free one where it belongs."""
    slot = ((value ^ value >> 32) * _SCATTER >> 32) & (len(table) - 1)
    while table[slot] >= 0 and distinct[table[slot]] != value:
        slot = (slot + 1) & (len(table) - 1)
    return slot
