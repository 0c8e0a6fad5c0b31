"""The columns that a restricted master knows, and those of them that its linear program holds."""

from collections.abc import Callable, Hashable, Iterable
from itertools import compress, pairwise
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array, offsets, ranges
from lagrange_mwis.linear.pool import PATIENCE

Entries = tuple[AnyArray, AnyArray, AnyArray]  # a sparse matrix by columns: starts, rows and values


class Columns(NamedTuple):
    """Nonempty sparse columns, end to end."""

    starts: Int64Array
    members: Int64Array
    values: AnyArray  # by member
    parts: Int64Array  # by column: the block that it comes from

    @classmethod
    def none(cls) -> "Columns":
        """Make an empty collection."""
        return cls(np.zeros(1, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0, np.int64))

    @property
    def size(self) -> int:
        """The number of columns."""
        return len(self.parts)

    def sums(self, weights: AnyArray) -> AnyArray:
        """Weigh each column."""
        return np.add.reduceat(weights[self.members] * self.values, self.starts[:-1])

    def select(self, which: AnyArray) -> "Columns":
        """Keep the columns with these numbers."""
        lengths = self.starts[which + 1] - self.starts[which]
        places = ranges(self.starts[which], lengths)
        return Columns(
            offsets(lengths), self.members[places], self.values[places], self.parts[which]
        )

    def joined(self, other: "Columns") -> "Columns":
        """Put other columns after these."""
        starts = np.concatenate((self.starts, other.starts[1:] + self.starts[-1]))
        return Columns(starts, *map(np.concatenate, zip(self[1:], other[1:], strict=True)))

    def extended(self, members: AnyArray | int, values: AnyArray | float) -> "Columns":
        """Give each column one more entry."""
        ends, starts = self.starts[1:], self.starts + np.arange(self.size + 1)
        longer = np.insert(self.members, ends, members), np.insert(self.values, ends, values)
        return Columns(starts, *longer, self.parts)

    def keys(self) -> list[bytes]:
        """Return for each column a value that only those with the same members share."""
        packed, ends = self.members.tobytes(), (8 * self.starts).tolist()
        return [packed[start:end] for start, end in pairwise(ends)]

    def distinct(self) -> "Columns":
        """Keep one of the columns that have the same members."""
        last = {key: j for j, key in enumerate(self.keys())}
        return self.select(np.fromiter(last.values(), np.int64, len(last)))


class ColumnPool:
    """Numbered columns. Those in use are the last variables of a simplex, from `first` on.

    `entries` states columns as the simplex takes them.
    """

    def __init__(self, entries: Callable[[Columns], Entries]) -> None:
        self.columns, self._entries = Columns.none(), entries
        self.keys: list[Any] = []
        self.numbers: dict[Hashable, int] = {}  # by key
        self.attach(None, 0)

    def attach(self, simplex: Any, first: int) -> None:
        """Serve a new simplex, which holds no column yet."""
        self._simplex, self._first = simplex, first
        self.in_use, self._idle_for = np.empty((2, 0), np.int64)

    def store(self, columns: Columns, keys: Iterable[Hashable]) -> AnyArray:
        """Keep the columns whose keys are new, and return the numbers of all."""
        numbers, new = [], []
        for j, key in enumerate(keys):
            if key not in self.numbers:
                self.numbers[key] = len(self.keys)
                self.keys.append(key)
                new.append(j)
            numbers.append(self.numbers[key])
        if new:
            self.columns = self.columns.joined(columns.select(np.array(new)))
        return np.unique(np.array(numbers, np.int64))

    def use(self, numbers: AnyArray) -> int:
        """Bring in these columns at no cost, and count those that were not in use."""
        unused = np.ones(self.columns.size, np.bool_)
        unused[self.in_use] = False
        if count := len(numbers := numbers[unused[numbers]]):
            self._simplex.add_columns(np.zeros(count), *self._entries(self.columns.select(numbers)))
            self.in_use = np.append(self.in_use, numbers)
            self._idle_for = np.append(self._idle_for, np.zeros(count, np.int64))
        return count

    def retire(self, is_idle: BoolArray) -> None:
        """Note which columns are idle, and take those out of use that have long been."""
        self._idle_for = (self._idle_for + 1) * is_idle[self.in_use]
        if (retired := self._idle_for >= PATIENCE).any():
            self._simplex.delete_columns(self._first + np.flatnonzero(retired))
            self.in_use, self._idle_for = self.in_use[~retired], self._idle_for[~retired]

    def forget_all_but(self, is_kept: BoolArray) -> None:
        """Renumber the flagged columns. Those in use get the flag too."""
        is_kept[self.in_use] = True
        self.columns = self.columns.select(np.flatnonzero(is_kept))
        self.keys = list(compress(self.keys, is_kept))
        self.numbers = {key: j for j, key in enumerate(self.keys)}
        self.in_use = (np.cumsum(is_kept) - 1)[self.in_use]
