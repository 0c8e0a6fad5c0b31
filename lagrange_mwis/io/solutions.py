"""Stored solutions: ours in JSON, those of PACE, DIMACS and MIP solvers, and lists of vertices."""

import math
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

from lagrange_mwis.graphs.graph import Graph, labels_of
from lagrange_mwis.graphs.problems import PROBLEMS
from lagrange_mwis.io.labels import json_label, labels_by_text
from lagrange_mwis.io.matrices.cells import value_of
from lagrange_mwis.io.tables.rows import COMMENTS, delimiter_of, split
from lagrange_mwis.io.text import Line, Text
from lagrange_mwis.io.weight_text import is_weight
from lagrange_mwis.runs.result import FORMAT_VERSION
from lagrange_mwis.storage import Readable, load, name_of

_SOLUTION_LINE = re.compile(r"s\s+(vc|cqu|clq)\s+(?:(\d{1,18})\s+)?(\d{1,18})", re.IGNORECASE)
_NUMBER = r"[+-]?[\d.]+(?:[eE][+-]?\d+)?"
_VALUE = re.compile(
    rf'("[^"]*"|\S+?)\s*[\s,;=]\s*({_NUMBER})(?:\s+\(obj:.*)?'
)  # SCIP adds the cost.
_NUMBERED_VALUE = re.compile(rf"\d+\s+([^\s\d]\S*)\s+({_NUMBER})\s+{_NUMBER}")  # as CBC writes
_STATUS = re.compile(
    r"=obj=|#?\s*objective\b|solution status|model status|(optimal|feasible)$|.* - objective value",
    re.I,
)
_SUBSCRIPTED = re.compile(r"([A-Za-z]+)(?:[#_\[(]|(?=\d))(.+?)[\])]?")
_CONSTANTS = ("ONE_VAR_CONSTANT", "Constant", "__dummy")  # of Pyomo, Gurobi and PuLP
_INTEGRALITY = 1e-5


class Stored(NamedTuple):
    """A solution, and what its file claims of it."""

    vertices: list[Hashable]
    problem: str | None = None
    weight: int | float | None = None
    bound: int | float | None = None
    status: str | None = None


def read_solution(source: Readable, graph: Graph) -> Stored:
    """Read a solution, in the labels of this graph."""
    text = Text.of(name_of(source), load(source))
    if text.data.lstrip().startswith((b"{", b"[")):
        return _from_json(text, graph)
    lines = list(text.content(COMMENTS + "cC"))
    if lines and (header := _SOLUTION_LINE.fullmatch(lines[0][1])):
        return _from_challenge(text, header, lines, graph)
    known, delimiter = labels_by_text(graph), delimiter_of(text)
    if values := _values(text, known):
        return _from_values(text, values, known)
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


def _values(text: Text, known: dict[str, Hashable]) -> list[tuple[int, str, str]]:
    """List the line, name and value of each variable, if that is what the file holds."""
    lines, has_status = [], False
    for number, line in text.content(""):
        if line.startswith(("# Rows", "# Dual")):  # HiGHS goes on with these.
            break
        has_status |= (is_status := line not in known and bool(_STATUS.match(line)))
        if not is_status and line[0] not in COMMENTS:
            lines.append((number, line))
    found = [_VALUE.fullmatch(line) or _NUMBERED_VALUE.fullmatch(line) for _, line in lines]
    values = [(at, m[1].strip('"'), m[2]) for (at, _), m in zip(lines, found, strict=True) if m]
    words = [
        word
        for _, line in lines
        for word in ([line] if line in known else re.split(r"[\s,;]+", line))
    ]
    is_list = set(words) <= known.keys() and len(set(words)) == len(words)
    has_heading = bool(found) and not found[0] and not any(map(is_weight, words[:2]))
    are_values = len(values) == len(lines) - has_heading
    has_bits = has_status or any(value_of(value) in (0, 1) or "." in value for *_, value in values)
    are_flags = len(words) == len(known) and set(words) <= {"0", "1"}
    return values if are_values and has_bits and (has_status or not (is_list or are_flags)) else []


def _from_values(
    text: Text, values: list[tuple[int, str, str]], known: dict[str, Hashable]
) -> Stored:
    """Choose the variables that are 1. A name such as x#3, x[3] or x_3 may stand for vertex 3."""
    values = [entry for entry in values if entry[1] in known or entry[1] not in _CONSTANTS]
    named = [(line, name) for line, name, _ in values]
    parts = [_SUBSCRIPTED.fullmatch(name) for _, name in named]
    if len({found and found[1] for found in parts}) == 1 and not any(
        name in known for _, name in named
    ):
        named = [
            (line, found[2] if found else name)
            for (line, name), found in zip(named, parts, strict=True)
        ]
    for line, name, value in values:
        if not min(abs(value_of(value)), abs(value_of(value) - 1)) <= _INTEGRALITY:
            raise text.error(line, f"{name!r} has the value {value[:40]}, which is neither 0 nor 1")
    vertices = zip(_looked_up(text, named, known), values, strict=True)
    return Stored([vertex for vertex, (*_, value) in vertices if value_of(value) > 0.5])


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
