"""Pajek: `*Vertices N`, the vertices that have names, and sections of edges or arcs."""

import re
from itertools import dropwhile
from typing import Any

from lagrange_mwis.graphs.capacity import require_memory
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.attributed import Network, from_attributes
from lagrange_mwis.io.numbered import declared_size
from lagrange_mwis.io.tables.rows import split
from lagrange_mwis.io.text import Line, Text
from lagrange_mwis.io.weight_text import is_weight

SUFFIXES = (".net", ".paj", ".pajek")

_COMMENTS = "%#"
_OPENING = re.compile(r"\*(vertices|network)\b", re.IGNORECASE)
_OF_EDGES = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_BYTES_PER_VERTEX = 500


def recognises(text: Text) -> bool:
    """Say whether a line near the top opens a network."""
    return any(_OPENING.match(line) for _, line in text.sample(_COMMENTS)[:5])


def parse(text: Text) -> Graph:
    """Read the graph. A vertex is known by its label if all have distinct ones, else by number."""
    (start, heading, listed), *sections = _sections(text)
    n, _ = declared_size(text, start, "".join(heading[1:2]), "0")
    require_memory(_BYTES_PER_VERTEX * n, "Parsing this Pajek file")
    data: dict[int, dict[str, Any]] = {}
    for number, line in listed:
        if (v := text.vertex(number, line.split()[0], n)) in data:
            raise text.error(number, f"vertex {v + 1} is listed twice")
        data[v] = _attributes(text, number, line)
    if not sections and len(data) < n:
        raise text.error(None, "it has no section of edges; is it cut short?")

    pairs, has_arcs, has_edge_weights = list[tuple[int, int]](), False, False
    for start, (kind, *_), lines in sections:
        if kind not in _OF_EDGES:
            raise text.error(start, f"{kind} cannot be read; keep only one network in the file")
        has_arcs |= kind.startswith("*arcs") and bool(lines)
        if kind == "*matrix":
            pairs += _matrix_pairs(text, start, lines, n)
            continue
        for number, line in lines:
            fields, is_list = line.split(), kind.endswith("list")
            if not is_list and len(fields) < 2:
                raise text.unexpected(number, "two vertices")
            u, *others = (text.vertex(number, v, n) for v in (fields if is_list else fields[:2]))
            pairs += [(u, v) for v in others]
            has_edge_weights |= not is_list and fields[2:3] not in ([], ["1"], ["1.0"])
    ids = [str(v + 1) for v in range(n)]
    edges = [(ids[u], ids[v]) for u, v in pairs]
    network = Network(ids, [data.get(v, {}) for v in range(n)], edges, has_arcs, has_edge_weights)
    return from_attributes(text, network, usual_labels="label")


def _sections(text: Text) -> list[tuple[int, list[str], list[Line]]]:
    """List the line, the heading's words and the lines of each section from `*Vertices` on."""
    sections: list[tuple[int, list[str], list[Line]]] = []
    for number, line in text.content(_COMMENTS):
        if line.startswith("*") and (sections or line.lower().startswith("*vertices")):
            sections.append((number, line.lower().split(), []))
        elif sections:
            sections[-1][2].append((number, line))
    if not sections:
        raise text.error(None, 'it has no line "*Vertices N"')
    return sections


def _attributes(text: Text, number: int, line: str) -> dict[str, Any]:
    """Read a label, up to three coordinates, perhaps a shape, and pairs of a key and a value."""
    _, *fields = split(text, number, line.replace('\\"', '""'))
    rest = list(dropwhile(is_weight, fields[1:]))
    if len(fields) - len(rest) == 2:
        text.warn('Ignored a lone number after a label. If it is a weight, write "weight W".')
    if len(rest) % 2:
        del rest[next((place for place, word in enumerate(rest) if word in _SHAPES), 0)]
    return dict(zip(rest[::2], rest[1::2], strict=True)) | ({"label": fields[0]} if fields else {})


def _matrix_pairs(text: Text, start: int, lines: list[Line], n: int) -> list[tuple[int, int]]:
    entries = [text.weight(number, entry) for number, line in lines for entry in line.split()]
    if len(entries) != n * n:
        raise text.error(start, f"{n} vertices need {n * n} entries, but there are {len(entries)}")
    return [divmod(place, n) for place, entry in enumerate(entries) if entry]
