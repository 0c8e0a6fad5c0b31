"""What several commands share."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.problems import PROBLEMS
from lagrange_mwis.io.detection import READABLE
from lagrange_mwis.io.files import read
from lagrange_mwis.storage import require_writable

INTERRUPTED = 130  # the exit status after Ctrl-C or SIGTERM

_NAME_WIDTH = 11

File = Annotated[Path, Argument(help="A graph in any format, or - for standard input.")]
Problem = Annotated[str, Option(help=", ".join(PROBLEMS))]
Weights = Annotated[
    str, Option(help="file, unit, mod200, a file of weights, or a vertex attribute")
]
Format = Annotated[str | None, Option(help=f"{', '.join(READABLE)}; else detected")]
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


def wrapped(text: str) -> str:
    """Break a long value of `summary` into lines."""
    return f"\n{'':{_NAME_WIDTH}}".join(textwrap.wrap(text, 70, break_on_hyphens=False))


def summary(rows: dict[str, str]) -> str:
    """Lay out names and values in two columns. Empty values are left out."""
    return "\n".join(f"{name:{_NAME_WIDTH}}{value}" for name, value in rows.items() if value)


def require_output(output: Path, *inputs: Path | str) -> None:
    """Refuse, before any work, a path that cannot be written or would replace an input."""
    require_writable(output)
    for source in map(Path, inputs):
        if output.is_file() and source.is_file() and output.samefile(source):
            raise InputError(f"{output}: this would overwrite the graph or its weights.")


def setting(text: str) -> tuple[str, Any]:
    """Read one KEY=VALUE option of a method."""
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set takes KEY=VALUE, not {text!r}.")
    key = key.strip().replace("-", "_")
    for convert in (int, float):
        try:
            return key, convert(value)
        except ValueError:
            continue
    return key, {"true": True, "false": False, "none": None}.get(value.lower(), value)
