"""GraphML, through NetworkX. Weights are a vertex attribute."""

import re
import warnings
from collections.abc import Iterator
from typing import Any

from lagrange_mwis.core.graph import Graph
from lagrange_mwis.io.attributed import from_attributes, parsing, with_attributes
from lagrange_mwis.io.text import Text

SUFFIXES = (".graphml",)

_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_NUMERIC_TYPE = re.compile(r"""(attr\.type\s*=\s*["'])(?:int|integer|long|float|double)\b""")


def recognises(text: Text) -> bool:
    """Say whether this is XML with a `graphml` element."""
    return text.data[:4096].lstrip().startswith(b"<") and b"<graphml" in text.data[:4096]


def parse(text: Text, attribute: str | None = None) -> Graph:
    """Read the graph."""
    import networkx as nx

    if entity := re.search(rb"<!ENTITY", text.data):
        raise text.error(
            text.line_at(entity.start()), "entities are not read, as they can grow without limit"
        )
    bare = _COMMENT.sub(lambda comment: b"\n" * comment[0].count(b"\n"), text.data)
    if len(graphs := list(re.finditer(rb"<graph[\s>/]", bare))) > 1:
        line = bare.count(b"\n", 0, graphs[1].start()) + 1
        raise text.error(line, "a second or nested graph; give each graph a file of its own")
    # As text, numbers keep all their digits. Nothing may stand before an XML declaration.
    document = _NUMERIC_TYPE.sub(
        r"\1string", re.sub(r"<\?xml.*?\?>", "", text.data.decode(), count=1)
    )
    with parsing(text, "GraphML"), warnings.catch_warnings(action="ignore"):
        source: Any = nx.parse_graphml(document)
    if "None" in source and '"None"' not in document and "'None'" not in document:
        raise text.error(None, "a node has no id, or an edge has no source or no target")
    defaults = source.graph.get("node_default", {})
    attributes = [defaults | data for _, data in source.nodes(data=True)]
    return from_attributes(text, source, list(source), attributes, attribute)


def lines_of(graph: Graph) -> Iterator[str]:
    """Spell out the graph."""
    import networkx as nx

    return nx.generate_graphml(with_attributes(graph))
