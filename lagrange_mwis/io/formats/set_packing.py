"""OR-Library's layout for set packing: M N, then N weights, then M lists, each after its length."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.numbered import as_column
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import is_count

SUFFIXES = ()  # .dat says too little.

_COMMENTS = "#"


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether it begins as such a file, and then has two lines for each item."""
    if not _begins_so(text):
        return Verdict()
    lines = (line for _, line in text.content(_COMMENTS))
    items = int(next(lines).split()[0])
    return Verdict(Fit.CHECKED if sum(1 for _ in lines) > 2 * items else Fit.WHOLE)


def _begins_so(text: Text) -> bool:
    """Say whether two counts are followed by whole lines of weights, and by a lone length."""
    lines = (line.split() for _, line in text.content(_COMMENTS))
    header, first = next(lines, []), next(lines, [])
    if len(header) != 2 or not all(map(is_count, header)) or not int(header[0]):
        return False
    # Lines of up to three numbers may as well be those of an edge list.
    if len(first) <= 3 and not (len(first) == int(header[1]) and text.suffix == ".dat"):
        return False
    left = int(header[1]) - len(first)
    while left > 0 and len(first) > 3:
        left -= len(first := next(lines, []))
    length, members = next(lines, []), next(lines, [])
    is_list = len(length) == 1 and is_count(length[0]) and 0 < len(members) <= int(length[0])
    return left == 0 and is_list


def parse(text: Text) -> Graph:
    """Read the conflicts among the sets, which are labelled 1..N."""
    from scipy import sparse

    tokens = ((number, token) for number, line in text.content(_COMMENTS) for token in line.split())

    def take(count: int, what: str) -> Iterator[tuple[int, str]]:
        if len(found := list(islice(tokens, count))) < count:
            raise text.error(None, f"it ends within {what}; is it cut short?")
        return iter(found)

    m, n = (text.integer(*token, "a count in the header") for token in take(2, "its header"))
    weights = [text.weight(*token) for token in take(n, "the weights")]
    starts, members = [0], list[int]()
    for i in range(1, m + 1):
        length = text.integer(*next(take(1, f"list {i}")), f"the length of list {i}")
        members += {text.vertex(*token, n) for token in take(length, f"list {i}")}
        starts.append(len(members))
    if extra := next(tokens, None):
        raise text.error(extra[0], f"there is more than the {m} lists that the header declares")
    matrix = sparse.csr_array((np.ones(len(members)), np.array(members, np.int64), starts), (m, n))
    return replace(Graph.from_sets(matrix, as_column(weights)), labels=range(1, n + 1))
