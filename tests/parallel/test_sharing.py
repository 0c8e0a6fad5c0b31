"""Public objects, called from four threads at once.

Models, duals and pricers have their own tests.
"""

from concurrent.futures import ThreadPoolExecutor

import pytest

import lagrange_mwis as lm
from tests.judges import by_networkx

GRAPH = lm.generators.gnp(70, 0.3, max_weight=50)
OPTIMUM = by_networkx(GRAPH)


def on_threads(call, arguments=range(8)):
    with ThreadPoolExecutor(4) as threads:
        return list(threads.map(call, arguments))


@pytest.mark.parametrize(
    "method",
    [lm.Auto(), lm.CliqueCover(), lm.Lagrangian(), lm.BranchAndCut(), lm.Regions()],
    ids=str,
)
def test_a_method_and_a_new_graph(method):
    graph = lm.Graph.from_edges(GRAPH.edges(), GRAPH.weights)
    assert set(on_threads(lambda _: lm.solve(graph, method=method).weight)) == {OPTIMUM}


@pytest.mark.parametrize("method", [lm.Auto(), lm.CliqueCover(), lm.BranchAndCut()], ids=str)
def test_a_paused_search_and_its_run(method):
    search, run = method.start(GRAPH), lm.Run(GRAPH)
    on_threads(lambda k: search.advance(run, level=OPTIMUM + 70 - 10 * k))
    assert run.best_weight == run.bound == OPTIMUM


def test_a_constraint():
    budget = lm.Constraint({v: v % 7 + 1 for v in range(GRAPH.n)}, upper=20)
    weights = on_threads(lambda _: lm.solve(GRAPH, constraints=budget).weight)
    assert set(weights) == {lm.solve(GRAPH, constraints=budget, method="branch-and-cut").weight}


def test_a_presolved_graph():
    reduced = lm.presolve(graph := lm.generators.gnp(100, 0.05, max_weight=50))
    best = lm.solve(reduced.kernel)
    weights = on_threads(lambda _: graph.weights[list(reduced.lift(best))].sum())
    assert set(weights) == {lm.solve(graph).weight}


@pytest.mark.parametrize(
    "graph",
    [GRAPH, lm.generators.bipartite(30, 30, 0.1, max_weight=9), lm.Intervals([(0, 2), (1, 3)] * 4)],
    ids=["general", "bipartite", "intervals"],
)
def test_tolerances(graph):
    shared, alone = lm.tolerances(graph), lm.tolerances(graph)
    found = on_threads(lambda v: (shared.weight_range(v), shared.alternative(v)))
    assert found == [(alone.weight_range(v), alone.alternative(v)) for v in range(8)]
