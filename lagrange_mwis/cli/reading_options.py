"""The options that every command takes to read its graph."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from typer import Option

from lagrange_mwis.cli import options
from lagrange_mwis.io.detection import READABLE
from lagrange_mwis.io.options import ReadOptions

Command = Callable[..., None]


def _flags(
    *,
    weights: Annotated[
        str,
        Option(
            help="The vertex weights: 'file' for the graph's own, 'unit' for all ones, "
            "'mod200' for i mod 200 + 1 on vertex i, a file of weights (FILE or "
            "FILE:COLUMN), or the name of a column or of a vertex attribute."
        ),
    ] = "file",
    format: Annotated[
        str | None,
        Option(help=f"The graph's format, which by default is detected: {', '.join(READABLE)}."),
    ] = None,
    columns: Annotated[
        str | None,
        Option(
            metavar="A,B",
            help="The two columns of a table that hold the ends of the edges, or the "
            "coordinates, by name or by position from 1.",
        ),
    ] = None,
    edge_if: Annotated[
        list[str] | None,
        Option(
            metavar='"COLUMN>0.1"',
            help="Take only the rows of a table that pass this condition as edges. If it is "
            "repeated, all conditions must hold.",
        ),
    ] = None,
    labels: Annotated[
        str | None,
        Option(
            metavar="ATTRIBUTE",
            help="The vertex attribute or column that names the vertices. Where a file "
            "leaves their numbering open, give from-0 or from-1.",
        ),
    ] = None,
    loops: Annotated[
        str,
        Option(
            help="What to do with self-loops: 'ignore' them, or 'forbid' their vertices in "
            "every independent set and clique."
        ),
    ] = "ignore",
    within: Annotated[
        float | None,
        Option(
            metavar="RADIUS",
            help="Read a table of coordinates, in which points at most this far apart conflict. "
            "For latitude and longitude it is in kilometres.",
        ),
    ] = None,
) -> None:
    """Lend its signature to every command."""


def with_read_options(*, weighted: bool = True) -> Callable[[Command], Command]:
    """Replace a command's parameter `how` by a flag for each of the `ReadOptions`."""
    flags = dict(inspect.signature(_flags).parameters)
    fixed = {} if weighted else {flags.pop("weights").name: "unit"}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_flags(**arguments: Any) -> None:
            chosen: dict[str, Any] = {name: arguments.pop(name) for name in flags} | fixed
            command(how=ReadOptions(**chosen), **arguments)

        declared = [p for p in inspect.signature(command).parameters.values() if p.name != "how"]
        return options.with_parameters(with_flags, [*declared, *flags.values()])

    return decorate
