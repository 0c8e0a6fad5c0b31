"""What GraphML and GML have in common: NetworkX parses them, and weights are attributes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from lagrange_mwis.core.capacity import require_memory
from lagrange_mwis.core.convert import OWN_WEIGHTS, networkx_edges
from lagrange_mwis.core.errors import InputError, unknown
from lagrange_mwis.core.graph import Graph, labelled_graph
from lagrange_mwis.io.labels import as_labels, label_texts, warn_if_guessed
from lagrange_mwis.io.numbered import each_edge
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import Weight, is_weight, parse_weight, weight_texts

_GROWTH = 30  # bytes of a parsed document for each byte of its text
_PLACE = re.compile(r":? line (\d+), column \d+| at \((\d+), \d+\)")


@contextmanager
def parsing(text: Text, format: str) -> Iterator[None]:
    """Turn whatever a parser raises on a broken document into an error with the line."""
    require_memory(_GROWTH * len(text.data), f"Parsing this {format} file")
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        place = _PLACE.search(cause)
        line = int(place[1] or place[2]) if place else None
        raise text.error(
            line, f"this is not valid {format}: {_PLACE.sub('', cause)[:200]}"
        ) from None


def from_attributes(
    text: Text, source: Any, names: list[str], data: list[dict[str, Any]], attribute: str | None
) -> Graph:
    """Convert a NetworkX graph, given the name and the attributes of each vertex in order.

    `attribute` holds the weights. None stands for "weight", if that is there, and "" for none.
    """
    if len(set(names)) < len(names):
        raise text.error(None, "two vertices have the same id")
    if source.is_directed():
        text.warn("The graph is directed. Each arc was read as an edge.")
    if any(OWN_WEIGHTS in own for *_, own in source.edges(data=True)):
        text.warn("Ignored the weights of edges.")
    warn_if_guessed(text, names)
    graph = labelled_graph(networkx_edges(source), as_labels(names), text.warn)
    if attribute == "":
        return graph

    keys = sorted({str(key) for own in data for key in own})
    key = attribute or next((key for key in keys if key.lower() == OWN_WEIGHTS), None)
    if attribute and attribute not in keys and names:
        raise InputError(
            f"No file is named {attribute!r}. {unknown('vertex attribute', key, keys)}"
        )
    if key is None:
        if numeric := [key for key in keys if all(is_weight(str(own.get(key))) for own in data)]:
            text.warn(
                f"No vertex has a weight, so all weigh 1. To use an attribute such as "
                f"{numeric[0]!r}, give its name as the weights."
            )
        return graph
    return graph.with_weights(
        [_weight(name, own, key) for name, own in zip(names, data, strict=True)]
    )


def with_attributes(graph: Graph) -> Any:
    """Convert for NetworkX's writers. Weights are text if numbers would not hold them exactly."""
    import networkx as nx

    names, texts = label_texts(graph), weight_texts(graph.exact_weights)
    weights: list[Any] = texts
    if all(re.fullmatch(r"-?\d{1,18}", text) for text in texts):
        weights = list(map(int, texts))
    elif all("/" not in text and Decimal(repr(float(text))) == Decimal(text) for text in texts):
        weights = list(map(float, texts))
    converted: nx.Graph[str] = nx.Graph()
    converted.add_nodes_from(zip(names, ({OWN_WEIGHTS: w} for w in weights), strict=True))
    converted.add_edges_from((names[u], names[v]) for u, v in each_edge(graph))
    return converted


def _weight(name: str, data: dict[str, Any], key: str) -> Weight:
    if key not in data:
        raise InputError(f"vertex {name!r} has no {key!r}, though others have")
    try:
        return parse_weight(str(data[key]).strip())
    except InputError as error:
        raise InputError(f"vertex {name!r}: {error}") from None
