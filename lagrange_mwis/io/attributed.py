"""What the formats with vertex attributes have in common: GraphML, GML, GEXF, JSON and Pajek."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.capacity import require_memory
from lagrange_mwis.graphs.convert import OWN_WEIGHTS
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import as_labels, label_texts, warn_if_guessed
from lagrange_mwis.io.numbered import each_edge
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import Weight, is_weight, parse_weight, weight_texts
from lagrange_mwis.kernels.arrays import AnyArray

_GROWTH = 30  # bytes of a parsed document for each byte of its text
_PLACE = re.compile(r":? line (\d+), column \d+| at \((\d+), \d+\)")
_NAMES = ("name", "label")


class Network(NamedTuple):
    """A graph as a file declares it."""

    ids: list[str]
    data: list[dict[str, Any]]  # the attributes of each vertex
    edges: list[tuple[str, str]]  # by id
    has_arcs: bool
    has_edge_weights: bool


def network_of(source: Any) -> Network:
    """Describe a graph that NetworkX has parsed."""
    return Network(
        list(map(str, source)),
        [dict(data) for _, data in source.nodes(data=True)],
        [(str(u), str(v)) for u, v in source.edges()],
        source.is_directed(),
        any(OWN_WEIGHTS in attributes for *_, attributes in source.edges(data=True)),
    )


@contextmanager
def parsing(text: Text, format: str) -> Iterator[None]:
    """Turn whatever a parser raises on a broken document into an error with the line."""
    require_memory(_GROWTH * len(text.data), f"Parsing this {format} file")
    try:
        yield
    except (MemoryError, InputError):
        raise
    except Exception as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        place = _PLACE.search(cause)
        line = int(place[1] or place[2]) if place else None
        raise text.error(
            line, f"this is not valid {format}: {_PLACE.sub('', cause)[:200]}"
        ) from None


def from_attributes(text: Text, network: Network, usual_labels: str | None = None) -> Graph:
    """Convert a network, with the labels and the weights that the caller chose.

    By default the vertices are known by the attribute `usual_labels`, if it tells them apart.
    """
    pairs, names = _numbered_edges(text, network), _names(text, network, usual_labels)
    if network.has_arcs:
        text.warn("The graph is directed. Each arc was read as an edge.")
    if network.has_edge_weights:
        text.warn("Ignored the weights of edges.")
    warn_if_guessed(text, names)
    graph = text.graph(pairs, as_labels(names))
    data, attribute = network.data, text.options.weight_attribute
    if attribute is None and text.options.weights != "file":
        return graph

    keys = sorted({str(key) for attrs in data for key in attrs})
    key = attribute or next((key for key in keys if key.lower() == OWN_WEIGHTS), None)
    if attribute and attribute not in keys and names:
        raise InputError(
            f"No file is named {attribute!r}. {unknown('vertex attribute', key, keys)}"
        )
    if key is None:
        others = [key for key in keys if key not in ("id", *_NAMES, text.options.labels)]
        if numeric := [
            key for key in others if all(is_weight(str(attrs.get(key))) for attrs in data)
        ]:
            text.warn(
                f"No vertex has a weight, so all weigh 1. To use an attribute such as "
                f"{numeric[0]!r}, give its name as the weights."
            )
        return graph
    text.record(weights=f"attribute {key!r}")
    return graph.with_weights(
        [_weight(name, attrs, key) for name, attrs in zip(names, data, strict=True)]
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


def _numbered_edges(text: Text, network: Network) -> AnyArray:
    if (repeated := _repeated(network.ids)) is not None:
        raise text.error(None, f"two vertices have the same id, {repeated!r}")
    number = {name: v for v, name in enumerate(network.ids)}
    try:
        return np.array([(number[u], number[v]) for u, v in network.edges], np.int32).reshape(-1, 2)
    except KeyError as error:
        raise text.error(
            None, f"an edge ends at {error}, but no vertex has that id; declare it or correct it"
        ) from None


def _repeated(names: list[str]) -> str | None:
    return next((name for name, count in Counter(names).items() if count > 1), None)


def _names(text: Text, network: Network, usual: str | None) -> list[str]:
    """Choose between the ids and an attribute."""
    ids, data, wanted = network.ids, network.data, text.options.labels

    def values(key: str | None) -> list[str]:
        return [str(attrs[key]) for attrs in data if key and attrs.get(key) not in (None, "")]

    names = values(wanted or usual)
    if wanted == "id" and not names:
        return ids
    if len(set(names)) == len(ids):
        return names
    if wanted and not names:
        raise unknown(
            "vertex attribute", wanted, sorted({"id", *(k for attrs in data for k in attrs)})
        )
    if wanted:
        repeated = _repeated(names)
        cause = "some have none" if repeated is None else f"two are named {repeated!r}"
        raise InputError(f"{wanted!r} cannot label the vertices, as {cause}")
    if names:
        text.warn("Some labels are missing or repeated, so the vertices are known by their ids.")
    elif unused := [
        key for key in _NAMES if len(set(texts := values(key))) == len(ids) and texts != ids
    ]:
        text.warn(
            f"The vertices are known by their ids. For their names, use --labels {unused[0]}."
        )
    return ids


def _weight(name: str, data: dict[str, Any], key: str) -> Weight:
    if key not in data:
        raise InputError(f"vertex {name!r} has no {key!r}, though others have")
    try:
        return parse_weight(str(data[key]).strip())
    except InputError as error:
        raise InputError(f"vertex {name!r}: {error}") from None
