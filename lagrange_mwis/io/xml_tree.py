"""What GraphML and GEXF have in common: a tree of XML elements that holds one graph."""

import re
from xml.etree.ElementTree import Element, fromstring

from lagrange_mwis.io.attributed import parsing
from lagrange_mwis.io.text import Text

_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_OPENING_BYTES = 4096


def opens_with(text: Text, tag: str) -> bool:
    """Say whether this is XML with such an element near its top."""
    opening = text.data[:_OPENING_BYTES]
    return opening.lstrip().startswith(b"<") and f"<{tag}".encode() in opening


def root_and_graph(text: Text, format: str) -> tuple[Element, Element]:
    """Parse the document, and find its one `graph` element."""
    if entity := re.search(rb"<!ENTITY", text.data):
        raise text.error(
            text.line_at(entity.start()), "entities are not read, as they can grow without limit"
        )
    with parsing(text, format):  # Nothing may stand before an XML declaration.
        root = fromstring(re.sub(r"<\?xml.*?\?>", "", text.data.decode(), count=1))
    graphs = root.findall(".//{*}graph")
    if not graphs:
        raise text.error(None, f"this is not valid {format}: it has no graph element")
    if len(graphs) > 1:
        bare = _COMMENT.sub(lambda comment: b"\n" * comment[0].count(b"\n"), text.data)
        *_, last = re.finditer(rb"[<:]graph[\s>/]", bare)
        line = bare.count(b"\n", 0, last.start()) + 1
        raise text.error(line, "a second or nested graph; give each graph a file of its own")
    return root, graphs[0]


def required(text: Text, element: Element, attribute: str) -> str:
    """Return an attribute that the element must have."""
    if (value := element.get(attribute)) is None:
        raise text.error(None, f"some {element.tag.rpartition('}')[2]} has no {attribute}")
    return value
