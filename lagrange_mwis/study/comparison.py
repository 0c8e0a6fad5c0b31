"""The table of a comparison, and the runs in it that contradict each other."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import permutations
from typing import Any, Self

from lagrange_mwis.errors import checked_keywords, require_number
from lagrange_mwis.storage import PathLike, as_path
from lagrange_mwis.study.records import COLUMNS, read_records
from lagrange_mwis.study.summary import summarised
from lagrange_mwis.study.table import Row, Table

_ALWAYS_SHOWN = ("graph", "method", "status", "weight", "bound", "nodes", "seconds")


class Comparison(Table):
    """A row for each run of a method on a graph.

    Get one from `lagrange_mwis.compare`, or from `read`. It is a `Table`, whose `columns` name the
    keys of each row.

    Attributes
    ----------
    disagreements
        The pairs of rows in which the first's solution passes the second's bound.
    interrupted
        Whether Ctrl-C ended the comparison. The run that it cut short has no row.
    """

    def __init__(self, rows: Sequence[Row], interrupted: bool = False) -> None:
        whole = [dict.fromkeys(COLUMNS) | row | {"disagrees": False} for row in rows]
        super().__init__(whole, (*COLUMNS, "disagrees"))
        self.interrupted = interrupted
        self.disagreements: list[tuple[Row, Row]] = []
        by_problem: dict[tuple[str, str], list[Row]] = {}
        for row in self:
            if row["weight"] is not None and row["bound"] is not None:
                by_problem.setdefault((row["graph_id"], row["problem"]), []).append(row)
        for runs in by_problem.values():
            for found, bounding in permutations(runs, 2):
                if _violates_bound(found, bounding):
                    found["disagrees"] = bounding["disagrees"] = True
                    self.disagreements.append((found, bounding))

    @classmethod
    def read(cls, path: PathLike) -> "Comparison":
        """Read every run in a file that `compare` wrote."""
        return cls(read_records(as_path(path)))

    def where(self, test: Callable[[Row], object] | None = None, /, **conditions: Any) -> Self:
        """Filter as any `Table` does. A disagreement stays if either of its runs does."""
        kept = super().where(test, **conditions)
        rows = set(map(id, kept))
        kept.disagreements = [pair for pair in self.disagreements if rows & set(map(id, pair))]
        return kept

    @checked_keywords
    def summary(self, *, time_shift: float = 1, node_shift: float = 100) -> Table:
        """Tabulate for each method its runs, its proofs, its mean effort and its mean gaps.

        Times and nodes are shifted geometric means: the shift is added to each value, and taken off
        their mean. `root_gap` is measured from the best solution of any run in this table. Refused
        runs are counted, and left out of the means.
        """
        shifts = {"time_shift": time_shift, "node_shift": node_shift}
        return summarised(self, *(require_number(*shift, most=1e9) for shift in shifts.items()))

    def _shown(self) -> list[str]:
        varying = [name for name in ("seed", "n_jobs") if len({row[name] for row in self}) > 1]
        filled = [name for name in ("disagrees", "note") if any(row[name] for row in self)]
        return [*_ALWAYS_SHOWN[:2], *varying, *_ALWAYS_SHOWN[2:], *filled]

    def _note(self) -> str:
        notes = [*map(described, self.disagreements[:5])]
        return " ".join(notes + ["Interrupted before the last run."] * self.interrupted)


def described(disagreement: tuple[Row, Row]) -> str:
    """Put a disagreement in words."""
    found, bounding = disagreement
    return (
        f"The methods disagree on {found['graph']}: {found['method']} found {found['weight']}, "
        f"but {bounding['method']} gave the bound {bounding['bound']}."
    )


def _violates_bound(found: Row, bounding: Row) -> bool:
    weight, bound = found["weight"], bounding["bound"]
    if weight == bound:
        return False
    excess = Fraction(weight) - Fraction(bound)
    rounding = abs(Fraction(bound)) / 2**50 if isinstance(bound, float) else 0
    allowed = Fraction(bounding["tolerance"] or 0) + rounding
    return bool((-excess if found["problem"] == "vertex-cover" else excess) > allowed)
