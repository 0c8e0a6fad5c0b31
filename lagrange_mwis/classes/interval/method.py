"""The algorithm on interval graphs, as a method."""

from dataclasses import dataclass
from typing import Any, ClassVar

from lagrange_mwis.classes.chordal.recognition import recognise
from lagrange_mwis.classes.interval.recognition import clique_spans
from lagrange_mwis.classes.interval.sweeps import events_of, heaviest_intervals
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import Run, close_with


@dataclass(frozen=True)
class Interval(Method):
    """Dynamic programming for graphs whose edges are the overlaps of intervals on a line.

    It finds such intervals first, and refuses a graph that has none. If you have the intervals,
    `Intervals` does without the edges.

    Examples
    --------
    >>> import lagrange_mwis as lm, networkx as nx
    >>> lm.solve(nx.path_graph(5), method=lm.Interval()).weight
    3
    >>> lm.Interval.representation(nx.path_graph("abc"))
    {'a': (0, 0), 'b': (0, 1), 'c': (1, 1)}
    """

    general: ClassVar[bool] = False

    def run(self, graph: Graph, run: Run) -> None:
        """Find intervals, and sweep them from left to right."""
        found = heaviest_intervals(events_of(*_spans(graph), True), graph.weights)
        close_with(run, found)

    @staticmethod
    def accepts(graph: Any) -> bool:
        """Say whether a graph is an interval graph."""
        graph = as_graph(graph, None)
        return not graph.n or interval_events(graph) is not None

    @staticmethod
    def representation(graph: Any) -> dict[Any, tuple[int, int]]:
        """Give each vertex a closed interval, so that just the adjacent ones share a point."""
        if not (graph := as_graph(graph, None)).n:
            return {}
        first, last = _spans(graph)
        return dict(zip(graph.labels, zip(first.tolist(), last.tolist(), strict=True), strict=True))


def interval_events(graph: Graph) -> Int64Array | None:
    """Return the events of a graph's intervals, or None if it is not an interval graph."""
    spans = None if (chordal := recognise(graph)).flaw else clique_spans(chordal)
    return events_of(*spans, True) if spans else None


def _spans(graph: Graph) -> tuple[Int64Array, Int64Array]:
    (chordal := recognise(graph)).perfect_order("an interval graph")
    if not (spans := clique_spans(chordal)):
        raise InputError(
            "The graph is not an interval graph: it is chordal, but has an asteroidal triple. "
            'Use method="chordal".'
        )
    return spans
