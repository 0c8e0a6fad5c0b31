"""From a file and the caller's options to a graph: detect, parse, weigh, and settle self-loops."""

import os
import warnings
from collections.abc import Hashable
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, induced, labels_of
from lagrange_mwis.graphs.source import Source
from lagrange_mwis.io.binary import as_text, kind_of
from lagrange_mwis.io.detection import READABLE, detect, format_named
from lagrange_mwis.io.formats import (
    adjacency_list,
    adjacency_matrix,
    arrays,
    cliques,
    count_and_weights,
    dimacs,
    dimacs_binary,
    edge_list,
    gexf,
    gml,
    graphml,
    linear_model,
    node_link,
    pajek,
    points,
    sif,
)
from lagrange_mwis.io.labels import warn_if_alike
from lagrange_mwis.io.numbered import is_weighted
from lagrange_mwis.io.options import NUMBERINGS, WEIGHT_CHOICES, ReadOptions
from lagrange_mwis.io.tables.weight_file import WeightFile
from lagrange_mwis.io.text import Text
from lagrange_mwis.storage import Readable, load, name_of

_WITH_ATTRIBUTES = (graphml, gml, gexf, node_link, pajek)
_WITH_EITHER_NUMBERING = (adjacency_matrix, count_and_weights)
_OPEN_ENDED = (edge_list, adjacency_list, sif, cliques)  # A file of weights may add vertices.
_WITH_NAMED_WEIGHTS = (*_WITH_ATTRIBUTES, adjacency_matrix, points, arrays)
_LABELS_SHOWN = 5


class Reading(NamedTuple):
    """What a file holds."""

    whole: Graph
    forbidden: list[int]  # the vertices that a self-loop keeps out of every independent set

    @property
    def forbidden_labels(self) -> list[Hashable]:
        """The labels of the forbidden vertices, which are in every vertex cover."""
        return labels_of(self.whole, self.forbidden)

    def graph(self) -> Graph:
        """Return the graph without the forbidden vertices. A vertex cover still gets them."""
        if not self.forbidden:
            return self.whole
        count, labels = len(self.forbidden), self.forbidden_labels
        shown = ", ".join(map(repr, labels[:_LABELS_SHOWN])) + ", ..." * (count > _LABELS_SHOWN)
        warnings.warn(
            f"Left out {count} {'vertices' if count > 1 else 'vertex'} with a self-loop ({shown}). "
            "No independent set or clique holds them, and every vertex cover does.",
            stacklevel=2,
        )
        rest = induced(self.whole, np.setdiff1d(np.arange(self.whole.n), self.forbidden))
        looped = induced(self.whole, np.array(self.forbidden))
        return replace(rest, _looped=looped, source=self.whole.source)


@dataclass(frozen=True)
class GraphFile(os.PathLike[str]):
    """A path that brings its own options to a comparison."""

    path: Path
    options: ReadOptions

    def graph(self) -> Graph:
        """Read the graph."""
        return reading_of(self.path, self.options).graph()

    def __fspath__(self) -> str:
        return str(self.path)

    __str__ = __fspath__


