"""The table that a study returns."""

from collections.abc import Callable, Collection, Sequence
from copy import copy
from typing import Any, Self

from lagrange_mwis.errors import missing_extra, require_function, unknown
from lagrange_mwis.tabulation import as_columns, as_html, format_weight

Row = dict[str, Any]

_ROWS_SHOWN = 100  # in a notebook
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {"[": "{[}", "*": "{*}"}  # At the start of a row they would be arguments of its last command.
    | dict.fromkeys(map(chr, range(32)), " ")
)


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

    def where(self, test: Callable[[Row], object] | None = None, /, **conditions: Any) -> Self:
        """Return a table of the same kind, with the rows that meet every condition.

        A condition names a column, and gives its value, a collection of values or a function of the
        value. `test` is a function of the whole row.
        """
        require_function("test", test, "a row")
        for name in conditions:
            if name not in self.columns:
                raise unknown("column", name, self.columns)
        kept = copy(self)
        kept._rows = [
            row
            for row in self
            if all(_meets(row[name], wanted) for name, wanted in conditions.items())
            and (test is None or test(row))
        ]
        return kept

    def to_latex(self) -> str:
        """Write the columns that printing shows as a `tabular`, for the package booktabs."""
        columns = self._shown() or self.columns
        are_text = (any(isinstance(row[name], str) for row in self) for name in columns)
        heading, *body = (
            " & ".join(cell.translate(_LATEX) for cell in cells) + r" \\"
            for cells in ([name.replace("_", " ") for name in columns], *self._cells())
        )
        alignment = "".join("l" if is_text else "r" for is_text in are_text)
        lines = r"\toprule", heading, r"\midrule", *body, r"\bottomrule"
        return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *lines, r"\end{tabular}"])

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
        if column in ("seconds", "processor_seconds"):
            return f"{value:.3f}"
        return format_weight(value) if column in ("weight", "bound") else f"{value:,}"


def _meets(value: Any, wanted: Any) -> bool:
    if callable(wanted):
        return value is not None and bool(wanted(value))
    is_several = isinstance(wanted, Collection) and not isinstance(wanted, str | dict)
    return value in list(wanted) if is_several else bool(value == wanted)
