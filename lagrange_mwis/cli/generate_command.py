"""`lagrange-mwis generate`: one subcommand for each generator, made from its signature."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from lagrange_mwis import Graph, generators, write
from lagrange_mwis.cli import options
from lagrange_mwis.io.detection import FORMATS

app = typer.Typer(help="Make a random or structured graph.", no_args_is_help=True)


def _shared_options(
    *,
    max_weight: Annotated[int, Option(help="Draw weights from 1 to this.")] = 1,
    seed: Annotated[int, Option(help="The same seed gives the same graph.")] = 0,
    output: Annotated[Path | None, Option(help="The file; else standard output.")] = None,
    format: Annotated[
        str | None, Option(help=f"{', '.join(FORMATS)}; else by the file's suffix, or DIMACS")
    ] = None,
) -> None:
    """Lend its signature to every subcommand."""


def _add_command(generator: Callable[..., Graph]) -> None:
    def command(output: Path | None, format: str | None, **arguments: Any) -> None:
        write(generator(**arguments), output or "-", format)

    own = inspect.signature(generator).parameters.values()
    shared = inspect.signature(_shared_options).parameters.values()
    parameters = [*(p for p in own if p.kind is not p.KEYWORD_ONLY), *shared]
    options.with_parameters(command, parameters)
    app.command(generator.__name__, help=inspect.getdoc(generator))(command)


for _name in generators.__all__:
    _add_command(getattr(generators, _name))
