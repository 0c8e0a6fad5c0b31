"""Rerun a paper's tables through `lm.compare`, and print each published figure beside ours.

A paper's figures are in published/NAME.csv, with a row for each table, graph and method. Its runs
go to NAME.csv, from which a later call resumes, and its tables to NAME.md.
"""

import argparse
import csv
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import mean

import instances
from report import Claim, Figure, report

import lagrange_mwis as lm

HERE = Path(__file__).parent

_QUICK_LIMIT = 1  # seconds


@dataclass
class Paper:
    """What a script says about its paper."""

    name: str
    methods: dict[str, str | lm.Method]
    time_limit: float
    samples: int  # random graphs for each row
    claims: list[Claim] = field(default_factory=list)
    jobs: dict[str, int] = field(default_factory=dict)  # by method, where it is not 1
    derived: dict[str, Callable[["Runs", str, str], Figure | None]] = field(default_factory=dict)
    quick_rows: int = 1  # of each table


class Runs:
    """Our runs, by the names of their graph and method."""

    def __init__(self, paper: Paper, arguments: argparse.Namespace, output: Path) -> None:
        self._paper, self._arguments, self._output = paper, arguments, output
        self.rows: dict[tuple[str, str], list[dict]] = {}

    def graphs(self, name: str) -> dict[str, Callable[[], lm.Graph]]:
        """Return a function for each graph that a row of a table stands for."""
        if not instances.is_generated(name):
            return {name: partial(instances.dimacs_complement, name, self._arguments.folder)}
        seeds = range(self._arguments.samples)
        return {f"{name} seed={seed}": partial(instances.generated, name, seed) for seed in seeds}

    def make(self, graph: str, method: str) -> None:
        """Run a method on a row's graphs, unless that has been done."""
        if (graph, method) not in self.rows:
            table = lm.compare(
                self.graphs(graph),
                {method: self._paper.methods[method]},
                time_limit=self._arguments.time_limit,
                n_jobs=self._paper.jobs.get(method, 1),
                output=self._output,
                progress=sys.stderr.isatty(),
            )
            if table.interrupted:
                sys.exit(130)
            self.rows[graph, method] = list(table)

    def figure(self, graph: str, method: str, measure: str) -> Figure | None:
        """Return the mean of a measure over a row's runs."""
        if measure in self._paper.derived:
            return self._paper.derived[measure](self, graph, method)
        rows = self.rows[graph, method]
        values = [(row | row["stats"]).get(measure) for row in rows]
        if None in values:
            return None
        unproved = any(row["status"] != "optimal" for row in rows)
        return Figure(mean(values), unproved and measure in ("seconds", "nodes", "weight"))


def main(paper: Paper, description: str) -> None:
    """Run the tables that the command line names, and exit with 1 if any answer is wrong."""
    arguments = _arguments(paper, description)
    with (HERE / "published" / f"{paper.name}.csv").open() as file:
        listed = list(csv.DictReader(file))
    tables = list(dict.fromkeys(row["table"] for row in listed))
    if not set(arguments.tables or ()) <= set(tables):
        sys.exit(f"The tables are {', '.join(tables)}.")
    listed = [row for row in listed if not arguments.tables or row["table"] in arguments.tables]
    rows = [row for row in listed if instances.is_available(row["graph"], arguments.folder)]
    missing = sorted({row["graph"] for row in listed} - {row["graph"] for row in rows})
    if arguments.quick:
        rows, missing = _easiest(rows, paper.quick_rows), []
    with tempfile.TemporaryDirectory() as scratch:
        results = arguments.results or Path(scratch)
        results.mkdir(parents=True, exist_ok=True)
        runs = Runs(paper, arguments, results / f"{paper.name}.csv")
        for row in rows:
            runs.make(row["graph"], row["method"])
        made = lm.Comparison([row for group in runs.rows.values() for row in group])
        notes = [
            f"Each cell is published / ours. Runs had {arguments.time_limit:g} s, and > marks one "
            f"that proved nothing. Random graphs averaged in each row: {arguments.samples}.",
            *{f"{row['hardware']}; {row['versions']}." for row in made},
            *[f"Not run: {', '.join(missing)}. See {instances.SOURCE}."] * bool(missing),
        ]
        text = report(description, notes, rows, runs.figure, paper.claims)
        (results / f"{paper.name}.md").write_text(text, "utf-8")
    print(text)
    if made.disagreements or any(_contradicts(row, runs) for row in rows):
        sys.exit("WRONG: two methods disagree, or one contradicts a published optimum.")


def _arguments(paper: Paper, description: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "folder", nargs="?", type=Path, help=f"with DIMACS graphs (.clq) from {instances.SOURCE}"
    )
    parser.add_argument("--quick", action="store_true", help="only the easiest generated graphs")
    parser.add_argument("--tables", nargs="+", help="only these")
    parser.add_argument("--time-limit", type=float, help=f"by default {paper.time_limit:g} s")
    parser.add_argument("--samples", type=int, help=f"random graphs; by default {paper.samples}")
    parser.add_argument("--results", type=Path, help="a folder to keep the runs in and resume from")
    arguments = parser.parse_args()
    if arguments.folder and not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is no folder")
    if arguments.time_limit is None:
        arguments.time_limit = _QUICK_LIMIT if arguments.quick else paper.time_limit
    arguments.samples = arguments.samples or (1 if arguments.quick else paper.samples)
    return arguments


def _easiest(rows: list[dict], count: int) -> list[dict]:
    """Keep the graphs of each table on which its paper spent the least time."""
    kept = []
    for table in dict.fromkeys(row["table"] for row in rows):
        listed, seconds = [row for row in rows if row["table"] == table], {}
        for row in listed:
            figure = Figure.published(row["seconds"].replace("*", "inf"))
            seconds[row["graph"]] = seconds.get(row["graph"], 0) + (figure.value if figure else 0)
        easiest = sorted(seconds, key=seconds.get)[:count]
        kept += [row for row in listed if row["graph"] in easiest]
    return kept


def _contradicts(row: dict, runs: Runs) -> bool:
    if not row.get("weight") or instances.is_generated(row["graph"]):
        return False
    made = runs.rows[row["graph"], row["method"]]
    return any(not run["weight"] <= int(row["weight"]) <= run["bound"] for run in made)
