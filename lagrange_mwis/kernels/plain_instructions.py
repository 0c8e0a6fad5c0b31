"""What each of `instructions.py` does, in plain Python. The interpreter runs these."""

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray

LANES, FLOATS = 8, 16

_Tally = tuple[AnyArray, AnyArray]  # by lane: the bits seen once, and those seen again


def count_ones(word: int) -> int:
    """Count the bits that are set."""
    return (int(word) % 2**64).bit_count()


def leading_zeros(word: int) -> int:
    """Count the zeros above the highest bit."""
    return 64 - (int(word) % 2**64).bit_length()


def trailing_zeros(word: int) -> int:
    """Count the zeros below the lowest bit."""
    return (int(word) & -int(word)).bit_length() - 1 if word else 64


def add_where(items: AnyArray, start: int, flags: int, amount: int) -> int:
    """Add to items[start + i] for each bit i of the flags, and return the largest of those 64."""
    block, where = items[start : start + 64], np.int64(flags) >> np.arange(64) & 1
    block += (where * amount).astype(items.dtype)
    return int(block.max())


def items_meeting(items: AnyArray, start: int, mask: int) -> int:
    """Set bit i if items[start + i] & mask is not 0."""
    return _word(items[start : start + 64] & np.int64(mask).astype(items.dtype) != 0)


def items_below(items: AnyArray, start: int, limits: AnyArray, first: int) -> int:
    """Set bit i if items[start + i] < limits[first + i]."""
    return _word(items[start : start + 64] < limits[first : first + 64])


def add_multiple(items: AnyArray, start: int, first: int, factor: float) -> None:
    """Add factor * items[first + i] to items[start + i], for `FLOATS` values of i."""
    items[start : start + FLOATS] += items.dtype.type(factor) * items[first : first + FLOATS]


def prefetch(items: AnyArray, index: int) -> None:
    """Begin to load an item that will soon be needed. Any index is harmless."""


def new_tally() -> _Tally:
    """Begin to count to two in each lane, without the population count that few vectors have."""
    return np.zeros(LANES, np.int64), np.zeros(LANES, np.int64)


def add_overlaps(tally: _Tally, words: AnyArray, start: int, mask: int) -> _Tally:
    """Count the bits of words[start + i] & mask into lane i."""
    (seen, again), shared = tally, words[start : start + LANES] & mask
    return seen | shared, again | seen & shared


def lanes_with_none(tally: _Tally) -> int:
    """Set bit i if lane i has counted no bit."""
    return _word(tally[0] == 0)


def lanes_with_at_most_one(tally: _Tally) -> int:
    """Set bit i if lane i has counted at most one bit."""
    seen, again = tally
    return _word(again | seen & seen - 1 == 0)


def _word(flags: AnyArray) -> int:
    return int.from_bytes(
        np.packbits(flags, bitorder="little").tobytes(), "little", signed=len(flags) == 64
    )
