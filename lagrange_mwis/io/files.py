"""`read` and `write`, and the choice of a format."""

import os
import re
from pathlib import Path
from types import ModuleType
from typing import Any

from lagrange_mwis.core.convert import as_graph
from lagrange_mwis.core.errors import InputError, unknown
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.io import dimacs, edge_list, metis
from lagrange_mwis.io.text import PathLike, Text, as_path, load, save, suffix_of
from lagrange_mwis.io.weight_file import weighted_by

# A format is a module with SUFFIXES, recognises(text), parse(text) and lines_of(graph).
FORMATS = {"dimacs": dimacs, "metis": metis, "edge-list": edge_list}

_DELIMITERS = {".csv": (",",), ".tsv": ("\t",)}
_FOREIGN = {
    "a Matrix Market file": re.compile(r"%%matrixmarket", re.IGNORECASE),
    "a web page or an XML file": re.compile(r"<[?!a-zA-Z]"),
    "a GML or DOT file": re.compile(r"(strict )?(di)?graph\b.*[\[{]$|Creator \""),
}


def read(path: PathLike, format: str | None = None, weights: PathLike = "file") -> Graph:
    """Read a graph from a DIMACS, METIS or edge-list file, plain or gzipped.

    Labels keep the file's numbering, and are integers when all of them are.

    Parameters
    ----------
    path
        The file.
    format
        "dimacs", "metis" or "edge-list". By default the content decides, with the name as a hint.
    weights
        "file" for the file's own, or all ones if it has none; "unit" for all ones; "mod200" to
        give the vertex numbered i the weight i mod 200 + 1; or the path of a file of weights.
    """
    is_choice = isinstance(weights, str) and weights in ("file", "unit", "mod200")
    if not is_choice and not (isinstance(weights, str | os.PathLike) and Path(weights).exists()):
        raise InputError(
            f'weights must be "file", "unit", "mod200" or an existing file, not {weights!r}.'
        )
    text = load(as_path(path))
    chosen = _detect(text) if format is None else format_named(format)
    graph: Graph = chosen.parse(text)
    if weights == "file":
        return graph
    if weights == "unit":
        return graph.with_weights(None)
    if weights == "mod200":
        numbers = [label for label in graph.labels if isinstance(label, int)]
        if len(numbers) < graph.n:
            raise text.error(None, "mod200 weights need numbered vertices, and these have names")
        return graph.with_weights([i % 200 + 1 for i in numbers])
    return weighted_by(graph, load(as_path(weights)), open_ended=chosen is edge_list)


def write(graph: Any, path: PathLike, format: str | None = None) -> None:
    """Write a graph with its exact weights, gzipped if the name ends in .gz.

    `format` is "dimacs", "metis" or "edge-list"; by default the name's suffix decides. Only an
    edge list keeps labels. The other two number the vertices 1..n.
    """
    target = as_path(path)
    chosen = _by_suffix(target) if format is None else format_named(format)
    if chosen is None:
        raise InputError(
            f"{target}: the name does not tell the format. End it in .clq, .graph or .edges, or "
            f"name one of {', '.join(FORMATS)}."
        )
    options = _DELIMITERS.get(suffix_of(target), ()) if chosen is edge_list else ()
    save(target, chosen.lines_of(as_graph(graph), *options))


def format_named(format: str) -> ModuleType:
    """Look up a format."""
    if not isinstance(format, str) or format not in FORMATS:
        raise unknown("format", format, FORMATS)
    return FORMATS[format]


def _by_suffix(path: Path) -> ModuleType | None:
    suffix = suffix_of(path)
    return next((module for module in FORMATS.values() if suffix in module.SUFFIXES), None)


def _detect(text: Text) -> ModuleType:
    number, first = next(text.content(""), (0, ""))
    for kind, pattern in _FOREIGN.items():
        if pattern.match(first):
            raise text.error(number, f"this looks like {kind}, not DIMACS, METIS or an edge list")
    hinted = _by_suffix(text.path)
    # Only METIS has no mark of its own, so it is tested for last, and not if the name says it.
    for module in (edge_list, dimacs):
        if module.recognises(text):
            return module
    return metis if hinted is metis or metis.recognises(text) else hinted or edge_list
