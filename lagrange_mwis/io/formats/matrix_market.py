"""Matrix Market: a square matrix, in which each nonzero entry is an edge."""

import io
import re
from collections.abc import Iterator

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.matrices.entries import graph_of_matrix
from lagrange_mwis.io.numbered import declared_size, each_edge, warn_of_losses
from lagrange_mwis.io.text import Text

SUFFIXES = (".mtx", ".mm")

_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(pattern|integer|real|double)\s+"
    r"(general|symmetric|skew-symmetric)"
)
_REAL = rb"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?"


def recognises(text: Text) -> bool:
    """Say whether the file has the format's banner."""
    return any(re.match(r"%%?matrixmarket\s", line, re.I) for _, line in text.sample("")[:5])


def parse(text: Text) -> Graph:
    """Read the graph with SciPy, after checking each line: it would read 0,5 as 0."""
    from scipy.io import mmread
    from scipy.sparse import coo_array

    lines = text.sample("")[:5]
    at, line = next((pair for pair in lines if "matrixmarket" in pair[1].lower()), lines[0])
    if not (banner := _BANNER.fullmatch(line.lower())):
        raise text.unexpected(
            at, 'a real matrix, as in "%%MatrixMarket matrix coordinate real general"'
        )
    storage, field, symmetry = banner.groups()
    number, size = next((pair for pair in text.content("%") if pair[0] > at), (0, ""))
    counts, is_sparse = size.split(), storage == "coordinate"
    if len(counts) != 2 + is_sparse or counts[0] != counts[1]:
        raise text.unexpected(number, "the size of a square matrix")
    n, entries = declared_size(text, number, counts[0], counts[2] if is_sparse else "0")
    if field == "pattern" and not is_sparse:
        raise text.error(at, "an array cannot be a pattern")

    # The body keeps its line numbers, for SciPy's messages.
    field = field if field == "pattern" else "real"
    head = f"%%MatrixMarket matrix {storage} {field} {symmetry}\n" + "%\n" * (number - 2)
    head += f"{n} {n}" + f" {entries}" * is_sparse
    body = _checked_body(text, number, [rb"\d+"] * 2 * is_sparse + [_REAL] * (field != "pattern"))
    if not is_sparse:  # SciPy would fill a short array with zeros.
        entries = {"general": n * n, "symmetric": n * (n + 1) // 2}.get(symmetry, n * (n - 1) // 2)
    listed = _filled_lines(body)
    if listed != entries:
        cure = "; is it cut short?" * (listed < entries)
        raise text.error(number, f"{entries} entries are declared but {listed} listed{cure}")
    try:
        matrix = mmread(io.BytesIO(head.encode() + body)) if entries else coo_array((n, n))
    except (ValueError, OverflowError) as error:
        place = re.fullmatch(r"Line (\d+): (.*)", str(error))
        raise text.error(
            int(place[1]) if place else None, place[2] if place else str(error)
        ) from None
    return graph_of_matrix(text, matrix, range(1, n + 1))


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    warn_of_losses(graph, keeps_weights=False)
    yield "%%MatrixMarket matrix coordinate pattern symmetric"
    yield f"{graph.n} {graph.n} {graph.m}"
    yield from (f"{v} {u}" for u, v in each_edge(graph, 1))


def _filled_lines(body: bytes) -> int:
    return body.count(b"\n") - len(re.findall(rb"\n(?=[ \t]*(?:\n|\Z))", body))


def _checked_body(text: Text, header: int, fields: list[bytes]) -> bytes:
    """Return all from the end of the header's line on, with any comments emptied."""
    body = re.sub(rb"\n[ \t]*%.*", b"\n", b"\n" + text.data.split(b"\n", header)[-1])
    if bad := re.search(
        rb"\n(?![ \t]*(?:" + rb"[ \t]+".join(fields) + rb"[ \t]*)?(?:\n|\Z))", body
    ):
        line = header + body.count(b"\n", 0, bad.end())
        raise text.unexpected(line, f"{len(fields)} plain number{'s' * (len(fields) > 1)}")
    return body.translate(bytes.maketrans(b"dD", b"ee"), b"+")  # Fortran writes +1.0D+00.
