"""Binary DIMACS: the length of a preamble, that preamble as text, and a triangle of bits.

Row v has the v // 8 + 1 bytes that hold the vertices 0..v, with the first in the highest bit.
"""

import re
from dataclasses import replace

import numpy as np

from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.formats.dimacs import Listing
from lagrange_mwis.io.numbered import check_edge_count
from lagrange_mwis.io.text import Text
from lagrange_mwis.kernels.arrays import offsets

_LENGTH = re.compile(rb" *(\d{1,9}) *\r?\n")
_HEADER = re.compile(rb"^p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+", re.MULTILINE | re.IGNORECASE)


def recognises(saved: bytes) -> bool:
    """Say whether the first line gives the length of a text with a `p` line."""
    length = _LENGTH.match(saved)
    return bool(length and _HEADER.search(saved, length.end(), length.end() + int(length[1])))


def parse(file: Text, saved: bytes) -> Graph:
    """Read the graph."""
    length = saved[: saved.index(b"\n") + 1]
    end = len(length) + int(length)
    text = replace(file, data=Text.of(file.name, b"\n" + saved[len(length) : end]).data)
    with text.locating_errors(None):
        listing, bits = Listing(text), np.frombuffer(saved[end:], np.uint8)
        whole, left = divmod(listing.n, 8)
        if len(bits) != (size := (whole + 1) * (4 * whole + left)):
            raise text.error(
                None,
                f"{listing.n} vertices need {size} bytes of binary rows, but there are "
                f"{len(bits)}; is it cut short, or was it copied as text?",
            )
        require_graph_size(listing.n, int(np.bitwise_count(bits).sum()))
        starts, filled = offsets(np.arange(listing.n) // 8 + 1), np.flatnonzero(bits)
        byte, bit = np.unpackbits(bits[filled]).reshape(-1, 8).nonzero()
        rows = np.searchsorted(starts, filled[byte], side="right") - 1
        columns = 8 * (filled[byte] - starts[rows]) + bit
        if (columns > rows).any():
            raise text.error(None, "the binary rows are damaged: a bit lies past the diagonal")
        graph = listing.graph(np.concatenate([*listing.pairs, np.column_stack((rows, columns))]))
    counts = (2 * graph.m, len(rows))
    check_edge_count(text, listing.header, listing.declared, graph.m, also_valid=counts)
    return graph
