"""The choices in a Dantzig-Wolfe decomposition, which the model and the method share."""

from collections.abc import Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from lagrange_mwis.errors import (
    InputError,
    require_flag,
    require_function,
    require_integer,
    require_number,
    unknown,
)
from lagrange_mwis.linear.hooks import Branching
from lagrange_mwis.linear.separation import Separators, as_separators
from lagrange_mwis.runs.method import Method, exact_method

_PARTITIONS, _LINKINGS = ("metis", "chordal", "auto"), ("clique", "edge")
_FLAGS = ("warm_start", "early_stopping", "separate_cliques", "column_pool", "probing")


@dataclass(frozen=True)
class Options:
    """`BranchAndPrice` describes them."""

    partition: str | Iterable[Iterable[Hashable]] = "metis"
    parts: int | None = None
    pricer: str | Method = "auto"
    _: KW_ONLY
    linking: str = "clique"
    warm_start: bool = True
    stabilisation: float = 0.5
    heuristic_pricing: bool | None = None
    columns_per_round: int = 5
    early_stopping: bool = True
    separate_cliques: bool = True
    column_pool: bool = True
    probing: bool = True
    branching: Branching | None = None
    cuts: Separators = None

    def __post_init__(self) -> None:
        require_function("branching", self.branching, "(graph, point)")
        object.__setattr__(self, "cuts", as_separators(self.cuts) or None)
        if not isinstance(self.partition, str):
            object.__setattr__(self, "partition", _listed(self.partition))
        elif self.partition not in _PARTITIONS:
            raise unknown("partition", self.partition, _PARTITIONS)
        if self.parts is not None:
            require_integer("parts", self.parts, least=1)
            if self.partition != "metis":
                raise InputError('parts is for partition="metis". Any other sets its own number.')
        exact_method(self.pricer, "pricer")
        if self.linking not in _LINKINGS:
            raise unknown("linking", self.linking, _LINKINGS)
        if require_number("stabilisation", self.stabilisation, most=1) == 1:
            raise InputError("stabilisation must be below 1.")
        require_integer("columns_per_round", self.columns_per_round, least=1)
        for name in _FLAGS + ("heuristic_pricing",) * (self.heuristic_pricing is not None):
            require_flag(name, getattr(self, name))


def _listed(partition: object) -> tuple[tuple[Hashable, ...], ...]:
    parts: list[Any] = list(partition) if isinstance(partition, Iterable) else [partition]
    for part in parts:
        if isinstance(part, str | bytes) or not isinstance(part, Iterable):
            raise InputError(
                'A partition is "metis", "chordal", "auto" or a list of sets of vertices, and '
                f"{part!r} is not a set of vertices."
            )
    return tuple(map(tuple, parts))
