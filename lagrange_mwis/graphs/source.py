"""How a file was read."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Source:
    """How a file was read. Printing it gives a summary.

    Attributes
    ----------
    format
        The format, by the name that `read` takes.
    container
        "parquet", "xlsx" or "npy" if the table was stored so, and else None.
    columns
        The columns of a table that were taken as the ends of edges, or as coordinates.
    rule
        What makes an edge, if not every row or nonzero entry does.
    rows, kept
        The rows of a table, and how many of them passed the rule. None for other files.
    weights
        Where the weights came from.
    ignored
        A sentence for each thing that was ignored or guessed.
    problem
        "vertex-cover" if the file is a model of that problem, and else None.
    """

    format: str
    container: str | None = None
    columns: tuple[str, ...] = ()
    rule: str = ""
    rows: int | None = None
    kept: int | None = None
    weights: str = "all 1"
    ignored: tuple[str, ...] = ()
    problem: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """Convert to what `json.dumps` accepts."""
        return asdict(self) | {"columns": list(self.columns), "ignored": list(self.ignored)}

    def __str__(self) -> str:
        facts = [f"{self.format} in {self.container}" if self.container else self.format]
        if self.columns:
            facts.append(f"columns {', '.join(self.columns)}")
        if self.rule:
            facts.append(f"edges where {self.rule}")
        if self.rows is not None:
            facts.append(f"{self.kept:,} of {self.rows:,} rows kept")
        return " ".join(["; ".join([*facts, f"weights: {self.weights}."]), *self.ignored])
