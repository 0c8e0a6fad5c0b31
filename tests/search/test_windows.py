import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.heuristics.greedy import greedy_set
from lagrange_mwis.runs.steps import finish
from lagrange_mwis.search import local_search
from lagrange_mwis.search.windows import Windows
from tests.judges import by_milp


@pytest.mark.parametrize("max_weight", [1, 100, 2**50])
def test_windows_alone_lift_a_greedy_set_to_the_optimum(max_weight):
    graph = lm.generators.geometric(300, 0.08, max_weight=max_weight)
    windows = Windows(graph, run := lm.Run(graph))
    run.offer(greedy_set(graph))
    for _ in range(20):
        windows.take([finish(task()) for task in windows.tasks(4)])
        assert not windows.chosen[graph.edges()].all(axis=1).any()
        assert graph.weights[windows.chosen].sum() == run.best_weight
    assert run.best_weight == lm.solve(graph).weight


def test_a_local_search_solves_windows_on_a_map(monkeypatch):
    graph, take, taken = lm.generators.geometric(1000, 0.06, max_weight=100), Windows.take, []
    monkeypatch.setattr(local_search, "_HEAD_START", 1)
    monkeypatch.setattr(Windows, "take", lambda *terms: taken.append(take(*terms)))
    result = lm.solve(graph, method=lm.LocalSearch(effort=4))
    assert taken
    assert np.all(np.diff([0.99 * (optimum := by_milp(graph)), result.weight, optimum]) >= 0)
    assert optimum <= result.bound
