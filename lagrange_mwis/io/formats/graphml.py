"""GraphML. Weights are a vertex attribute.

NetworkX writes it. Its reader would merge vertices with one id, drop the defaults that are for all
elements and refuse mixed edges, so the elements are read from the tree.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from lagrange_mwis.graphs.convert import OWN_WEIGHTS
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.attributed import Network, from_attributes, with_attributes
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.xml_tree import opens_with, required, root_and_graph

SUFFIXES = (".graphml",)


def recognises(text: Text) -> bool:
    """Say whether this is XML with a `graphml` element."""
    return opens_with(text, "graphml")


def parse(text: Text) -> Graph:
    """Read the graph."""
    root, graph = root_and_graph(text, "GraphML")
    for tag in ("hyperedge", "locator"):
        if graph.find(f".//{{*}}{tag}") is not None:
            raise text.error(None, f"a {tag} cannot be read; list each edge in the file itself")
    keys = root.findall("{*}key")
    names = {required(text, key, "id"): key.get("attr.name") or key.attrib["id"] for key in keys}
    if len(names) < len(keys):
        raise text.error(None, "two keys have the same id")
    defaults = {  # A key for nodes overrides one of the same name for all elements.
        names[key.attrib["id"]]: default
        for domain in ("all", "node")
        for key in keys
        if key.get("for", "all") == domain and (default := key.findtext("{*}default"))
    }
    nodes, edges = graph.findall("{*}node"), graph.findall("{*}edge")
    usual = "true" if graph.get("edgedefault") == "directed" else "false"
    network = Network(
        [required(text, node, "id") for node in nodes],
        [defaults | _attributes(text, node, names) for node in nodes],
        [(required(text, edge, "source"), required(text, edge, "target")) for edge in edges],
        has_arcs=any(edge.get("directed", usual) in ("true", "1") for edge in edges),
        has_edge_weights=any(OWN_WEIGHTS in _attributes(text, edge, names) for edge in edges),
    )
    return from_attributes(text, network)


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    import networkx as nx

    return nx.generate_graphml(with_attributes(graph))


def _attributes(text: Text, element: Element, names: dict[str, str]) -> dict[str, str]:
    found = {}
    for data in element.iterfind("{*}data"):
        if (key := required(text, data, "key")) not in names:
            raise text.error(None, f"this is not valid GraphML: the key {key!r} is not declared")
        if not len(data):
            found[names[key]] = data.text or ""
        elif label := data.findtext(".//{*}NodeLabel"):  # as yEd draws it
            found["label"] = label.strip()
    return found
