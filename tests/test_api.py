import json
import subprocess
import sys
from dataclasses import dataclass

import joblib
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import lagrange_mwis as lm
from tests.cases import UNAIDED
from tests.judges import by_networkx

PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


def priced_path():
    graph = nx.path_graph([("a", 1), frozenset("b"), 3.5])
    nx.set_node_attributes(graph, dict(zip(graph, [1, 5, 1], strict=True)), "weight")
    nx.set_node_attributes(graph, dict(zip(graph, [0.1, 0.25, 0.2], strict=True)), "cost")
    return graph


@pytest.mark.parametrize(
    ("options", "vertices", "weight"),
    [
        ({}, {frozenset("b")}, 5),
        ({"weights": "cost"}, {("a", 1), 3.5}, 0.3),
        ({"weights": None}, {("a", 1), 3.5}, 2),
        ({"weights": [1, 3, 1]}, {frozenset("b")}, 3),
        ({"weights": {3.5: 9, ("a", 1): 0, frozenset("b"): 2}}, {3.5}, 9),
    ],
)
def test_networkx_labels_and_weights(options, vertices, weight):
    result = lm.solve(priced_path(), **options)
    assert (result.vertices, result.weight, type(result.weight)) == (vertices, weight, type(weight))


@pytest.mark.parametrize("convert", [np.array, np.triu, np.tril, sp.csr_array, sp.coo_matrix])
@pytest.mark.parametrize("dtype", [bool, int, float])
def test_adjacency_matrices(convert, dtype):
    assert lm.solve(convert(PATH.astype(dtype))).vertices == {0, 2}


def test_parallel_edges_count_once():
    assert lm.solve(nx.MultiGraph([(0, 1), (0, 1), (1, 2)])).vertices == {0, 2}


def test_an_attribute_that_some_vertices_lack_is_refused():
    graph = priced_path()
    del graph.nodes[3.5]["weight"]
    with pytest.raises(lm.InputError, match=r"Vertex 3\.5 has no weight"):
        lm.solve(graph)


def test_stored_zeros_are_not_edges():
    assert lm.solve(sp.coo_array(([0, 0], ([0, 1], [1, 0])), shape=(2, 2))).weight == 2


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        ("g.clq", {}, "Use read for a file"),
        (nx.DiGraph([(0, 1)]), {}, "directed"),
        (np.zeros((3, 2)), {}, "must be square"),
        (np.array([[0, 1, 1], [1, 0, 0], [0, 0, 0]]), {}, r"\(0, 2\) and \(2, 0\)"),
        (PATH * np.nan, {}, "NaN"),
        (PATH, {"weights": [1, 2]}, "Expected 3 weights"),
        (PATH, {"weights": [1, float("nan"), 2]}, "vertex 1 .* not a finite"),
        (PATH, {"weights": np.array([1, 2, np.inf])}, "vertex 2 .* not a finite"),
        (PATH, {"weights": [1, "2", 3]}, "vertex 1 .* not a number"),
        (PATH, {"weights": 7}, "mapping or a sequence"),
        (PATH, {"weights": {0: 1, 1: 1}}, "Vertex 2 has no weight"),
        (PATH, {"weights": "cost"}, "only the graphs of NetworkX"),
        (priced_path(), {"weights": "cots"}, "Did you mean 'cost'"),
        (PATH, {"problem": "clicque"}, "Did you mean 'clique'"),
        (PATH, {"method": "lagrange"}, "Did you mean 'lagrangian'"),
        (PATH, {"method": lm.CliqueCover}, "a name or an object"),
        (PATH, {"time_limit": -1}, "time_limit"),
        (PATH, {"time_limit": float("nan")}, "time_limit"),
        (PATH, {"gap": 5}, "gap must be a number from 0 to 1"),
        (PATH, {"timelimit": 1}, "Did you mean 'time_limit'"),
        (PATH, {"n_jobs": 0}, "n_jobs"),
        (PATH, {"seed": 0.5}, "seed"),
        (PATH, {"callback": 3}, "callback"),
        (PATH, {"include": [9]}, "include names 9"),
        (PATH, {"include": 1}, "collection of vertices"),
        (PATH, {"include": [0, 1]}, "0 and 1 are adjacent"),
        (PATH, {"include": [0], "exclude": [0]}, "included and excluded"),
        (PATH, {"initial": [0, 2], "problem": "clique"}, "0 and 2 are not adjacent"),
        (PATH, {"initial": [0], "problem": "vertex-cover"}, "between 1 and 2 is left uncovered"),
        (nx.empty_graph(25_000), {"problem": "clique", "method": "milp"}, "complement"),
    ],
)
def test_bad_input_names_its_cause(graph, options, cause):
    with pytest.raises(lm.InputError, match=cause):
        lm.solve(graph, **options)