def reading_of(source: Readable, options: ReadOptions) -> Reading:
    """Read a file."""
    chosen = None if options.format is None else format_named(options.format, READABLE)
    table = _weight_file(options)
    vertices = table.names if table else frozenset()
    name, saved = name_of(source), load(source)
    kind = options.format if chosen is arrays else kind_of(saved)
    is_dimacs = chosen in (None, dimacs) and dimacs_binary.recognises(saved)
    decoded = None if is_dimacs or chosen is arrays else as_text(name, saved, options)
    text = decoded or Text.of(name, b"", options)
    if decoded is None:
        chosen, format = (dimacs, "dimacs") if is_dimacs else (arrays, str(kind))
    elif not next(text.content(""), None):
        raise text.error(None, "the file is empty, and so holds no graph")
    else:
        chosen = chosen or detect(text, vertices)
        format = _format_name(chosen, text)
    _require_fitting_options(text, chosen, format)

    with text.locating_errors(None):
        if decoded is None:
            graph = (
                dimacs_binary.parse(text, saved) if is_dimacs else arrays.parse(text, saved, format)
            )
        else:
            graph = chosen.parse(text, vertices) if chosen is edge_list else chosen.parse(text)
        if options.weights in ("unit", "mod200"):
            graph = graph.with_weights(None if options.weights == "unit" else _mod200(graph))
    if table:
        looped = labels_of(graph, sorted(text.forbidden))
        graph, before = table.applied(graph, chosen in _OPEN_ENDED), graph
        if not table.names and graph.n > before.n:  # The isolated vertices lie among the others.
            text = replace(text, forbidden=set(map(graph.labels.index, looped)))
        text.notes.extend(f"In the weights: {note}" for note in table.text.notes)
    if chosen in _OPEN_ENDED and not edge_list.recognises(text):  # Others declare their vertices.
        warn_if_alike(text, graph.labels)
    return Reading(replace(graph, source=_source(text, format, graph)), sorted(text.forbidden))


def _weight_file(options: ReadOptions) -> WeightFile | None:
    if (path := options.weight_file) is None:
        return None
    if (
        text := as_text(
            str(path), load(path), ReadOptions(weights=options.weights, labels=options.labels)
        )
    ) is None:
        raise InputError(f"{path}: expected a table of weights, and not a matrix")
    return WeightFile(text)


def _source(text: Text, format: str, graph: Graph) -> Source:
    options = text.options
    facts: dict[str, Any] = {"weights": "the file's own" if is_weighted(graph) else "all 1"}
    facts |= {"rule": " and ".join(options.conditions)} | text.facts
    if options.weight_file or options.weights in ("unit", "mod200"):
        facts["weights"] = "all 1" if options.weights == "unit" else str(options.weights)
    return Source(format, ignored=tuple(text.notes), **facts)


def _format_name(chosen: ModuleType, text: Text) -> str:
    if chosen is linear_model:
        return "mps" if linear_model.is_mps(text) else "lp"
    return next(name for name, module in READABLE.items() if module is chosen)


def _require_fitting_options(text: Text, chosen: ModuleType, format: str) -> None:
    """Refuse an option that this format would ignore."""
    options, has_attributes = text.options, chosen in _WITH_ATTRIBUTES
    is_attribute = chosen in _WITH_NAMED_WEIGHTS and options.weight_attribute is not None
    if not (options.weights in WEIGHT_CHOICES or options.weight_file or is_attribute):
        raise InputError(
            'weights must be "file", "unit", "mod200" or an existing file, not '
            f"{options.weights!r}. This is {format}, which has no column or attribute of vertices."
        )
    is_table = chosen is edge_list and not edge_list.recognises(text)
    if options.columns is not None and not (is_table or chosen is points):
        raise text.error(None, f"--columns is for tables of pairs, and this is {format}")
    if options.within is not None and chosen is not points:
        raise text.error(None, f"--within is for tables of coordinates, and this is {format}")
    if options.thresholds and not (is_table or chosen in (adjacency_matrix, arrays)):
        raise text.error(None, f"--edge-if is for tables and matrices, and this is {format}")
    if options.labels is None or has_attributes or chosen is points:
        return
    if chosen not in _WITH_EITHER_NUMBERING and not (chosen in _OPEN_ENDED and options.weight_file):
        raise text.error(None, f"--labels names a vertex attribute, and {format} has none")
    if options.first_label is None:
        raise text.error(None, f"for {format}, --labels must be {' or '.join(NUMBERINGS)}")


def _mod200(graph: Graph) -> list[int]:
    numbers = [label for label in graph.labels if isinstance(label, int)]
    if len(numbers) < graph.n:
        raise InputError("mod200 weights need numbered vertices, and these have names")
    return [i % 200 + 1 for i in numbers]
