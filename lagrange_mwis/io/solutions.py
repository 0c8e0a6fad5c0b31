"""Stored solutions: a result in JSON, or a plain list of vertices."""

import json
import math
from collections.abc import Hashable
from typing import Any, NamedTuple

from lagrange_mwis.core.graph import Graph, labels_of
from lagrange_mwis.core.problems import PROBLEMS
from lagrange_mwis.core.result import FORMAT_VERSION
from lagrange_mwis.io.labels import labels_by_text
from lagrange_mwis.io.tables.rows import COMMENTS, delimiter_of, split
from lagrange_mwis.io.text import Text
from lagrange_mwis.storage import Source, load, name_of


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


def _from_json(text: Text, graph: Graph) -> Stored:
    try:
        document = json.loads(text.data)
    except (ValueError, RecursionError) as error:
        cause = f"this is not valid JSON ({getattr(error, 'msg', error)})"
        raise text.error(getattr(error, "lineno", None), cause) from None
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
    # A tuple is stored as a list, and a file of the graph holds it as text.
    known = labels_by_text(graph)
    names = [str(tuple(v) if isinstance(v, list) else v) for v in facts["vertices"]]
    vertices = _looked_up(text, [(0, name) for name in names], known)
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
