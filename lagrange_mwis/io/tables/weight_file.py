"""A file of weights: `LABEL WEIGHT` on each line, or one weight on each line in vertex order."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from lagrange_mwis.graphs.graph import Graph, labelled_graph
from lagrange_mwis.graphs.weights import Weights
from lagrange_mwis.io.labels import labels_by_text, whole_number
from lagrange_mwis.io.tables.columns import TOTAL
from lagrange_mwis.io.tables.edges import Edges, numbered
from lagrange_mwis.io.tables.weights import Entry, entries_of
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import Weight


class WeightFile:
    """The weights in a file."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self._heading, self._entries = entries_of(text)
        self.names = frozenset(entry.name for entry in self._entries if entry.name)

    def applied(self, graph: Graph, open_ended: bool) -> Graph:
        """Give the graph these weights.

        If the graph is `open_ended`, as an edge list is, other labels become isolated vertices.
        """
        with self.text.locating_errors(None):
            return self._applied(graph, open_ended)

    def _applied(self, graph: Graph, open_ended: bool) -> Graph:
        text, numeric = self.text, all(isinstance(label, int) for label in graph.labels)
        if not self.names:
            if open_ended and not numeric:
                raise text.error(
                    None, "these vertices have no order, so put its label before each weight"
                )
            if open_ended and graph.n < len(self._entries):
                graph = self._with_isolated(graph)
            return graph.with_weights([entry.weight for entry in self._entries])

        known = labels_by_text(graph)
        for line, fields in self._heading:
            if len(fields) == 2 and fields[0] in known and fields[0] not in self.names:
                # It was no heading, but the line of a vertex.
                self._entries.append(Entry(line, fields[0], text.weight(line, fields[1])))
        entries = self._without_total(known)
        if open_ended and numeric and any(whole_number(entry.name) is None for entry in entries):
            numeric, known = False, {name: name for name in known}
            if graph.n:
                odd = next(entry for entry in entries if whole_number(entry.name) is None)
                text.warn(f"Line {odd.line} adds the vertex {odd.name!r}, so all labels are text.")
        by_label: dict[Hashable, Weight] = {}
        for line, name, weight in entries:
            number = whole_number(name) if numeric else None
            name = name if number is None else str(number)
            if name not in known and not open_ended:
                raise text.error(line, f"{name!r} is not a vertex of the graph")
            label = known.setdefault(name, name if number is None else number)
            if by_label.setdefault(label, weight) != weight:
                raise text.error(line, f"vertex {name} already has another weight")
        indptr = np.pad(graph.indptr, (0, len(known) - graph.n), mode="edge")
        labels = tuple(known.values()) if open_ended else graph.labels
        widened = replace(
            graph, indptr=indptr, labels=labels, exact_weights=Weights.ones(len(labels))
        )
        return widened.with_weights(by_label)

    def _with_isolated(self, graph: Graph) -> Graph:
        """Add the numbers that have a weight and no edge."""
        text, n = self.text, len(self._entries)
        if self._entries[0].weight == n - 1 and text.options.first_label is None:
            raise text.error(
                self._entries[0].line,
                "remove this if it counts the weights; if not, give --labels from-0 or from-1",
            )
        edges = numbered(
            text, Edges(graph.edges(), graph.labels), n, text.options.first_label, is_weighted=True
        )
        return labelled_graph(edges.pairs, edges.labels)

    def _without_total(self, known: dict[str, Hashable]) -> list[Entry]:
        totals = [e for e in self._entries if e.name not in known and TOTAL.fullmatch(e.name)]
        for entry in totals:
            self.text.warn(f"Line {entry.line} was taken for a total, not a vertex.")
        return [entry for entry in self._entries if entry not in totals]
