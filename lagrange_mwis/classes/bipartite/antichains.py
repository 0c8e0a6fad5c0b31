"""A heaviest antichain, as a bipartite problem.

Each element has a lower and an upper copy, and u's lower copy is adjacent to v's upper copy if u is
below v. A heaviest independent set there holds a copy of every element, and the elements with both
form a heaviest antichain.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lagrange_mwis.driver.solving import run_method
from lagrange_mwis.errors import InputError, spelled_cycle
from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike, labelled_graph
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.graphs.weights import Weights
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.result import Result
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.subruns import subrun


def heaviest_antichain(order: Any, weights: str | WeightsLike, method: Method) -> Result:
    """Solve the graph of the comparable pairs, with a method for bipartite graphs."""
    import networkx as nx

    started = clock.now()
    if not isinstance(order, nx.DiGraph):
        raise InputError(f"A partial order must be a NetworkX DiGraph, not {type(order).__name__}.")
    arcs: nx.DiGraph[Any] = nx.DiGraph(order)
    arcs.remove_edges_from(list(nx.selfloop_edges(arcs)))
    if not nx.is_directed_acyclic_graph(arcs):
        cycle = [tail for tail, _ in nx.find_cycle(arcs)]
        raise InputError(
            f"This is no partial order: {spelled_cycle(cycle, range(len(cycle)))} is a cycle."
        )
    elements: nx.Graph[Any] = nx.Graph()
    elements.add_nodes_from(order.nodes(data=True))
    given = as_graph(elements, weights)
    number = {label: v for v, label in enumerate(given.labels)}
    rising = list(nx.topological_sort(arcs))
    weighed = given.exact_weights[np.array([number[label] for label in rising], np.int64)]
    problem = Problem(replace(_comparable(arcs, rising), exact_weights=weighed), "independent-set")
    return run_method(problem, _ByCopies(method), started)


def _comparable(arcs: Any, rising: list[Any]) -> Graph:
    """Join each element to all above it. Those have higher numbers."""
    number, pairs, count = {label: v for v, label in enumerate(rising)}, [], 0
    above = [np.empty(0, np.int64)] * len(rising)
    for v in reversed(range(len(rising))):
        reached = np.empty(0, np.int64)
        for u in sorted(number[label] for label in arcs[rising[v]]):
            if u not in reached:
                reached = np.union1d(reached, np.append(u, above[u]))
        above[v], count = reached, count + len(reached)
        require_graph_size(0, count, "The graph of the comparable pairs")
        pairs.append(np.column_stack((np.full(len(reached), v), reached)))
    return labelled_graph(np.concatenate([np.empty((0, 2), np.int64), *pairs]), tuple(rising))


@dataclass(frozen=True)
class _ByCopies(Method):
    bipartite: Method

    @property
    def name(self) -> str:
        return self.bipartite.name

    def run(self, graph: Graph, run: Run) -> None:
        n, total = graph.n, int(graph.weights.sum())
        copies = labelled_graph(graph.edges() + np.array([0, n]), range(2 * n))
        copies = replace(copies, exact_weights=Weights(np.tile(graph.weights, 2)))

        def both(chosen: Any) -> Any:
            return np.flatnonzero(np.bincount(chosen % n, minlength=n) == 2)

        run.offer([int(graph.weights.argmax())])
        self.bipartite.run(copies, subrun(run, copies, both, -total))
