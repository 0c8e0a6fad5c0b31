"""A file of weights: `LABEL WEIGHT` on each line, or one weight on each line in vertex order."""

import re
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.graph import Graph, WeightsLike
from lagrange_mwis.core.weights import Weights
from lagrange_mwis.io.tables import is_integer, rows_of
from lagrange_mwis.io.text import Text

_HEADING = re.compile(r"(?!nan$|inf$|infinity$)[^\W\d][\w ]*", re.IGNORECASE)
_LABEL_HEADINGS = ("vertex", "node", "id", "label", "name")


def weighted_by(graph: Graph, text: Text, open_ended: bool) -> Graph:
    """Give the graph the file's weights.

    If the graph is `open_ended`, as an edge list is, other labels become isolated vertices.
    """
    rows = rows_of(text)
    columns = min(len(rows[0][1]), 2) if rows else 1
    if rows and _HEADING.fullmatch(last := rows[0][1][-1]):
        if last.lower() in _LABEL_HEADINGS:
            raise text.error(rows[0][0], f"the last column must hold the weights, not {last!r}")
        rows = rows[1:]
    for number, fields in rows:
        if len(fields) != columns:
            expected = "one weight" if columns == 1 else "a vertex and its weight"
            raise text.error(number, f"expected {expected}, not {text.lines[number - 1][:40]!r}")
    values = [text.weight(number, fields[-1]) for number, fields in rows]
    if columns == 1:
        return _reweighted(graph, text, values)

    known = {str(label): label for label in graph.labels}
    numeric = all(isinstance(label, int) for label in graph.labels)
    by_label: dict[Hashable, int | Fraction] = {}
    for (number, (token, _)), value in zip(rows, values, strict=True):
        if token not in known and not (open_ended and (is_integer(token) or not numeric)):
            raise text.error(number, f"{token!r} is not a vertex of the graph")
        label = known.setdefault(token, int(token) if numeric else token)
        if by_label.setdefault(label, value) != value:
            raise text.error(number, f"vertex {token} already has another weight")
    if added := len(known) - graph.n:
        indptr = np.pad(graph.indptr, (0, added), mode="edge")
        labels = tuple(known.values())
        graph = replace(
            graph, indptr=indptr, labels=labels, exact_weights=Weights.ones(len(labels))
        )
    return _reweighted(graph, text, by_label)


def _reweighted(graph: Graph, text: Text, weights: WeightsLike) -> Graph:
    try:
        return graph.with_weights(weights)
    except InputError as error:
        raise text.error(None, str(error)) from None
