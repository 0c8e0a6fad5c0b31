"""What several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.io.files import FORMATS, read

INTERRUPTED = 130  # the exit status after Ctrl-C

File = Annotated[Path, Argument(help="DIMACS, METIS or an edge list, plain or gzipped.")]
Weights = Annotated[str, Option(help="file, unit, mod200, or a file of weights")]
Format = Annotated[str | None, Option(help=f"{', '.join(FORMATS)}; else detected")]
TimeLimit = Annotated[float | None, Option(help="Stop after this many seconds.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Complement = Annotated[bool, Option("--cliques", help="Cliques, instead of independent sets.")]


def graph_of(file: Path, format: str | None, weights: str, complement: bool) -> Graph:
    """Read the graph whose independent sets a command is about."""
    graph = read(file, format, weights)
    return graph.complement() if complement else graph


def spelled(labels: Iterable[object]) -> str:
    """Write labels in a line, with quotes around any that holds a space."""
    return " ".join(repr(v) if " " in str(v) else str(v) for v in labels)
