"""What several commands share."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.problems import PROBLEMS
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.reading import reading_of
from lagrange_mwis.storage import PathLike, require_writable
from lagrange_mwis.tabulation import printable

INTERRUPTED = 130  # the exit status after Ctrl-C or SIGTERM

_NAME_WIDTH = 11

File = Annotated[Path, Argument(help="The file with the graph, or - for standard input.")]
Problem = Annotated[str, Option(help=f"What to look for: {', '.join(PROBLEMS)}.")]
TimeLimit = Annotated[float | None, Option(help="Stop after this many seconds.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Complement = Annotated[
    bool, Option("--cliques", help="Work on cliques instead of independent sets.")
]


def with_parameters(
    command: Callable[..., None], parameters: list[inspect.Parameter]
) -> Callable[..., None]:
    """Give a command the signature from which Typer makes its flags."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def graph_of(file: Path, how: ReadOptions, complement: bool = False) -> Graph:
    """Read the graph whose independent sets a command is about."""
    graph = reading_of(file, how).graph()
    return graph.complement() if complement else graph


def spelled(labels: Iterable[object]) -> str:
    """Write labels in a line, with quotes around any that holds a space or a control character."""
    return " ".join(
        printable(repr(v) if re.search(r"[\s\0-\37]", str(v)) else str(v)) for v in labels
    )


def wrapped(text: str) -> str:
    """Break a long value of `summary` into lines."""
    return f"\n{'':{_NAME_WIDTH}}".join(textwrap.wrap(printable(text), 70, break_on_hyphens=False))


def summary(rows: dict[str, str]) -> str:
    """Lay out names and values in two columns. Empty values are left out."""
    return "\n".join(f"{name:{_NAME_WIDTH}}{value}" for name, value in rows.items() if value)


def require_output(output: Path, *inputs: PathLike | None) -> None:
    """Refuse, before any work, a path that cannot be written or would replace an input."""
    require_writable(output)
    for source in map(Path, filter(None, inputs)):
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
