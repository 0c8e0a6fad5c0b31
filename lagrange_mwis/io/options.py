"""What the caller says about how a file is to be read."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lagrange_mwis.errors import InputError, require_number, unknown
from lagrange_mwis.io.threshold import Threshold
from lagrange_mwis.storage import PathLike

Columns = str | Sequence[str | int]

WEIGHT_CHOICES = ("file", "unit", "mod200")
LOOP_CHOICES = ("ignore", "forbid")
NUMBERINGS = {"from-0": 0, "from-1": 1}


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read`, which describes them."""

    format: str | None = None
    weights: PathLike = "file"
    columns: Columns | None = None
    edge_if: str | Sequence[str] | None = None
    labels: str | None = None
    loops: str = "ignore"
    within: float | None = None

    def __post_init__(self) -> None:
        if self.loops not in LOOP_CHOICES:
            raise unknown("choice of loops", self.loops, LOOP_CHOICES)
        if not isinstance(self.labels, str | None):
            raise InputError(f"labels must name a vertex attribute, not {self.labels!r}.")
        if self.within is not None:
            require_number("--within", self.within)
        sizes = (2,) if self.within is None else (2, 3)
        if self.columns is not None and not len(self.ends) == len(set(self.ends)) in sizes:
            raise InputError(
                '--columns takes two different names or positions, as in "IID1,IID2" or "2,4", '
                f"not {self.columns!r}."
            )

    @cached_property
    def ends(self) -> list[str]:
        """The names or positions of the chosen columns, if there are any."""
        given = self.columns.split(",") if isinstance(self.columns, str) else self.columns
        return [str(column).strip() for column in given] if isinstance(given, Sequence) else []

    @cached_property
    def conditions(self) -> list[str]:
        """The texts of `edge_if`, which must all hold."""
        given = [] if self.edge_if is None else self.edge_if
        return list(given) if isinstance(given, list | tuple) else [str(given)]

    @cached_property
    def thresholds(self) -> list[Threshold]:
        """The parsed conditions."""
        return list(map(Threshold.of, self.conditions))

    @property
    def is_settled(self) -> bool:
        """Whether the caller has named the layout, so that it needs no evidence."""
        return self.format is not None or self.columns is not None

    @property
    def first_label(self) -> int | None:
        """The number of the first vertex, if the caller has given it."""
        return NUMBERINGS.get(self.labels or "")

    @property
    def weight_file(self) -> PathLike | None:
        """The file of weights, if `weights` names one."""
        if not isinstance(self.weights, str | os.PathLike) or self.weights in WEIGHT_CHOICES:
            return None
        paths = (self.weights, str(self.weights).rpartition(":")[0])
        return next(filter(os.path.exists, paths), None)

    @property
    def weight_column(self) -> str | None:
        """The column of the file of weights, if `weights` is FILE:COLUMN."""
        return (
            None
            if self.weight_file in (None, self.weights)
            else str(self.weights).rpartition(":")[2]
        )

    @property
    def weight_attribute(self) -> str | None:
        """The vertex attribute or the column that `weights` names, if it can mean nothing else."""
        if isinstance(self.weights, str) and self.weights not in WEIGHT_CHOICES:
            return None if self.weight_file else self.weights
        return None
