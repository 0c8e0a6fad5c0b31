"""The table of a comparison, and the runs in it that contradict each other."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations

from lagrange_mwis.storage import PathLike, as_path
from lagrange_mwis.study.records import COLUMNS, read_records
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
        super().__init__([row | {"disagrees": False} for row in rows], (*COLUMNS, "disagrees"))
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
