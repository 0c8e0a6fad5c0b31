"""The table of formats, and telling them apart."""

import re
from types import ModuleType

from lagrange_mwis.core.errors import unknown
from lagrange_mwis.io.formats import (
    dimacs,
    edge_list,
    gml,
    graph6,
    graphml,
    matrix_market,
    metis,
    pace,
    sparse6,
)
from lagrange_mwis.io.storage import PathLike, suffix_of
from lagrange_mwis.io.tables.rows import COMMENTS
from lagrange_mwis.io.text import Text

FORMATS = {
    "dimacs": dimacs,
    "pace": pace,
    "metis": metis,
    "matrix-market": matrix_market,
    "graph6": graph6,
    "sparse6": sparse6,
    "graphml": graphml,
    "gml": gml,
    "edge-list": edge_list,
}

_WITH_A_MARK = (edge_list, graphml, matrix_market, gml, pace, dimacs, sparse6, graph6)
_FOREIGN = {
    "a web page, or XML other than GraphML": r"<[?!]|<[a-z]+(>\s*(<|$)|\s+[\w:]+=|$)|<(html|head)",
    "a DOT file": r"(strict\s+)?(di)?graph\b[^{]*\{",
    "JSON": r'[\[{]\s*($|["\[{])',
    "a Pajek file": r"\*(vertices|network)\b",
    "a pointer to a file in Git LFS": r"version \S+git-lfs",
    "a failed download": r"(error\W*)?[45]\d\d\W+(not found|forbidden|bad |internal )|not found$",
}


def format_named(format: str) -> ModuleType:
    """Look up a format."""
    if not isinstance(format, str) or format not in FORMATS:
        raise unknown("format", format, FORMATS)
    return FORMATS[format]


def format_by_name(name: PathLike) -> ModuleType | None:
    """Return the format that a file's suffix stands for."""
    suffix = suffix_of(name)
    return next((module for module in FORMATS.values() if suffix in module.SUFFIXES), None)


def detect(text: Text) -> ModuleType:
    """Tell the format from the content. Where that leaves a doubt, the name decides."""
    for module in _WITH_A_MARK:
        if module.recognises(text):
            return module
    hinted = format_by_name(text.name)
    number, first = next(text.content(""))
    for kind, pattern in _FOREIGN.items():
        if hinted is not graphml and re.match(pattern, first, re.IGNORECASE):
            raise text.error(number, f"this looks like {kind}, which is no format that can be read")

    lines = [line for _, line in text.sample(COMMENTS)]
    only_pairs = bool(lines) and all(re.fullmatch(r"\d+[\s,;]+\d+", line) for line in lines)
    if (hinted is metis and not only_pairs) or metis.recognises(text):
        return metis
    if hinted is None or hinted is edge_list:
        return edge_list
    # Pairs under such a name are a broken METIS file, unless they outnumber its vertices.
    if only_pairs and (
        hinted is not metis or len(lines) - 1 > int(re.split(r"\D", lines[0])[0][:18])
    ):
        text.warn("Despite its name, this was read as an edge list.")
        return edge_list
    return hinted
