"""Node-link JSON, as NetworkX and D3 have it. Weights are a vertex attribute."""

from dataclasses import replace
from typing import Any

from lagrange_mwis.graphs.convert import OWN_WEIGHTS
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.attributed import Network, from_attributes
from lagrange_mwis.io.labels import json_label
from lagrange_mwis.io.text import Text

SUFFIXES = (".json",)

_USUAL = ("id", "key", "name")


def recognises(text: Text) -> bool:
    """Say whether this is a JSON object that speaks of nodes."""
    return next(text.content("#/"), (0, ""))[1].startswith("{") and b'"nodes"' in text.data


def parse(text: Text) -> Graph:
    """Read the graph. Where the nodes have no ids, the links give their names or positions."""
    document = text.json(parse_float=str)  # As text, numbers keep all their digits.
    facts = document if isinstance(document, dict) else {}
    lists = [facts[key] for key in ("links", "edges") if key in facts]
    if not lists or not all(isinstance(items, list) for items in (facts.get("nodes"), *lists)):
        raise text.error(None, 'expected a list under "nodes", and one under "links" or "edges"')
    nodes = [
        _flattened(node) if isinstance(node, dict) else {"id": node} for node in facts["nodes"]
    ]
    links = [_link(text, link) for items in lists for link in items]
    ends = [link[end] for link in links for end in ("source", "target")]
    key, are_positions = _naming(text, facts, nodes, ends)
    ids = [json_label(node.pop(key) if key else v) for v, node in enumerate(nodes)]
    names = [ids[end] if are_positions else json_label(end) for end in ends]
    if text.options.first_label == 0:
        text = replace(text, options=replace(text.options, labels=None))
    network = Network(
        ids,
        [
            {key if key and key in ("name", text.options.labels) else "id": name} | node
            for name, node in zip(ids, nodes, strict=True)
        ],
        list(zip(names[::2], names[1::2], strict=True)),
        has_arcs=facts.get("directed") is True,
        has_edge_weights=any(OWN_WEIGHTS in link for link in links),
    )
    return from_attributes(text, network)


def _naming(
    text: Text, facts: dict[str, Any], nodes: list[dict[str, Any]], ends: list[Any]
) -> tuple[str | None, bool]:
    """Find the key that names the nodes, and say whether the links give positions instead."""
    usual = next((k for k in _USUAL if any(k in node for node in nodes)), None)
    if usual and not all(usual in node for node in nodes):
        raise text.error(None, f"some nodes have no {usual!r}, though others have")
    could_be_positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if usual in ("id", "key"):
        is_numeric = any(str(node[usual]).isdecimal() for node in nodes)
        return usual, could_be_positions and not is_numeric
    wanted = set(map(repr, ends))
    keys = [
        key
        for key in (nodes[0] if nodes and ends else ())
        if key != OWN_WEIGHTS
        and len(values := {repr(node.get(key)) for node in nodes}) == len(nodes)
        if wanted <= values and any(node.get(key) != v for v, node in enumerate(nodes))
    ]
    if not keys or (could_be_positions and text.options.first_label == 0):
        return usual, could_be_positions
    if text.options.labels in keys:
        return text.options.labels, False
    # NetworkX, which writes "multigraph", never links by position.
    is_sure = "multigraph" in facts and not any(
        all(node.get(key) == v for v, node in enumerate(nodes)) for key in nodes[0]
    )
    if len(keys) == 1 and (is_sure or not could_be_positions):
        return keys[0], False
    choices = [f"--labels {key}" for key in keys] + [
        "--labels from-0 for positions"
    ] * could_be_positions
    raise text.error(
        None, f"it is unclear how the links name the nodes; choose {' or '.join(choices)}"
    )


def _flattened(item: dict[str, Any]) -> dict[str, Any]:
    """Lift the attributes that some libraries keep one level down."""
    for key in ("data", "attributes", "metadata"):
        if isinstance(item.get(key), dict):
            item = item.pop(key) | item
    return item


def _link(text: Text, link: Any) -> dict[str, Any]:
    if isinstance(link, list) and len(link) == 2:
        return {"source": link[0], "target": link[1]}
    fields = _flattened(link) if isinstance(link, dict) else {}
    for tail, head in (("source", "target"), ("from", "to")):
        if tail in fields and head in fields:
            return fields | {"source": fields[tail], "target": fields[head]}
    raise text.error(None, f'expected a link with a "source" and a "target", not {link!r:.60}')
