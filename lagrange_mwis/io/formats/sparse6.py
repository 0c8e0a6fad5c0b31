"""nauty's sparse6. Its codes begin with a colon, and the reader of graph6 takes them too."""

from functools import partial

from lagrange_mwis.io.formats import graph6
from lagrange_mwis.io.text import Text

SUFFIXES = (".s6", ".sparse6")

parse = graph6.parse
lines_of = partial(graph6.lines_of, sparse=True)


def recognises(text: Text) -> bool:
    """Say whether the file holds a code with a colon."""
    return graph6.recognises(text) and b":" in text.data
