"""A clique to a line: vertices of which at most one may be chosen."""

from dataclasses import replace

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.packing import Cliques, conflicts
from lagrange_mwis.io.labels import warn_if_guessed
from lagrange_mwis.io.set_lines import set_rows, unpacked
from lagrange_mwis.io.tables.edges import edges_of_lists
from lagrange_mwis.io.text import Text
from lagrange_mwis.kernels.arrays import offsets

SUFFIXES = (".cliques",)


def parse(text: Text) -> Graph:
    """Read the graph. A vertex alone on its line conflicts with none."""
    rows = [list(filter(None, fields)) for _, fields in set_rows(text)]
    if rows and all(len(fields) > 1 and fields[0].endswith(":") for fields in rows):
        text.warn("Ignored the names before the colons.")
        rows = [fields[1:] for fields in rows]
    lists = [list(dict.fromkeys(unpacked(fields))) for fields in rows]
    if lists and lists[0] == ["sep="]:  # A spreadsheet names its delimiter so.
        del lists[0]
    first, *others = lists or [[]]
    is_odd = others and (len(first) == 1 or first[0].isdecimal() != others[0][0].isdecimal())
    if is_odd and set(first).isdisjoint(name for members in others for name in members):
        text.warn("The first line was read as a clique. If it is a title, put # in front of it.")
    # As the second ends of edges from the first member, all members get their numbers.
    pairs, labels, _ = edges_of_lists([members[0], *members] for members in lists)
    cliques = Cliques(offsets(np.array(list(map(len, lists)), np.int64)), pairs[:, 1].copy())
    warn_if_guessed(text, map(str, labels))
    return replace(text.graph(conflicts(cliques), labels), known_cliques=cliques)
