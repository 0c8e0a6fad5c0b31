"""What the caller says about how a file is to be read."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lagrange_mwis.errors import InputError, unknown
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
    edge_if: str | None = None
    labels: str | None = None
    loops: str = "ignore"

    def __post_init__(self) -> None:
        if self.loops not in LOOP_CHOICES:
            raise unknown("choice of loops", self.loops, LOOP_CHOICES)
        if not isinstance(self.labels, str | None):
            raise InputError(f"labels must name a vertex attribute, not {self.labels!r}.")
        if self.columns is not None and not len(self.ends) == len(set(self.ends)) == 2:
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
    def threshold(self) -> Threshold | None:
        """The parsed `edge_if`."""
        return None if self.edge_if is None else Threshold.of(self.edge_if)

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
        is_path = isinstance(self.weights, str | os.PathLike) and self.weights not in WEIGHT_CHOICES
        return self.weights if is_path and os.path.exists(self.weights) else None  # noqa: PTH110

    @property
    def weight_attribute(self) -> str | None:
        """The vertex attribute that `weights` names, if it can mean nothing else."""
        if isinstance(self.weights, str) and self.weights not in WEIGHT_CHOICES:
            return None if self.weight_file else self.weights
        return None
