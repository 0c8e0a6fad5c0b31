import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.decomposition.dantzig_wolfe.metis import metis_parts
from tests.judges import by_networkx


@pytest.fixture(autouse=True)
def no_pymetis(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)


def test_branch_and_price_stays_exact_and_says_so():
    graph = lm.generators.gnp(40, 0.2, max_weight=20)
    with pytest.warns(UserWarning, match="spectral bisection instead of METIS"):
        result = lm.solve(graph, method=lm.BranchAndPrice(parts=3))
    assert (result.weight, result.stats["parts"]) == (by_networkx(graph), 3)


@given(st.integers(1, 9), st.integers(0, 30), st.floats(0, 1))
def test_the_parts_have_equal_sizes(count, extra, density):
    sizes = np.bincount(metis_parts(lm.generators.gnp(count + extra, density), count, 0))
    assert len(sizes) == count
    assert np.ptp(sizes) <= 1


def test_planted_parts_are_found():
    planted = nx.planted_partition_graph(4, 30, 0.4, 0.01, seed=0)
    order = np.random.default_rng(0).permutation(120).tolist()
    model = lm.formulations.dantzig_wolfe(lm.Graph.from_edges(planted.edges, labels=order), parts=4)
    assert sorted(map(sorted, model.parts)) == sorted(map(sorted, planted.graph["partition"]))
