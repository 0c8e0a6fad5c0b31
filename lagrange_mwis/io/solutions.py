"""Stored solutions: a result in JSON, a solution of PACE or DIMACS, or a plain list of vertices."""

import math
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.graphs.problems import PROBLEMS
from lagrange_mwis.io.labels import json_label, labels_by_text
from lagrange_mwis.io.tables.rows import COMMENTS, delimiter_of, split
from lagrange_mwis.io.text import Line, Text
from lagrange_mwis.runs.result import FORMAT_VERSION
from lagrange_mwis.storage import Source, load, name_of

_SOLUTION_LINE = re.compile(r"s\s+(vc|cqu|clq)\s+(?:(\d{1,18})\s+)?(\d{1,18})", re.IGNORECASE)


class Stored(NamedTuple):
    """A solution, and what its file claims of it."""

    vertices: list[Hashable]
    problem: str | None = None
    weight: int | float | None = None
    bound: int | float | None = None
    status: str | None = None


def read_solution(source: Source, graph: Graph) -> Stored:
    """Read a solution, in the labels of this graph."""
    text = Text.of(name_of(source), load(source))
    if text.data.lstrip().startswith((b"{", b"[")):
        return _from_json(text, graph)
    lines = list(text.content(COMMENTS + "cC"))
    if lines and (header := _SOLUTION_LINE.fullmatch(lines[0][1])):
        return _from_challenge(text, header, lines, graph)
    known, delimiter = labels_by_text(graph), delimiter_of(text)
    named = [
        (number, name)
        for number, line in text.content(COMMENTS)
        for name in ([line] if line in known else split(text, number, line, delimiter))
    ]
    if not named:
        raise text.error(None, "the file names no vertex; the empty set is written []")
    if len(named) == graph.n > 2 and {name for _, name in named} <= {"0", "1"}:  # as KaMIS writes
        return Stored(labels_of(graph, [v for v, (_, flag) in enumerate(named) if flag == "1"]))
    return Stored(_looked_up(text, named, known))


def _from_challenge(text: Text, header: re.Match[str], lines: list[Line], graph: Graph) -> Stored:
    """Read PACE's `s vc N K` above K vertices, or DIMACS's `s cqu K` above K lines `v VERTEX`."""
    (number, _), *rest = lines
    if header[2] and int(header[2]) != graph.n:
        raise text.error(number, f"this is for {header[2]} vertices, and the graph has {graph.n}")
    named = [(at, name) for at, line in rest for name in line.lower().removeprefix("v").split()]
    if len(named) != int(header[3]):
        raise text.error(number, f"{header[3]} vertices are declared but {len(named)} listed")
    problem = "vertex-cover" if header[1].lower() == "vc" else "clique"
    return Stored(_looked_up(text, named, labels_by_text(graph)), problem)


def _from_json(text: Text, graph: Graph) -> Stored:
    document = text.json()
    facts: dict[str, Any] = document if isinstance(document, dict) else {"vertices": document}
    text.require_version(None, facts.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    if not isinstance(facts.get("vertices"), list):
        raise text.error(None, 'expected a list under "vertices"')
    if facts.get("problem") not in (None, *PROBLEMS):
        raise text.error(None, f"the problem {facts['problem']!r} is unknown")
    for key in ("weight", "bound"):
        value = facts.get(key)
        if not (
            value is None or type(value) is int or (type(value) is float and math.isfinite(value))
        ):
            raise text.error(None, f"the {key} {value!r} is not a number")
    named = [(0, json_label(vertex)) for vertex in facts["vertices"]]
    vertices = _looked_up(text, named, labels_by_text(graph))
    return Stored(vertices, *map(facts.get, Stored._fields[1:]))


def _looked_up(
    text: Text, named: list[tuple[int, str]], known: dict[str, Hashable]
) -> list[Hashable]:
    seen: set[str] = set()
    for line, name in named:
        if name not in known:
            raise text.error(line, f"{name[:40]!r} is not a vertex of the graph")
        if name in seen:
            raise text.error(line, f"vertex {name} is listed twice")
        seen.add(name)
    return [known[name] for _, name in named]
