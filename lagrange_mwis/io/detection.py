"""The table of formats, and telling them apart."""

import re
from types import ModuleType

from lagrange_mwis.errors import unknown
from lagrange_mwis.io.formats import (
    adjacency_list,
    adjacency_matrix,
    count_and_weights,
    dimacs,
    edge_list,
    gexf,
    gml,
    graph6,
    graphml,
    linear_model,
    matrix_market,
    metis,
    node_link,
    npz,
    pace,
    pajek,
    set_packing,
    sif,
    sparse6,
)
from lagrange_mwis.io.tables.rows import COMMENTS
from lagrange_mwis.io.text import Text
from lagrange_mwis.storage import PathLike, suffix_of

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
READABLE = FORMATS | {
    "adjacency-matrix": adjacency_matrix,
    "adjacency-list": adjacency_list,
    "count-and-weights": count_and_weights,
    "sif": sif,
    "node-link": node_link,
    "gexf": gexf,
    "pajek": pajek,
    "npz": npz,
    "lp": linear_model,
    "mps": linear_model,
    "set-packing": set_packing,
}

_WITH_A_MARK = (
    edge_list,
    linear_model,
    graphml,
    gexf,
    node_link,
    pajek,
    matrix_market,
    gml,
    pace,
    dimacs,
    sparse6,
    graph6,
)
_LIKE_EDGE_LISTS = (count_and_weights, sif, adjacency_list)
_FOREIGN = {
    "a web page, or XML of another kind": r"<[?!]|<[a-z]+(>\s*(<|$)|\s+[\w:]+=|$)|<(html|head)",
    "a DOT file": r"(strict\s+)?(di)?graph\b[^{]*\{",
    "JSON other than node-link data": r'[\[{]\s*($|["\[{])',
    "a pointer to a file in Git LFS": r"version \S+git-lfs",
    "a failed download": r"(error\W*)?[45]\d\d\W+(not found|forbidden|bad |internal )|not found$",
}
_FOREIGN_SUFFIXES = {".lgl": "an LGL file", ".tgf": "in the Trivial Graph Format"}


def format_named(format: str, among: dict[str, ModuleType] = FORMATS) -> ModuleType:
    """Look up a format, by default among those that can be written too."""
    if not isinstance(format, str) or format not in among:
        raise unknown("format", format, among)
    return among[format]


def format_by_name(name: PathLike) -> ModuleType | None:
    """Return the format that a file's suffix stands for."""
    suffix = suffix_of(name)
    return next((module for module in FORMATS.values() if suffix in module.SUFFIXES), None)


def detect(text: Text) -> ModuleType:
    """Tell the format from the content. Where that leaves a doubt, the name decides."""
    for module in _WITH_A_MARK:
        if module.recognises(text):
            return module
    if foreign := _FOREIGN_SUFFIXES.get(suffix_of(text.name)):
        raise text.error(
            None, f"by its name this is {foreign}, which is no format that can be read"
        )
    if text.options.columns is not None:
        return edge_list
    if adjacency_matrix.recognises(text):
        return adjacency_matrix
    if text.options.edge_if is not None:
        return edge_list
    hinted = format_by_name(text.name)
    number, first = next(text.content(""))
    for kind, pattern in _FOREIGN.items():
        if hinted is not graphml and re.match(pattern, first, re.IGNORECASE):
            raise text.error(number, f"this looks like {kind}, which is no format that can be read")

    lines = [line for _, line in text.sample(COMMENTS)]
    only_pairs = bool(lines) and all(re.fullmatch(r"\d+[\s,;]+\d+", line) for line in lines)
    is_metis = (hinted is metis and not only_pairs) or metis.recognises(text)
    if set_packing.recognises(text) and (not is_metis or set_packing.is_too_long_for_metis(text)):
        return set_packing
    if is_metis:
        return metis
    for module in _LIKE_EDGE_LISTS:
        if suffix_of(text.name) in module.SUFFIXES:
            return module
    for module in _LIKE_EDGE_LISTS:
        if module.recognises(text):
            return module
    if hinted is None and suffix_of(text.name) in linear_model.SUFFIXES and not only_pairs:
        return linear_model
    if hinted is None or hinted is edge_list:
        return edge_list
    # Pairs under such a name are a broken METIS file, unless they outnumber its vertices.
    if only_pairs and (
        hinted is not metis or len(lines) - 1 > int(re.split(r"\D", lines[0])[0][:18])
    ):
        text.warn("Despite its name, this was read as an edge list.")
        return edge_list
    return hinted
