"""Names for the array types in use."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

AnyArray = NDArray[Any]
BoolArray = NDArray[np.bool_]
Int32Array = NDArray[np.int32]
Int64Array = NDArray[np.int64]

# Vertex v is bit v % 64 of word v // 64. Words are signed because Numba turns any arithmetic
# that mixes uint64 with int64 into floating point.
Bitset = NDArray[np.int64]


def record_type(*names: str, field: type = np.int64, align: bool = False) -> np.dtype[Any]:
    """Make the type of a record whose fields are all alike."""
    return np.dtype([(name, field) for name in names], align=align)


def ranges(starts: AnyArray, lengths: AnyArray) -> Int64Array:
    """Concatenate range(start, start + length) over all pairs."""
    shifts = starts - (np.cumsum(lengths) - lengths)
    return np.repeat(shifts, lengths) + np.arange(lengths.sum())  # type: ignore[no-any-return]


def offsets(lengths: AnyArray) -> Int64Array:
    """Return where each of these consecutive stretches begins, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(lengths)), dtype=np.int64)


def sorted_distinct(values: AnyArray) -> AnyArray:
    """Do what `numpy.unique` does, several times as fast, by sorting `values` in place."""
    values.sort()
    is_new = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=is_new[1:])
    return values if is_new.all() else values[is_new]
