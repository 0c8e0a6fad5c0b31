"""Arrays that could be masks, coefficients or labels."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagrange_mwis as lm

PATH, LAST = nx.path_graph(5), [False, False, False, False, True]
MASKS = [
    np.array(LAST),
    LAST,
    list(np.array(LAST)),
    dict(enumerate(LAST)),
    pd.Series(LAST)[::-1],
]


@pytest.mark.parametrize("mask", MASKS)
def test_a_mask_is_a_mask(mask):
    weights = [1, 1, 1, 1, 9]
    assert 4 not in lm.solve(PATH, weights, exclude=mask).vertices
    assert lm.solve(PATH, [1, 1, 1, 9, 1], include=mask).weight == 3
    assert list(lm.Graph.from_edges(PATH.edges).subgraph(mask).labels) == [4]
    assert lm.solve(PATH, weights, constraints=lm.Constraint(mask, upper=0)).weight == 2
    for repair in (False, True):
        assert lm.solve(PATH, weights, initial=mask, repair=repair, time_limit=0).weight >= 9


def test_a_mask_follows_the_order_of_the_labels():
    graph = nx.path_graph([4, 3, 2, 1, 0])
    assert 0 not in lm.solve(graph, [1, 1, 1, 1, 9], exclude=np.array(LAST)).vertices
    assert lm.solve(nx.path_graph([True, False]), exclude=[True]).vertices == {False}


@pytest.mark.parametrize("mask", MASKS[:2])
def test_a_method_and_a_master_take_masks(mask):
    class Last(lm.Method):
        exact = False

        def run(self, graph, run):
            run.offer(mask)

    assert lm.solve(PATH, method=Last()).vertices == {4}
    (master := lm.Master(PATH)).add(mask)
    assert list(master.columns) == [{4}]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (np.array(LAST[1:]), "mask of 4 booleans, for 5"),
        (np.array(LAST, int), "a 0 or a 1 for each vertex"),
        ([0.0, 0.0, 0.0, 0.0, 1.0], "a 0 or a 1 for each vertex"),
        (pd.DataFrame(LAST), "is a frame"),
        ({True}, "True or False"),
        ([2, True], "True or False"),
    ],
)
def test_what_is_neither_labels_nor_a_mask_is_refused(given, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.solve(PATH, exclude=given)


@pytest.mark.parametrize(
    "kind", [np.array, list, tuple, pd.Index, lambda a: dict(enumerate(a)).values()]
)
def test_numbers_that_could_be_coefficients_are_not_silently_labels(kind):
    model = lm.formulations.edge(nx.empty_graph(4))
    with pytest.warns(UserWarning, match="read as vertices"):
        model.add_constraint(kind([3, 2, 1, 0]), upper=4)
    with pytest.raises(lm.InputError, match="a number for each vertex"):
        model.add_constraint(kind([3, 2, 1, 1]), upper=4)
    model.add_constraint(list(range(4)), upper=4)
    model.add_constraint(dict(enumerate([3, 2, 1, 0])), upper=4)
    assert model.solve().weight == 3


def test_a_series_that_could_hold_vertices_is_not_silently_coefficients():
    with pytest.warns(UserWarning, match="coefficients by its index"):
        lm.solve(nx.empty_graph(6), constraints=lm.Constraint(pd.Series([4, 5]), upper=1))
