"""Set packing problems, from Python and from files."""

import io
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import lagrange_mwis as lm
from lagrange_mwis.graphs.packing import Cliques
from tests.judges import by_networkx

LP = """Maximize
 obj: 3 a + 2.5 b + 4 c + d
Subject To
 first: a + b <= 1
 second: -2 b - 2 c >= -3
 loose: a + d <= 2
Binary
 a b c d
End
"""
OR_LIBRARY = " 3 5\n 4 5 6 7\n 8\n 2\n 1 2\n 3\n 2 3\n 4\n 1\n 5\n"


def read(text, **options):
    return lm.read(io.StringIO(text), **options)


@pytest.mark.parametrize("seed", range(10))
def test_sets_conflict_if_they_share_an_item(seed):
    holds = np.random.default_rng(seed).random((12, 25)) < 0.15
    sets = [set(np.flatnonzero(column).tolist()) for column in holds.T]
    edges = [[u, v] for u, v in combinations(range(25), 2) if sets[u] & sets[v]]
    for given in (sets, dict(enumerate(sets)), holds, sparse.csc_array(holds), pd.DataFrame(holds)):
        graph = lm.Graph.from_sets(given, np.arange(25) % 7)
        assert graph.edges().tolist() == edges
    rows = lm.formulations.clique(graph).matrix.toarray()
    assert len(rows) <= 12
    assert lm.solve(graph, method="milp").weight == lm.solve(graph).weight == by_networkx(graph)
    assert lm.solve(graph, problem="clique").weight == by_networkx(graph.complement())


def test_a_known_clique_that_is_none_does_no_harm():
    graph = lm.generators.gnp(30, 0.3, max_weight=9)
    false = Cliques(np.array([0, 0, 1, 12, 30]), np.arange(30, dtype=np.int32))
    hinted = lm.Graph(graph.indptr, graph.indices, graph.exact_weights, graph.labels, false)
    assert lm.solve(hinted, method="milp").weight == by_networkx(graph)


@pytest.mark.parametrize(
    ("sets", "cause"),
    [
        ({"bid": "pear"}, "Set 'bid' must be a collection"),
        (np.array([[1, 2]]), "has 2 in row 0, column 1"),
        ([[1, 0, 1], [0, 1, 1]], "look like a matrix"),
        ([[["fig"]]], "must be hashable"),
        (7, "a mapping, a list or a matrix"),
    ],
)
def test_bad_sets_are_named(sets, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.Graph.from_sets(sets)


@pytest.mark.parametrize("name", ["m.lp", "m.mps", "m.lp.gz"])
@pytest.mark.parametrize("build", [lm.formulations.edge, lm.formulations.clique])
@pytest.mark.parametrize("scale", [1, 0.125, 2**40])
def test_our_own_models_come_back(tmp_path, name, build, scale):
    graph = lm.generators.gnp(25, 0.1, max_weight=50)
    graph = graph.with_weights((graph.weights - 5) * scale)
    build(graph).write(tmp_path / name)
    again = lm.read(tmp_path / name)
    assert nx.utils.graphs_equal(again.to_networkx(), graph.to_networkx())


def test_an_lp_file_is_read():
    graph = read(LP)
    assert (graph.labels, graph.weights.tolist()) == (tuple("abcd"), [3, 2.5, 4, 1])
    assert graph.edges().tolist() == [[0, 1], [1, 2]]
    negated = LP.replace("Maximize", "min").replace(
        "3 a + 2.5 b + 4 c + d", "-3 a - 2.5 b - 4 c - d"
    )
    assert lm.solve(read(negated)).weight == 8


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("a + b <= 1", "a + b = 1", "row 'first'"),
        ("a + b <= 1", "a + b + c <= 2", "row 'first'"),
        ("a + b <= 1", "a - b <= 0", "row 'first'"),
        ("a + b <= 1", "2 a + b <= 1", "row 'first'"),
        ("a + d <= 2", "a + d >= 1", "row 'loose'"),
        (" a b c d\n", " a b c\n", "variable 'd' is not binary"),
        ("Maximize", "Minimize", "it minimises"),
        ("+ d\n", "+ d + 5\n", "a constant"),
        ("End\n", "", "cut short"),
        ("a + b <= 1", "a + b <=", "HiGHS cannot read"),
    ],
)
def test_any_other_model_is_refused(old, new, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(LP.replace(old, new))


def test_the_layout_of_the_or_library_is_read():
    graph = read(OR_LIBRARY)
    assert (list(graph.labels), graph.weights.tolist()) == ([1, 2, 3, 4, 5], [4, 5, 6, 7, 8])
    assert graph.edges().tolist() == [[0, 1], [1, 2], [1, 3], [2, 3]]


@pytest.mark.parametrize("per_line", [30, 12])
def test_a_file_long_enough_to_look_like_metis_is_detected(per_line):
    generator = np.random.default_rng(0)
    weights = generator.integers(1, 20, 30).tolist()
    items = [generator.choice(30, 2 + i % 4, replace=False) + 1 for i in range(250)]
    rows = [[250, 30], *(weights[v : v + per_line] for v in range(0, 30, per_line))]
    rows += [row for sets in items for row in ([len(sets)], sets)]
    graph = read("\n".join(" ".join(map(str, row)) for row in rows))
    conflicts = {pair for sets in items for pair in combinations(sorted(sets - 1), 2)}
    assert graph.weights.tolist() == weights
    assert set(map(tuple, graph.edges().tolist())) == conflicts


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (OR_LIBRARY[:-3], "cut short"),
        (OR_LIBRARY + "1\n2\n", "line 11: there is more"),
        (OR_LIBRARY.replace("2 3\n", "2 9\n"), "line 7: vertex 9"),
    ],
)
def test_a_broken_set_packing_file_is_refused(text, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(text)


def test_the_commands_take_a_model(command):
    lm.formulations.edge(lm.read("path.clq")).write("path.mps")
    assert "mps" in command("info path.mps")[1]
    status, printed, _ = command("bounds path.mps --formulation edge,theta --time-limit 600 --json")
    assert (status, printed.count('"bound": 4.0')) == (0, 2)