@pytest.mark.parametrize(
    "make",
    [
        lambda: lm.CliqueCover(rule="best"),
        lambda: lm.CliqueCover(local_search="no"),
        lambda: lm.Lagrangian(subsolver="local-search"),
        lambda: lm.Lagrangian(step=-1),
        lambda: lm.Lagrangian(stp=1),
        lambda: lm.Auto(step=1),
        lambda: lm.LocalSearch(effort=0),
        lambda: lm.solve(PATH, method=lm.LocalSearch(effort=float("inf"))),
    ],
)
def test_bad_method_options_are_refused(make):
    with pytest.raises(lm.InputError):
        make()


@pytest.mark.parametrize("problem", ["independent-set", "vertex-cover"])
def test_an_initial_solution_is_the_first_incumbent(problem):
    graph = lm.generators.gnp(80, 0.2, max_weight=50)
    best = lm.solve(graph, problem=problem)
    warm = lm.solve(graph, problem=problem, method=UNAIDED, initial=best.vertices, time_limit=0)
    assert warm.trace[0].weight == warm.weight == best.weight


def test_the_callback_sees_the_trace():
    seen = []
    result = lm.solve(lm.generators.gnp(60, 0.2, max_weight=9), callback=seen.append)
    assert [event for event in seen if event in result.trace] == list(result.trace)
    assert (seen[-1].weight, seen[-1].bound) == (result.weight, result.bound)


def test_progress_goes_to_standard_error(capsys):
    lm.solve(nx.petersen_graph(), progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "weight 4  bound 4" in err


def test_progress_in_a_notebook_needs_no_widgets(capsys, monkeypatch):
    monkeypatch.setattr("rich.console._is_jupyter", lambda: True)
    lm.solve(nx.petersen_graph(), progress=True)
    assert capsys.readouterr().err.startswith("\r0 s  weight ")


def test_a_result_converts_to_json():
    result = lm.solve(priced_path(), weights="cost", method="lagrangian")
    stored = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert stored["format_version"] == 1
    assert stored["vertices"] == [3.5, ["a", 1]]
    for name in ("weight", "bound", "status", "gap", "tolerance", "seconds", "nodes", "method"):
        assert stored[name] == getattr(result, name)


@dataclass(frozen=True)
class Offers(lm.Method):
    vertices: tuple[int, ...]

    def run(self, graph, run):
        run.offer(self.vertices)


def test_a_method_of_ones_own():
    result = lm.solve(PATH, method=Offers((1,)))
    assert (result.method, result.status, result.weight, result.bound) == (
        "Offers",
        "feasible",
        1,
        3,
    )


@pytest.mark.parametrize(("vertices", "cause"), [((0, 1), "adjacent"), ((0, 0), "repeats")])
def test_a_wrong_answer_is_never_returned(vertices, cause):
    with pytest.raises(RuntimeError, match=cause):
        lm.solve(PATH, method=Offers(vertices))


def test_a_prepared_method_takes_many_weights():
    graph = lm.generators.gnp(30, 0.3)
    solver = lm.CliqueCover().prepare(graph)
    for weights in np.random.default_rng(0).integers(1, 50, (5, 30)):
        run = lm.Run(graph.with_weights(weights))
        solver(weights, run)
        assert run.best_weight == run.bound == by_networkx(graph.with_weights(weights))


def test_a_prepared_method_refuses_weights_that_it_cannot_search():
    graph = lm.Graph.from_edges([(0, 1)], weights=[-1, 1])
    with pytest.raises(lm.InputError, match="integer weights of at least 0"):
        lm.CliqueCover().prepare(graph)(graph.weights, lm.Run(graph))


def test_rounding_never_makes_the_initial_solution_worse():
    assert lm.solve(PATH, [10**30, 2 * 10**30 + 1, 10**30], initial=[1]).vertices == {1}


@pytest.mark.parametrize("backend", ["threading", "loky", "sequential"])
def test_any_joblib_backend_gives_the_optimum(backend):
    graph = lm.generators.gnp(50, 0.2, max_weight=9)
    with joblib.parallel_config(backend=backend):
        assert lm.solve(graph, method="lagrangian", n_jobs=2).weight == by_networkx(graph)


def test_importing_loads_no_solver():
    script = "import sys, lagrange_mwis.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numba", "scipy", "networkx", "joblib"} & set(loaded)


def test_every_public_name_exists():
    assert all(hasattr(lm, name) for name in lm.__all__)
