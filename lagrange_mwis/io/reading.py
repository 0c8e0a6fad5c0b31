"""From a file and the caller's options to a graph: detect, parse, weigh, and settle self-loops."""

import os
import warnings
from collections.abc import Hashable
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, induced, labels_of
from lagrange_mwis.io.detection import READABLE, detect, format_named
from lagrange_mwis.io.formats import (
    adjacency_list,
    adjacency_matrix,
    count_and_weights,
    dimacs,
    dimacs_binary,
    edge_list,
    gexf,
    gml,
    graphml,
    linear_model,
    node_link,
    npz,
    pajek,
    sif,
)
from lagrange_mwis.io.options import NUMBERINGS, WEIGHT_CHOICES, ReadOptions
from lagrange_mwis.io.tables.weight_file import WeightFile
from lagrange_mwis.io.text import Text
from lagrange_mwis.storage import Source, load, name_of

_WITH_ATTRIBUTES = (graphml, gml, gexf, node_link, pajek)
_WITH_EITHER_NUMBERING = (adjacency_matrix, count_and_weights)
_OPEN_ENDED = (edge_list, adjacency_list, sif)  # A file of weights may add vertices to these.
_LABELS_SHOWN = 5


class Reading(NamedTuple):
    """What a file holds."""

    whole: Graph
    format: str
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
        return replace(rest, _looped=induced(self.whole, np.array(self.forbidden)))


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


def reading_of(source: Source, options: ReadOptions) -> Reading:
    """Read a file."""
    chosen = None if options.format is None else format_named(options.format, READABLE)
    path = options.weight_file
    table = WeightFile(Text.of(str(path), load(path))) if path else None
    name, saved = name_of(source), load(source)
    binary = _binary_format(chosen, saved)
    text = Text.of(name, b"" if binary else saved, options)
    if not binary and not next(text.content(""), None):
        raise text.error(None, "the file is empty, and so holds no graph")
    chosen = dimacs if binary is dimacs_binary else binary or chosen or detect(text)
    format = _format_name(chosen, text)
    _require_fitting_options(text, chosen, format)

    with text.locating_errors(None):
        if binary:
            graph = binary.parse(text, saved)
        else:
            graph = chosen.parse(text, *[table.names] if table and chosen is edge_list else [])
        if options.weights in ("unit", "mod200"):
            graph = graph.with_weights(None if options.weights == "unit" else _mod200(graph))
    if table:
        graph = table.applied(graph, open_ended=chosen in _OPEN_ENDED)
    return Reading(graph, format, sorted(text.forbidden))


def _binary_format(chosen: ModuleType | None, saved: bytes) -> ModuleType | None:
    if chosen is npz or (chosen is None and npz.recognises(saved)):
        return npz
    return dimacs_binary if chosen in (None, dimacs) and dimacs_binary.recognises(saved) else None


def _format_name(chosen: ModuleType, text: Text) -> str:
    if chosen is linear_model:
        return "mps" if linear_model.is_mps(text) else "lp"
    return next(name for name, module in READABLE.items() if module is chosen)


def _require_fitting_options(text: Text, chosen: ModuleType, format: str) -> None:
    """Refuse an option that this format would ignore."""
    options, has_attributes = text.options, chosen in _WITH_ATTRIBUTES
    is_attribute = has_attributes and options.weight_attribute is not None
    if not (options.weights in WEIGHT_CHOICES or options.weight_file or is_attribute):
        raise InputError(
            'weights must be "file", "unit", "mod200" or an existing file, not '
            f"{options.weights!r}."
        )
    is_table = chosen is edge_list and not edge_list.recognises(text)
    if options.columns is not None and not is_table:
        raise text.error(None, f"--columns is for tables of pairs, and this is {format}")
    if options.threshold and not (is_table or chosen is adjacency_matrix):
        raise text.error(None, f"--edge-if is for tables and matrices, and this is {format}")
    if options.labels is None or has_attributes:
        return
    if chosen not in _WITH_EITHER_NUMBERING:
        raise text.error(None, f"--labels names a vertex attribute, and {format} has none")
    if options.first_label is None:
        raise text.error(None, f"for {format}, --labels must be {' or '.join(NUMBERINGS)}")


def _mod200(graph: Graph) -> list[int]:
    numbers = [label for label in graph.labels if isinstance(label, int)]
    if len(numbers) < graph.n:
        raise InputError("mod200 weights need numbered vertices, and these have names")
    return [i % 200 + 1 for i in numbers]
