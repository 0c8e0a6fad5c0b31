"""Weighted MaxSAT, with a `p wcnf` line or with `h` before each hard clause."""

import math
import re
from collections.abc import Hashable, Iterator

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.numbered import declared_size
from lagrange_mwis.io.penalties import Term, refusal, without_penalties
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import Weight

SUFFIXES = (".wcnf",)

_COMMENTS = "cC#%"
_HEADER = re.compile(r"p\s+wcnf\s+(\S+)\s+(\S+)(?:\s+(\S+))?", re.IGNORECASE)
_CLAUSE = re.compile(r"(h|[\d.e+]+)((?:\s+-?[1-9]\d{0,17})+)\s+0", re.IGNORECASE)

_Clause = tuple[int, Weight | None, list[int]]  # its line, its weight unless it is hard, literals


def recognises(text: Text) -> bool:
    """Say whether it has the header, or is clauses of which one is hard or has a negation."""
    lines = [line for _, line in text.sample(_COMMENTS)]
    if lines and _HEADER.match(lines[0]):
        return True
    if not lines or not all(map(_CLAUSE.fullmatch, lines)):
        return False
    return text.suffix in SUFFIXES or re.search(rb"(?m)^h\s", text.data) is not None


def parse(text: Text) -> Graph:
    """Read clauses that forbid pairs and reward variables, or else those of a vertex cover."""
    n, clauses = _clauses(text)
    pairs = [literals for _, _, literals in clauses if len(literals) > 1]
    is_cover = pairs[0][0] > 0 if pairs else bool(clauses) and clauses[0][2][0] < 0
    chosen = -1 if is_cover else 1  # the sign of a literal that puts its vertex in the set
    gains: dict[Hashable, Weight] = dict.fromkeys(range(1, n + 1), 0)
    hard, terms = list[tuple[Hashable, Hashable]](), list[Term]()
    for line, weight, literals in clauses:
        u, v = abs(literals[0]), abs(literals[-1])
        with text.locating_errors(line):
            if len(literals) > 2:
                raise refusal(f"this clause has {len(literals)} literals, and an edge has two")
            if len(literals) == 2 and any(chosen * literal > 0 for literal in literals):
                raise refusal("the literals of all pairs must be negative, or all positive")
            if len(literals) == 1 and weight is None:
                raise refusal(f"this hard clause fixes variable {u}")
            if is_cover and len(literals) == 2 and weight is not None:
                raise refusal("a vertex cover must satisfy every pair, and this one is soft")
        if weight is None:
            hard.append((u, v))
        elif len(literals) == 2:
            terms.append((u, v, weight))
        else:
            gains[u] += weight if chosen * literals[0] > 0 else -weight
    weights, soft = without_penalties(gains, terms, hard)
    text.record(weights="the soft unit clauses", problem="vertex-cover" if is_cover else None)
    return Graph.from_edges(hard + soft, weights, labels=list(gains))


def _clauses(text: Text) -> tuple[int, list[_Clause]]:
    """Return the number of variables, and the clauses."""
    lines = list(text.content(_COMMENTS))
    header = _HEADER.fullmatch(lines[0][1]) if lines else None
    top = text.weight(lines[0][0], header[3]) if header and header[3] else math.inf

    def parsed() -> Iterator[_Clause]:
        for number, line in lines[bool(header) :]:
            if not (found := _CLAUSE.fullmatch(line)):
                raise text.unexpected(number, 'a weight or "h", literals, and 0')
            weight = None if found[1] in "hH" else text.weight(number, found[1])
            literals = list(dict.fromkeys(map(int, found[2].split())))
            yield number, None if weight is None or weight >= top else weight, literals

    clauses = list(parsed())
    most = max((abs(literal) for *_, literals in clauses for literal in literals), default=0)
    counts = (header[1], header[2]) if header else (str(most), str(len(clauses)))
    n, m = declared_size(text, lines[0][0] if lines else 0, *counts)
    if m != len(clauses) or n < most:
        raise text.error(
            lines[0][0],
            f"{n} variables and {m} clauses are declared, but there are {most} and {len(clauses)}",
        )
    return n, clauses
