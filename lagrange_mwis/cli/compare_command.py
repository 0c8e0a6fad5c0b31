"""`lagrange-mwis compare`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import lagrange_mwis as lm
from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.reading import GraphFile
from lagrange_mwis.runs.method import Method, as_method

_DISAGREED = 1  # the exit status


@with_read_options()
def compare_files(
    files: Annotated[list[Path], Argument(help="The files with the graphs.")],
    how: ReadOptions,
    methods: Annotated[
        list[str],
        Option(
            "--method",
            "--methods",
            metavar="NAME[:KEY=VALUE...]",
            help="A method to run, with any options after colons. Repeat the flag, or separate"
            " plain names by commas.",
        ),
    ],
    problem: options.Problem = "independent-set",
    time_limit: Annotated[
        float | None, Option(help="Stop each run after this many seconds.")
    ] = None,
    seeds: Annotated[
        int, Option(help="Run each method this many times, with the seeds 0, 1, ...")
    ] = 1,
    jobs: Annotated[
        list[int] | None,
        Option(
            help="The number of workers in each run. Repeat the flag to compare several numbers."
        ),
    ] = None,
    output: Annotated[
        Path | None, Option(help="Append each run to this CSV file, and skip those it holds.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Run several methods on several graphs, and check that they agree."""
    if output:
        options.require_output(output, *files, how.weight_file)
    table = lm.compare(
        [GraphFile(file, how) for file in files],
        [method for text in methods for method in _methods(text)],
        problem=problem,
        time_limit=time_limit,
        seeds=seeds,
        n_jobs=jobs or 1,
        output=output,
        progress=sys.stderr.isatty(),
    )
    print(json.dumps(list(table)) if as_json else table)
    if table.disagreements or table.interrupted:
        raise typer.Exit(_DISAGREED if table.disagreements else options.INTERRUPTED)


def _methods(text: str) -> list[Method]:
    names, *settings = text.split(":")
    chosen = dict(map(options.setting, settings))
    return [as_method(name.strip(), **chosen) for name in names.split(",")]
