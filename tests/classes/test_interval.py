import datetime
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from tests.cases import conflict_graph, interval_lists
from tests.judges import brute_force, by_milp, total

touching_rules = pytest.mark.parametrize("touching", ["conflict", "compatible"])


def assert_represents(spans, graph):
    for (u, (a, b)), (v, (c, d)) in combinations(spans.items(), 2):
        assert graph.has_edge(u, v) == (a <= d and c <= b)


def random_chordal(seed):
    graph = nx.gnp_random_graph(8 + seed % 9, 0.1 + seed % 4 / 20, seed=seed)
    return nx.complete_to_chordal_graph(graph)[0]


def test_recognition_matches_lekkerkerker_and_boland():
    for graph in [*nx.graph_atlas_g(), *map(random_chordal, range(600))]:
        is_chordal = nx.is_chordal(graph)
        assert lm.Interval.accepts(graph) == (is_chordal and nx.is_at_free(graph))
        if lm.Interval.accepts(graph):
            assert_represents(lm.Interval.representation(graph), graph)
        else:
            reason = "asteroidal triple" if is_chordal else "chordless cycle"
            with pytest.raises(lm.InputError, match=f"not an interval graph: .*{reason}"):
                lm.solve(graph, method="interval")


@pytest.mark.parametrize("seed", range(40))
def test_shuffled_interval_graphs_are_recognised_and_solved(seed):
    draw = np.random.default_rng(seed)
    starts = draw.integers(0, 150, 90)
    pairs = np.column_stack((starts, starts + draw.pareto(1 + seed % 2, 90) * (1 + seed % 5) // 1))
    graph = lm.Intervals(pairs, draw.integers(1, 50, 90)).to_graph()
    assert_represents(lm.Interval.representation(graph), graph.to_networkx())
    assert lm.solve(graph, method="interval").weight == by_milp(graph)


@touching_rules
@given(family=interval_lists())
def test_a_list_matches_brute_force(touching, family):
    graph, intervals = conflict_graph(*family, touching), lm.Intervals(*family, touching=touching)
    result = intervals.solve()
    assert (total(graph, result.vertices), result.status) == (brute_force(graph), "optimal")
    assert not graph.subgraph(result.vertices).edges
    assert intervals.to_graph().edges().tolist() == sorted(map(sorted, graph.edges))
    assert total(graph, lm.solve(graph, method="interval").vertices) == brute_force(graph)


def test_the_nested_intervals_that_the_published_recurrence_gets_wrong():
    assert lm.Intervals([(0, 9), (1, 2), (3, 4)]).solve().vertices == {1, 2}


@given(convert=st.sampled_from([datetime.date.fromordinal, lambda day: np.datetime64(day, "D")]))
def test_dates_and_labels(convert):
    stays = {"ann": (1, 4), "bo": (4, 6), "cy": (3, 5)}
    dated = {name: tuple(map(convert, days)) for name, days in stays.items()}
    found = lm.Intervals(dated, {"ann": 1.5, "bo": 1, "cy": 2}, touching="compatible").solve()
    assert (found.vertices, found.weight) == ({"ann", "bo"}, 2.5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"a": (2, 1)},), "Interval 'a' cannot run from 2 to 1"),
        (([(0, 1), (0, float("nan"))],), "Interval 1 cannot run"),
        (([(0, 1, 2)],), "pairs"),
        (([(0, 1), (2,)],), "pairs"),
        (([("9:00", "10:00")],), "numbers or dates"),
        (([(0, None)],), "cannot be sorted"),
        (([(0, 1)], [1, 2]), "Expected 1 weights"),
        (([(0, 1)], None, "open"), "Unknown rule for touching"),
    ],
)
def test_bad_lists_are_refused(arguments, message):
    with pytest.raises(lm.InputError, match=message):
        lm.Intervals(*arguments)


def test_one_float_does_not_round_large_integer_ends():
    t = 1_700_000_000_000_000_000
    assert (
        lm.Intervals([(t, t + 10), (t + 20, t + 30), (t + 5000, float("inf"))]).solve().weight == 3
    )
