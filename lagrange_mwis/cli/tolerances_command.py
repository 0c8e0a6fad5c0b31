"""`lagrange-mwis tolerances`."""

import json
import sys
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

import lagrange_mwis as lm
from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.reading import reading_of
from lagrange_mwis.tabulation import as_columns, as_field, printable

if TYPE_CHECKING:
    from lagrange_mwis.sensitivity.report import Tolerances

_COLUMNS = (
    "vertex",
    "chosen",
    "weight",
    "tolerance_low",
    "tolerance_high",
    "min_weight",
    "max_weight",
)


@with_read_options()
def tolerances_of_file(
    file: options.File,
    how: ReadOptions,
    problem: Annotated[
        str, Option(help="What to look for: independent-set or clique.")
    ] = "independent-set",
    time_limit: options.TimeLimit = None,
    jobs: Annotated[int, Option(help="The number of workers, or -1 for all.")] = 1,
    limit: Annotated[int, Option(min=0, help="Show this many vertices, or 0 for all.")] = 50,
    as_json: options.Json = False,
    as_csv: Annotated[bool, Option("--csv", help="Print every row as CSV.")] = False,
) -> None:
    """Show how far each weight can move before another set is better, most fragile first."""
    if as_json and as_csv:
        raise lm.InputError("Choose one of --json and --csv.")
    graph = reading_of(file, how).graph()
    found = lm.tolerances(
        graph, problem=problem, time_limit=time_limit, n_jobs=jobs, progress=sys.stderr.isatty()
    )
    if as_json:
        print(json.dumps(found.to_dict()))
    elif as_csv:
        _print_csv(found)
    else:
        _print_table(found, limit or graph.n)
    if not found.complete:
        print("Warning: Some tolerances are known only as ranges.", file=sys.stderr)
    if found.interrupted:
        raise typer.Exit(options.INTERRUPTED)


def _print_csv(found: "Tolerances") -> None:
    document = found.to_dict()
    print(*_COLUMNS, "format_version", sep=",")
    for row in document["vertices"]:
        label, *figures = (row[column] for column in _COLUMNS)
        field = as_field(printable(str(label)) if sys.stdout.isatty() else str(label))
        cells = ("" if figure is None else figure for figure in figures)
        print(field, *cells, document["format_version"], sep=",")


def _print_table(found: "Tolerances", limit: int) -> None:
    from lagrange_mwis.sensitivity.display import outline

    title, table, left = outline(found.result, found.rows(), limit)
    print(f"{title}\n\n{as_columns(table)}")
    if left:
        print(f"... and {left:,} more (--limit 0, --csv and --json list them all)")
