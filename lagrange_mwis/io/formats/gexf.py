"""Gephi's GEXF, through NetworkX. Weights are a vertex attribute."""

import io
from typing import Any
from xml.etree.ElementTree import tostring

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.attributed import from_attributes, network_of, parsing
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.xml_tree import opens_with, required, root_and_graph

SUFFIXES = (".gexf",)

_NAMESPACE = "{http://www.gexf.net/1.2draft}"  # the one that every release of NetworkX reads


def recognises(text: Text) -> bool:
    """Say whether this is XML with a `gexf` element."""
    return opens_with(text, "gexf")


def parse(text: Text) -> Graph:
    """Read the graph."""
    import networkx as nx

    root, graph = root_and_graph(text, "GEXF")
    ids = [required(text, node, "id") for node in graph.iterfind(".//{*}node")]
    edges = graph.findall(".//{*}edge")
    ends = [(required(text, edge, "source"), required(text, edge, "target")) for edge in edges]
    # NetworkX would refuse a mix of edges and arcs, and round numbers that are not text.
    usual = graph.attrib.pop("defaultedgetype", "undirected")
    kinds = {edge.attrib.pop("type", usual) for edge in edges}
    for attribute in graph.iterfind(".//{*}attribute"):
        attribute.set("type", "string")
    graph.set("timeformat", "string")  # NetworkX knows no date-times.
    if any({"start", "end", "timestamp"} & element.attrib.keys() for element in graph.iter()):
        text.warn("Ignored the times, so an edge counts if it ever exists.")
    for element in root.iter():
        namespace, _, tag = element.tag.rpartition("}")
        element.tag = element.tag if namespace.endswith("viz") else _NAMESPACE + tag
    with parsing(text, "GEXF"):
        source: Any = nx.read_gexf(io.BytesIO(tostring(root)))
        defaults = source.graph.get("node_default", {})
        data = [defaults | source.nodes[vertex] for vertex in ids]
    network = network_of(source)._replace(ids=ids, data=data, edges=ends)
    return from_attributes(text, network._replace(has_arcs="directed" in kinds))
