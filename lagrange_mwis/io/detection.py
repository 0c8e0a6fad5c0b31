"""The table of formats, and telling them apart."""

import re
from types import ModuleType

from lagrange_mwis.errors import unknown
from lagrange_mwis.io.formats import (
    adjacency_list,
    adjacency_matrix,
    arrays,
    bids,
    cats,
    cliques,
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
    pace,
    pajek,
    points,
    qubo,
    set_packing,
    sif,
    sparse6,
    wcnf,
)
from lagrange_mwis.io.layouts import layout_among, verdicts_on
from lagrange_mwis.io.tables.rows import COMMENTS, are_pairs
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.verdicts import Fit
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
    "npz": arrays,
    "npy": arrays,
    "mat": arrays,
    "lp": linear_model,
    "mps": linear_model,
    "set-packing": set_packing,
    "cats": cats,
    "bids": bids,
    "cliques": cliques,
    "qubo": qubo,
    "wcnf": wcnf,
    "points": points,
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
    cats,
    qubo,
    wcnf,
    pace,
    dimacs,
    sparse6,
    graph6,
)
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


def detect(text: Text, vertices: frozenset[str]) -> ModuleType:
    """Tell the format from the content. Where that leaves a doubt, the name decides."""
    for module in _WITH_A_MARK:
        if module.recognises(text):
            return module
    if foreign := _FOREIGN_SUFFIXES.get(text.suffix):
        raise text.error(
            None, f"by its name this is {foreign}, which is no format that can be read"
        )
    if text.options.within is not None:
        return points
    if text.options.columns is not None:
        return edge_list
    if text.suffix in cliques.SUFFIXES:
        return cliques
    verdicts = verdicts_on(text, vertices)
    if verdicts[adjacency_matrix].fit < Fit.WHOLE and not text.options.thresholds:
        _refuse_foreign(text)
        if max(fit for fit, _ in verdicts.values()) < Fit.WHOLE and (named := _by_name(text)):
            return named
    return layout_among(text, verdicts)


def _refuse_foreign(text: Text) -> None:
    number, first = next(text.content(""))
    for kind, pattern in _FOREIGN.items():
        if text.suffix not in graphml.SUFFIXES and re.match(pattern, first, re.IGNORECASE):
            raise text.error(number, f"this looks like {kind}, which is no format that can be read")


def _by_name(text: Text) -> ModuleType | None:
    """Return the format that a broken file's name stands for, which can best say what is wrong."""
    hinted = format_by_name(text.name)
    if not are_pairs(text):
        models = (
            module for module in (linear_model, cats, qubo, wcnf) if text.suffix in module.SUFFIXES
        )
        return None if hinted is edge_list else hinted or next(models, None)
    # Pairs under such a name are a broken METIS file, unless they outnumber its vertices.
    lines = text.sample(COMMENTS)
    if hinted is metis and len(lines) - 1 <= int(re.split(r"\D", lines[0][1])[0][:18]):
        return metis
    if hinted not in (None, edge_list):
        text.warn("Despite its name, this was read as an edge list.")
    return None
