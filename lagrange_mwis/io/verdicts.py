"""What a candidate layout says of a table. `layouts.py` weighs these."""

from enum import IntEnum
from typing import NamedTuple


class Fit(IntEnum):
    """How well a layout accounts for the cells."""

    NONE = 0
    DOUBTFUL = 1  # The table may be meant so, but some cell does not fit or nothing shows it.
    WHOLE = 2  # Every cell has a meaning.
    CHECKED = 3  # And counts, symmetry or labels on two sides confirm it.


class Verdict(NamedTuple):
    """A fit, and for a doubtful one the reason."""

    fit: Fit = Fit.NONE
    reason: str = ""

    @classmethod
    def doubting(cls, reason: str | None) -> "Verdict":
        """Give a doubtful verdict if there is a reason for one."""
        return cls(Fit.DOUBTFUL, reason) if reason else cls()
