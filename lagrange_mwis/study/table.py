"""The table that a study returns."""

from collections.abc import Sequence
from typing import Any

from lagrange_mwis.errors import missing_extra
from lagrange_mwis.tabulation import as_columns, as_html, format_weight

Row = dict[str, Any]

_ROWS_SHOWN = 100  # in a notebook


class Table(Sequence[Row]):
    """A sequence of rows, each a dict by column name. It prints, and shows in a notebook.

    Parameters
    ----------
    rows
        A dict for each row. Index the table, or iterate over it, to get them.
    columns
        The names of the columns, in the order in which they are shown.
    """

    def __init__(self, rows: Sequence[Row], columns: Sequence[str]) -> None:
        self._rows, self.columns = list(rows), tuple(columns)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, place: Any) -> Any:
        return self._rows[place]

    def __repr__(self) -> str:
        return "\n".join(filter(None, [as_columns([self._shown(), *self._cells()]), self._note()]))

    def to_pandas(self) -> Any:
        """Convert to a pandas DataFrame with every column."""
        try:
            import pandas as pd
        except ImportError:
            raise missing_extra("to_pandas", "pandas", "notebooks") from None
        return pd.DataFrame(self._rows, columns=list(self.columns))

    def _repr_html_(self) -> str:
        more = f"... and {len(self) - _ROWS_SHOWN:,} more rows. " * (len(self) > _ROWS_SHOWN)
        return as_html("", self._shown(), self._cells()[:_ROWS_SHOWN], more + self._note())

    def _shown(self) -> list[str]:
        return [name for name in self.columns if any(row[name] not in (None, "") for row in self)]

    def _note(self) -> str:
        return ""

    def _cells(self) -> list[list[str]]:
        columns = self._shown()
        return [[self._spelled(name, row[name]) for name in columns] for row in self]

    def _spelled(self, column: str, value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if column == "seconds":
            return f"{value:.3f}"
        return format_weight(value) if column in ("weight", "bound") else f"{value:,}"
