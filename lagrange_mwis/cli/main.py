"""The command `lagrange-mwis`."""

import atexit
import dataclasses
import gc
import io
import sys
import warnings
from typing import Annotated, Any

import typer

from lagrange_mwis import InputError, __version__, limits
from lagrange_mwis.cli import (
    bounds_command,
    compare_command,
    compile_command,
    enumeration_commands,
    file_commands,
    generate_command,
    holes_command,
    solve_command,
    tolerances_command,
    verify_command,
)
from lagrange_mwis.kernels import JitDisabledError
from lagrange_mwis.tabulation import printable

app = typer.Typer(
    help="Exact maximum weight independent sets, cliques and vertex covers.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command("solve")(solve_command.solve_file)
app.command("compare")(compare_command.compare_files)
app.command("bounds")(bounds_command.bounds_of_file)
app.command("tolerances")(tolerances_command.tolerances_of_file)
app.command("count")(enumeration_commands.count_sets)
app.command("enumerate")(enumeration_commands.enumerate_sets)
app.command("holes")(holes_command.find_holes)
app.command("info")(file_commands.describe)
app.command("convert")(file_commands.convert)
app.command("verify")(verify_command.verify)
app.command("compile")(compile_command.compile_kernels)
app.add_typer(generate_command.app, name="generate")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"lagrange-mwis {__version__}")
        raise typer.Exit


def _limit(name: str, help: str) -> Any:
    return typer.Option(help=help, envvar=f"LAGRANGE_MWIS_MAX_{name.upper()}", metavar="N")


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
    max_vertices: Annotated[
        float | None, _limit("vertices", "Refuse a graph with more vertices than this.")
    ] = None,
    max_edges: Annotated[
        float | None, _limit("edges", "Refuse a graph, or a complement, with more edges than this.")
    ] = None,
    max_file_bytes: Annotated[
        float | None,
        _limit("file_bytes", "Refuse a file of more bytes than this, counted after decompression."),
    ] = None,
    max_memory_bytes: Annotated[
        float | None,
        _limit("memory_bytes", "Refuse a graph or a model that would need more bytes of memory."),
    ] = None,
) -> None:
    chosen = max_vertices, max_edges, max_file_bytes, max_memory_bytes
    for field, most in zip(dataclasses.fields(limits), chosen, strict=True):
        if most is not None:
            setattr(limits, field.name, most)


def _keep_labels_intact(stream: object) -> None:
    """Send UTF-8 to a file or a pipe. A terminal gets an escape for what it cannot show."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def _complain(message: str) -> None:
    print(printable(message), file=sys.stderr)


def main() -> None:
    """Run the command. It exits with 0 for an answer, 2 for bad input and 3 for a timeout."""
    # Collecting Numba's objects on the way out would take a fifth of a second.
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        _keep_labels_intact(stream)
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: _complain(f"Warning: {message}")
        try:
            app(prog_name="lagrange-mwis")
        except (InputError, JitDisabledError) as error:
            _complain(f"Error: {error}")
            sys.exit(2)
        except MemoryError:
            print("Error: There is not enough memory.", file=sys.stderr)
            sys.exit(2)
        except TimeoutError as error:
            print(error, file=sys.stderr)
            sys.exit(3)
