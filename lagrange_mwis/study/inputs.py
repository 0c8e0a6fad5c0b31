"""The graphs and the methods of a comparison, each under a name."""

import dataclasses
import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.files import read
from lagrange_mwis.io.reading import GraphFile
from lagrange_mwis.runs.method import Method, as_method
from lagrange_mwis.runs.registry import METHODS
from lagrange_mwis.study.provenance import plain_name

_KEPT_BYTES = 2**28  # the most that the graphs which await their turn may hold together


def named_graphs(graphs: Any, weights: Any) -> dict[str, Callable[[], Graph]]:
    """Give each graph a name, and a function to call once for the graph when its turn comes."""
    if isinstance(graphs, Mapping):
        pairs = [(str(name), source) for name, source in graphs.items()]
    else:
        is_one = isinstance(graphs, str) or hasattr(graphs, "edges") or hasattr(graphs, "shape")
        listed = [graphs] if is_one or not isinstance(graphs, Iterable) else list(graphs)
        stems = Counter(Path(source).name for source in listed if _is_path(source))
        pairs = [(_graph_name(source, place, stems), source) for place, source in enumerate(listed)]
    loaders = _loaders([source for _, source in pairs], weights)
    return _distinct(
        "graph", [(name, load) for (name, _), load in zip(pairs, loaders, strict=True)]
    )


def named_methods(methods: Any) -> dict[str, Method]:
    """Give each method a name: its own, with any options that are not the defaults."""
    if isinstance(methods, Mapping):
        return _distinct(
            "method", [(str(name), _as_method(spec)) for name, spec in methods.items()]
        )
    is_one = isinstance(methods, str) or not isinstance(methods, Iterable)
    chosen = map(_as_method, [methods] if is_one else methods)
    return _distinct("method", [(plain_name(_method_name(method)), method) for method in chosen])


def _as_method(given: Any) -> Method:
    """Take a function for a formulation, which the default MILP solver gets."""
    is_builder = callable(given) and not isinstance(given, type | Method)
    return as_method("milp", formulation=given) if is_builder else as_method(given)


def is_built_in(value: object) -> bool:
    """Say whether a method, or an option of one, runs none of the caller's code."""
    if isinstance(value, Method):
        return value.name in METHODS and all(map(is_built_in, vars(value).values()))
    if isinstance(value, tuple):
        return all(map(is_built_in, value))
    return not callable(value) or value.__module__.startswith("lagrange_mwis.")


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _graph_name(source: Any, place: int, stems: Counter[str]) -> str:
    if _is_path(source):
        return Path(source).name if stems[Path(source).name] == 1 else str(source)
    return f"graph {place}"


def _loaders(sources: list[Any], weights: Any) -> Iterator[Callable[[], Graph]]:
    """Read each file now, so that a broken one cannot end the study halfway.

    The graphs are kept up to `_KEPT_BYTES`. Any others are read again in their turn, since the
    files of a study need not fit in memory together.
    """
    room = _KEPT_BYTES
    for source in sources:
        load = partial(_loaded, source, weights)
        if _is_path(source):
            if not Path(source).is_file():
                raise InputError(f"{source}: cannot be read (there is no such file)")
            with warnings.catch_warnings(record=True, action="always") as caught:
                kept = [load()]
            if (size := _estimated_bytes(kept[0])) <= room:
                room, load = room - size, partial(_take, kept, caught)
            else:
                kept.clear()
        yield load


def _estimated_bytes(graph: Graph) -> int:
    return graph.indices.nbytes + 128 * graph.n  # A label and a weight may be Python objects.


def _take(kept: list[Graph], caught: list[warnings.WarningMessage]) -> Graph:
    """Give the warnings of a file's reading, and let go of its graph."""
    for warning in caught:
        warnings.warn(warning.message, stacklevel=1)
    return kept.pop()


def _loaded(source: Any, weights: Any) -> Graph:
    source = source() if callable(source) else source
    if isinstance(source, GraphFile):
        return source.graph()
    if _is_path(source):
        return read(source, weights={OWN_WEIGHTS: "file", None: "unit"}.get(weights, weights))
    return as_graph(source, {"file": OWN_WEIGHTS, "unit": None}.get(weights, weights))


def _method_name(method: Method) -> str:
    if not dataclasses.is_dataclass(method):
        return method.name
    usual = vars(type(method)()) if method.name in METHODS else {}
    changed = [
        f"{field.name}={_value_name(value)}"
        for field in dataclasses.fields(method)
        if (value := getattr(method, field.name)) != usual.get(field.name, dataclasses.MISSING)
    ]
    return method.name + f"({', '.join(changed)})" * bool(changed)


def _value_name(value: object) -> str:
    if isinstance(value, tuple):
        return "+".join(map(_value_name, value[:4])) + "+..." * (len(value) > 4)
    return (
        _method_name(value) if isinstance(value, Method) else getattr(value, "__name__", str(value))
    )


def _distinct(kind: str, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if not pairs:
        raise InputError(f"A comparison needs at least one {kind}.")
    name, count = Counter(name for name, _ in pairs).most_common(1)[0]
    if count > 1:
        raise InputError(f"Two {kind}s are named {name!r}. Pass a dict, with a name for each.")
    return dict(pairs)
