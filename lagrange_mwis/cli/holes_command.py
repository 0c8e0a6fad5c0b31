"""`lagrange-mwis holes`."""

import json
import sys
from typing import Annotated, Any

from typer import Option

import lagrange_mwis as lm
from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.runs.result import plain_label, plain_labels


@with_read_options(weighted=False)
def find_holes(
    file: options.File,
    how: ReadOptions,
    perfect: Annotated[
        bool,
        Option(
            "--perfect",
            help="Test whether the graph is perfect, by looking for an odd hole in its "
            "complement too.",
        ),
    ] = False,
    reduce: Annotated[
        bool,
        Option(
            "--reduce",
            help="Do not search, but list the pieces of the graph that could hold an odd hole.",
        ),
    ] = False,
    time_limit: options.TimeLimit = None,
    as_json: options.Json = False,
) -> None:
    """Find an odd hole, or prove that there is none. This takes exponential time at worst."""
    if perfect and reduce:
        raise lm.InputError("Choose one of --perfect and --reduce.")
    graph = options.graph_of(file, how)
    limits: dict[str, Any] = {"time_limit": time_limit, "progress": sys.stderr.isatty()}
    document: dict[str, Any]
    if reduce:
        pieces = [plain_labels(piece.labels) for piece in lm.holes.reduce(graph, **limits)]
        document = {"pieces": pieces}
        text = "\n".join(map(options.spelled, pieces)) or "No piece is left, so no odd hole exists."
    else:
        if perfect:
            kind, cycle = lm.holes.imperfection(graph, **limits) or (None, None)
        else:
            kind, cycle = "hole", lm.holes.find_odd_hole(graph, **limits)
        document = {"kind": cycle and kind, "cycle": cycle and list(map(plain_label, cycle))}
        text = "The graph is perfect." if perfect else "The graph has no odd hole."
        if cycle:
            text = f"Odd {kind} of {len(cycle):,} vertices: {options.spelled(cycle)}"
    print(json.dumps(document) if as_json else text)
