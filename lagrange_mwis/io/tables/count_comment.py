"""A comment or a title that counts the vertices and edges below it, as in SNAP's files."""

import re
from itertools import takewhile

import numpy as np

from lagrange_mwis.io.numbered import check_edge_count, declared_size
from lagrange_mwis.io.tables.count_line import numbering_of
from lagrange_mwis.io.tables.edges import Edges, with_vertices
from lagrange_mwis.io.text import Text

_COUNT = r"(?<![\w.])(\d{1,3}(?:,\d{3}){1,5}|\d{1,18})(?![.-]?\w)"
_OPENING = r"(?:^(?:c\s)?[#%\s]*|[,;:(]\s*|(?<=\d)\s+|\b(?:of|with|and|has)\s+|\b(?:num|n)_?)"
_VERTICES, _EDGES = (
    re.compile(
        rf"{_OPENING}(?:(?:{noun})(?:[ _]count)?\s*[:=]?|{letter}\s*[:=])\s*{_COUNT}"
        rf"(?=\s*(?:$|[,;.)(]\s*(?:\D|$)|[a-z|]+\s*[:=]?\s*\d+\s*(?:$|\W\D)))"
        rf"|{_OPENING}{_COUNT}\s+(?:{noun})(?=\s*(?:$|[,;.)]|and\s+\d|\d))",
        re.IGNORECASE,
    )
    for noun, letter in (("nodes|vertices", r"(?:n|\|V\|)"), ("edges|arcs|links", r"(?:m|\|E\|)"))
)
_KONECT = re.compile(r"%\s*(\d{1,18})\s+(\d{1,18})\s+\2")  # edges, rows and columns
_WAY_OUT = "To read the edges that are there, use --format edge-list"


def with_declared_vertices(text: Text, before: int, edges: Edges, named: frozenset[str]) -> Edges:
    """Hold the edges to the counts above the line `before`, and add the isolated vertices.

    `named` are all the labels, if a file of weights has named them.
    """
    above = takewhile(lambda numbered: numbered[0] < before, text.sample(""))
    comments = [(number, _with_nouns(line, len(edges.pairs))) for number, line in above]
    (line, n), (edge_line, m) = _declared(comments, _VERTICES, 2), _declared(comments, _EDGES, 1)
    if m is not None and m != len(edges.pairs):
        _check_edges(text, edge_line, m, edges)
    found = len(named.union(map(str, edges.labels))) if named else len(edges.labels)
    if n is None or n == found:
        return edges
    declared_size(text, line, str(n), "0")
    if numbers := numbering_of(edges.labels, n):
        return with_vertices(edges, tuple(numbers))
    cause = f"{n} vertices are declared, but {found} are named"
    if not text.options.is_settled:
        cure = "Name the isolated ones in a file of --weights. " * (n > found)
        raise text.error(line, f"{cause}. {cure}{_WAY_OUT}.")
    text.warn(f"{cause}.")
    return edges


def _with_nouns(line: str, edges: int) -> str:
    """Spell out a comment of two bare numbers, if the second counts the edges."""
    found = re.fullmatch(rf"[#%]\s*(\d+)\s+{edges}", line)
    return f"{found[1]} nodes, {edges} edges" if found else line


def _declared(
    comments: list[tuple[int, str]], pattern: re.Pattern[str], konect_group: int
) -> tuple[int, int | None]:
    for number, line in comments:
        if found := _KONECT.fullmatch(line):
            return number, int(found[konect_group])
        if found := pattern.search(line[:500]):
            return number, int((found[1] or found[2]).replace(",", ""))
    return 0, None


def _check_edges(text: Text, line: int, declared: int, edges: Edges) -> None:
    """Accept a count of the rows or of the distinct edges, with or without the self-loops."""
    ends = np.sort(edges.pairs, axis=1).astype(np.int64)
    keys = np.unique(ends[:, 0] << 32 | ends[:, 1])
    loops = int((keys >> 32 == keys & 0xFFFFFFFF).sum())
    listed = len(edges.pairs)
    check_edge_count(
        text,
        line,
        declared,
        listed,
        also_valid=(len(keys), len(keys) - loops, listed - loops),
        is_fatal=listed < declared and not text.options.is_settled,
        advice=f"is it cut short? {_WAY_OUT}.",
    )
