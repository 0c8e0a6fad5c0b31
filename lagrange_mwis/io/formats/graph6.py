"""nauty's graph6: one line of printable characters, for a graph on 0..n-1."""

import re
from collections.abc import Iterator
from typing import Any

from lagrange_mwis.graphs.capacity import require_graph_size, require_memory
from lagrange_mwis.graphs.convert import networkx_edges
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.numbered import warn_of_losses
from lagrange_mwis.io.text import Text

SUFFIXES = (".g6", ".graph6")

_CODE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)([?-}]|~[?-}][?-~]{2}|~~[?-~]{6})([?-~]*)")
_NETWORKX_BYTES = 600  # for a vertex or an edge


def recognises(text: Text) -> bool:
    """Say whether every line is a code of the right length."""
    codes = [_CODE.fullmatch(line) for _, line in text.sample("")]
    return bool(codes) and all(code and (code[1] or _fits(code)) for code in codes)


def parse(text: Text) -> Graph:
    """Read the graph, in graph6 or in sparse6."""
    import networkx as nx

    (number, line), *others = text.sample("")
    if not (code := _CODE.fullmatch(line)):
        raise text.unexpected(number, "a graph6 or sparse6 code")
    if others:
        raise text.error(others[0][0], "a second graph; give each graph a file of its own")
    n, is_sparse = _order(code), bool(code[1])
    if not is_sparse and not _fits(code):
        raise text.error(
            number, f"the code has the wrong length for {n} vertices; is it cut short?"
        )
    with text.locating_errors(number):
        require_graph_size(n, 0)
        require_memory(_NETWORKX_BYTES * (n + 3 * len(line)), "Decoding the graph")
    decode: Any = nx.from_sparse6_bytes if is_sparse else nx.from_graph6_bytes
    return text.graph(networkx_edges(decode("".join(code.groups()).encode())), range(n))


def lines_of(graph: Graph, sparse: bool = False) -> Iterator[str]:
    """Spell out the graph."""
    import networkx as nx

    warn_of_losses(graph, first=0, keeps_weights=False)
    require_memory(_NETWORKX_BYTES * (graph.n + graph.m) + graph.n**2 * (not sparse), "The code")
    plain: nx.Graph[int] = nx.empty_graph(graph.n)
    plain.add_edges_from(graph.edges().tolist())
    yield (
        (nx.to_sparse6_bytes if sparse else nx.to_graph6_bytes)(plain, header=False)
        .decode()
        .strip()
    )


def _order(code: re.Match[str]) -> int:
    """Read the number of vertices: digits in base 64, after one or two "~" if there are several."""
    digits = code[2][{1: 0, 4: 1, 8: 2}[len(code[2])] :]
    return sum(ord(digit) - ord("?") << 6 * place for place, digit in enumerate(reversed(digits)))


def _fits(code: re.Match[str]) -> bool:
    n = _order(code)
    return len(code[3]) == (n * (n - 1) // 2 + 5) // 6
