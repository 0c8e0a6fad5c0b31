"""`lagrange-mwis generate`: one subcommand for each generator, made from its signature."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from lagrange_mwis import Graph, generators, write
from lagrange_mwis.cli import options
from lagrange_mwis.io.detection import FORMATS

app = typer.Typer(help="Make a random or structured graph.", no_args_is_help=True)

_ARGUMENTS = {
    "n": "The number of vertices.",
    "p": "The probability of each edge, from 0 to 1.",
    "degree": "The number of neighbours of each vertex.",
    "radius": "The greatest distance between two points that are joined.",
    "left": "The number of vertices on one side.",
    "right": "The number of vertices on the other side.",
    "length": "The greatest length of an interval.",
    "bits": "The length of each binary word.",
    "ones": "The number of ones in each word.",
    "distance": "The fewest places in which two words differ if they are joined.",
}


def _shared_options(
    *,
    max_weight: Annotated[
        int, Option(help="Give each vertex a random whole weight from 1 to this.")
    ] = 1,
    seed: Annotated[int, Option(help="The same seed gives the same graph.")] = 0,
    output: Annotated[
        Path | None, Option(help="The file to write, instead of standard output.")
    ] = None,
    format: Annotated[
        str | None,
        Option(
            help="The format to write, which by default follows the output's suffix, or is "
            f"DIMACS: {', '.join(FORMATS)}."
        ),
    ] = None,
) -> None:
    """Lend its signature to every subcommand."""


def _add_command(generator: Callable[..., Graph]) -> None:
    def command(output: Path | None, format: str | None, **arguments: Any) -> None:
        write(generator(**arguments), output or "-", format)

    positional = [
        p.replace(annotation=Annotated[p.annotation, Argument(help=_ARGUMENTS[p.name])])
        for p in inspect.signature(generator).parameters.values()
        if p.kind is not p.KEYWORD_ONLY
    ]
    shared = inspect.signature(_shared_options).parameters.values()
    options.with_parameters(command, [*positional, *shared])
    app.command(generator.__name__, help=inspect.getdoc(generator))(command)


for _name in generators.__all__:
    _add_command(getattr(generators, _name))
