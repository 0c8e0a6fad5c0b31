"""`read` and `write`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lagrange_mwis.errors import InputError, checked_keywords
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.detection import FORMATS, format_by_name, format_named
from lagrange_mwis.io.formats import dimacs, edge_list
from lagrange_mwis.io.options import Columns, ReadOptions
from lagrange_mwis.io.reading import reading_of
from lagrange_mwis.storage import PathLike, Readable, as_path, save, suffix_of

_DELIMITERS = {".csv": (",",), ".tsv": ("\t",)}


@checked_keywords
def read(
    path: Readable,
    format: str | None = None,
    weights: PathLike = "file",
    *,
    columns: Columns | None = None,
    edge_if: str | Sequence[str] | None = None,
    labels: str | None = None,
    loops: str = "ignore",
    within: float | None = None,
) -> Graph:
    r"""Read a graph from a file, plain or compressed with gzip, bzip2 or xz.

    Labels keep the file's numbering, and are integers when all of them are. The graph's `source`
    says how the file was read.

    Parameters
    ----------
    path
        A path, "-" for standard input, or an open file.
    format
        "dimacs", "pace", "metis", "matrix-market", "graph6", "sparse6", "graphml", "gml",
        "edge-list", "adjacency-matrix", "adjacency-list", "count-and-weights", "sif", "node-link",
        "gexf", "pajek", "npz", "npy", "mat", "lp", "mps", "set-packing", "cats", "bids",
        "cliques", "qubo", "wcnf" or "points".
        By default the content decides, with the name as a hint.
    weights
        "file" for the file's own, or all ones if it has none; "unit" for all ones; "mod200" to
        give the vertex numbered i the weight i mod 200 + 1; the path of a file of weights, or
        "PATH:COLUMN"; or the name of a vertex attribute, or of a column beside points or a matrix.
    columns
        The two columns of a table that hold the ends of edges, or coordinates: names, or positions
        from 1.
    edge_if
        A condition such as "KINSHIP>0.0884", or a list of conditions that must all hold. Only the
        rows that pass are edges, and the others still name vertices. The entries of an adjacency
        matrix are called "value".
    labels
        The vertex attribute that holds the labels. Where a file leaves the numbering of its
        vertices open, "from-0" or "from-1".
    loops
        "ignore" drops self-loops with a warning. "forbid" leaves out the vertices that have one,
        as no independent set can hold them. A vertex cover needs those vertices too.
    within
        A radius. The file is then a table of coordinates, and points at most so far apart conflict.

    Examples
    --------
    >>> import io
    >>> read(io.StringIO("source,target\nann,bo\nbo,cy")).labels
    ('ann', 'bo', 'cy')
    >>> kinship = io.StringIO("#IID1 IID2 KINSHIP\nann bo 0.25\nbo cy 0.01")
    >>> read(kinship, edge_if="KINSHIP>0.0884")
    Graph(n=3, m=1)
    """
    return reading_of(
        path, ReadOptions(format, weights, columns, edge_if, labels, loops, within)
    ).graph()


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
