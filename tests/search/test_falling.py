import numpy as np
import pytest
import structured

import lagrange_mwis as lm
from lagrange_mwis.search import side_search
from lagrange_mwis.search.tuned import tree
from tests.cases import UNAIDED
from tests.judges import by_networkx


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(tree, "SLICE", 2000)
    for stage in ("PARTITION", "FALLING"):
        monkeypatch.setattr(side_search, f"_{stage}_START", 0)
        monkeypatch.setattr(side_search, f"_{stage}_SHARE", 100)


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("seed", range(30))
def test_the_side_search_keeps_every_bound_valid(seed):
    graph = (
        structured.constraints(60, np.random.default_rng(seed))
        if seed % 2
        else lm.generators.gnp(60, 0.3, max_weight=1 + 10 * seed, seed=seed)
    )
    result, optimum = lm.solve(graph, method=UNAIDED), by_networkx(graph)
    assert (result.weight, result.status) == (optimum, "optimal")
    assert all(event.bound >= optimum for event in result.trace)


@pytest.mark.parametrize("method", ["clique-cover", "auto"])
def test_the_bound_of_a_hopeless_search_falls(method):
    graph, bounds = lm.generators.gnp(400, 0.1, max_weight=200), []

    def has_fallen(event):
        bounds.extend([event.bound] * (event.nodes > 0))
        return bool(bounds) and bounds[-1] < 0.9 * bounds[0]

    assert (
        lm.solve(graph, method=method, callback=has_fallen, time_limit=100).status == "interrupted"
    )
