"""`read` and `write`."""

import os
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from lagrange_mwis.core.convert import as_graph
from lagrange_mwis.core.errors import InputError, checked_keywords
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.io.detection import FORMATS, READABLE, detect, format_by_name, format_named
from lagrange_mwis.io.formats import dimacs, dimacs_binary, edge_list, gml, graphml, linear_model
from lagrange_mwis.io.tables.weight_file import WeightFile
from lagrange_mwis.io.text import Text
from lagrange_mwis.storage import (
    PathLike,
    Source,
    as_path,
    load,
    name_of,
    save,
    suffix_of,
)

_CHOICES = ("file", "unit", "mod200")
_DELIMITERS = {".csv": (",",), ".tsv": ("\t",)}


@checked_keywords
def read(path: Source, format: str | None = None, weights: PathLike = "file") -> Graph:
    r"""Read a graph from a file, plain or compressed with gzip, bzip2 or xz.

    Labels keep the file's numbering, and are integers when all of them are.

    Parameters
    ----------
    path
        A path, "-" for standard input, or an open file.
    format
        "dimacs", "pace", "metis", "matrix-market", "graph6", "sparse6", "graphml", "gml",
        "edge-list", "lp", "mps" or "set-packing".
        By default the content decides, with the name as a hint.
    weights
        "file" for the file's own, or all ones if it has none; "unit" for all ones; "mod200" to
        give the vertex numbered i the weight i mod 200 + 1; the path of a file of weights; or the
        name of a vertex attribute in GraphML or GML.

    Examples
    --------
    >>> import io
    >>> read(io.StringIO("source,target\nann,bo\nbo,cy")).labels
    ('ann', 'bo', 'cy')
    """
    return read_with_format(path, format, weights)[0]


def read_with_format(source: Source, format: str | None, weights: PathLike) -> tuple[Graph, str]:
    """Do what `read` does, and also name the format."""
    chosen = None if format is None else format_named(format, READABLE)
    is_choice = isinstance(weights, str) and weights in _CHOICES
    is_file = isinstance(weights, str | os.PathLike) and os.path.exists(weights)  # noqa: PTH110
    table = WeightFile(Text.of(str(weights), load(weights))) if is_file and not is_choice else None
    name, saved = name_of(source), load(source)
    is_binary = chosen in (None, dimacs) and dimacs_binary.recognises(saved)
    text = Text.of(name, b"" if is_binary else saved)
    if not is_binary and not next(text.content(""), None):
        raise text.error(None, "the file is empty, and so holds no graph")
    chosen = dimacs if is_binary else chosen or detect(text)
    if not (is_choice or table or (chosen in (graphml, gml) and isinstance(weights, str))):
        raise InputError(
            f'weights must be "file", "unit", "mod200" or an existing file, not {weights!r}.'
        )

    with text.locating_errors(None):
        graph = (
            dimacs_binary.parse(name, saved) if is_binary else _parse(chosen, text, weights, table)
        )
        if table is None and weights in _CHOICES[1:]:
            graph = graph.with_weights(None if weights == "unit" else _mod200(graph))
    if table:
        graph = table.applied(graph, open_ended=chosen is edge_list)
    if chosen is linear_model:
        return graph, "mps" if linear_model.is_mps(text) else "lp"
    return graph, next(name for name, module in READABLE.items() if module is chosen)


def write(graph: Any, path: PathLike, format: str | None = None) -> None:
    """Write a graph, compressed if the name ends in .gz, .bz2 or .xz.

    `format` is as for `read`; by default the name's suffix decides. The path "-" is standard
    output, where the default is DIMACS. A warning tells of labels or weights that the format
    cannot hold, and all others are kept exactly.
    """
    target = as_path(path)
    is_printed = target == Path("-")
    chosen = format_by_name(target) if format is None else format_named(format)
    if chosen is None and not is_printed:
        raise InputError(
            f"{target}: the name does not tell the format. End it in .clq, .graph or .edges, or "
            f"name one of {', '.join(FORMATS)}."
        )
    options = _DELIMITERS.get(suffix_of(target), ()) if chosen is edge_list else ()
    lines = (chosen or dimacs).lines_of(as_graph(graph), *options)
    if is_printed:
        sys.stdout.writelines(f"{line}\n" for line in lines)
    else:
        save(target, lines)


def _parse(chosen: ModuleType, text: Text, weights: PathLike, table: WeightFile | None) -> Graph:
    if chosen is edge_list and table:
        return edge_list.parse(text, table.names)
    if chosen in (graphml, gml) and weights != "file":
        return chosen.parse(text, "" if table or weights in _CHOICES else weights)  # type: ignore[no-any-return]
    return chosen.parse(text)  # type: ignore[no-any-return]


def _mod200(graph: Graph) -> list[int]:
    numbers = [label for label in graph.labels if isinstance(label, int)]
    if len(numbers) < graph.n:
        raise InputError("mod200 weights need numbered vertices, and these have names")
    return [i % 200 + 1 for i in numbers]
