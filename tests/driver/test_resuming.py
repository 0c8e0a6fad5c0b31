"""State files, and searches in stages."""

import json
import math
import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.auto import plan
from lagrange_mwis.driver.state_file import read_state
from lagrange_mwis.runs.method import as_method
from lagrange_mwis.runs.records import OpenNodes, Record, packed, unpacked
from lagrange_mwis.runs.stages import keep_record
from lagrange_mwis.search.tuned import tree
from tests.cases import UNAIDED, hard_graph, side_by_side
from tests.judges import by_milp, by_networkx

METHODS = ["auto", "clique-cover", "lagrangian", "branch-and-cut", "branch-and-price"]
VARIANTS = [UNAIDED, lm.CliqueCover("ab"), lm.Lagrangian(UNAIDED), lm.Lagrangian("branch-and-cut")]


@cache
def case(seed=0):
    graph = lm.generators.gnp(70, 0.3, max_weight=50, seed=seed)
    return graph, by_networkx(graph)


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    monkeypatch.setattr(tree, "SLICE", 10_000)


def in_pieces(graph, path, nodes, monkeypatch, options=lambda k: {}):
    """Stop each run after so many nodes, until one is done."""
    report, results = lm.Run.report, []

    def counting(run, *arguments, **details):
        report(run, *arguments, **details)
        if run.nodes >= nodes:
            run.interrupt.set()

    with monkeypatch.context() as patch:
        patch.setattr(lm.Run, "report", counting)
        while not results or results[-1].status == "interrupted":
            results.append(lm.solve(graph, state=path, **options(len(results))))
            assert len(results) < 200
    return results


@pytest.mark.parametrize("method", METHODS[1:] + VARIANTS, ids=str)
@pytest.mark.parametrize("seed", range(2))
def test_a_run_in_pieces_finds_the_optimum(method, seed, tmp_path, monkeypatch):
    graph, optimum = case(seed)
    whole = lm.solve(graph, method=method).nodes
    options = {"method": method}
    results = in_pieces(graph, tmp_path / "s", whole // 4 + 2, monkeypatch, lambda k: options)
    assert (results[-1].weight, results[-1].status) == (optimum, "optimal")
    assert all(result.weight <= optimum <= result.bound for result in results)
    assert [result.bound for result in results] == sorted(
        (result.bound for result in results), reverse=True
    )
    assert results[-1].stats["state"]["nodes"] == sum(result.nodes for result in results)
    assert len(results) > 1 or whole < 40
    assert lm.solve(graph, state=tmp_path / "s").nodes == 0


@pytest.mark.parametrize("method", [UNAIDED, lm.Lagrangian(UNAIDED), lm.CliqueCover("ab")], ids=str)
def test_no_search_is_repeated(method, tmp_path, monkeypatch):
    graph = lm.generators.gnp(160, 0.2, max_weight=50)
    whole, options = lm.solve(graph, method=method), {"method": method}
    results = in_pieces(graph, tmp_path / "s", whole.nodes // 8, monkeypatch, lambda k: options)
    assert len(results) > 2
    assert results[-1].weight == whole.weight
    assert sum(result.nodes for result in results) < 1.3 * whole.nodes


def test_auto_keeps_its_components(tmp_path, monkeypatch):
    graphs = [lm.generators.gnp(90, 0.3, max_weight=50, seed=seed) for seed in (0, 1, 1, 2)]
    results = in_pieces(side_by_side(graphs), tmp_path / "s", 10, monkeypatch)
    assert len(results) > 2
    assert results[-1].weight == sum(map(by_networkx, graphs))


def test_another_presolve_still_gives_the_optimum(tmp_path, monkeypatch):
    core = lm.generators.gnp(90, 0.3, max_weight=50).edges().tolist()
    graph = lm.Graph.from_edges(core + [(v, 90 + v) for v in range(12)], np.arange(102) % 7 + 1)
    rules = [plan.GENTLE_RULES, frozenset()]

    def options(k):
        monkeypatch.setattr(plan, "GENTLE_RULES", rules[k % 2])
        monkeypatch.setattr(plan, "RULES", rules[k % 2])
        return {}

    assert in_pieces(graph, tmp_path / "s", 40, monkeypatch, options)[-1].weight == by_milp(graph)


@pytest.mark.parametrize("method", ["auto", UNAIDED, lm.Lagrangian(UNAIDED)], ids=str)
def test_jobs_and_back_ends_may_change(method, tmp_path, monkeypatch):
    graph = lm.generators.gnp(150, 0.2, max_weight=50)
    with monkeypatch.context() as patch:
        patch.setattr(lm.Run, "stopped", property(lambda run: run.proved or run.nodes > 100))
        assert lm.solve(graph, method=method, state=tmp_path / "s").status != "optimal"
    with joblib.parallel_config("loky" if method == UNAIDED else "threading"):
        found = lm.solve(graph, method=method, state=tmp_path / "s", n_jobs=2)
    assert (found.weight, found.status) == (lm.solve(graph).weight, "optimal")


@pytest.mark.parametrize("method", [UNAIDED, lm.Lagrangian(UNAIDED), "branch-and-cut"], ids=str)
def test_what_a_gap_has_pruned_is_searched_again(method, tmp_path):
    for seed in range(3):
        graph, optimum = case(seed)
        lm.solve(graph, method=method, gap=0.3, state=(path := tmp_path / str(seed)))
        found = lm.solve(graph, method=method, state=path)
        assert (found.weight, found.status) == (optimum, "optimal")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", ["clique", "vertex-cover"])
def test_other_problems_and_constraints_resume(method, problem, tmp_path, monkeypatch):
    graph = lm.generators.gnp(45, 0.75 if problem == "clique" else 0.25, max_weight=50)
    limit = lm.Constraint(range(20), **({"upper": 2} if problem == "clique" else {"lower": 18}))
    options = {"problem": problem, "constraints": limit, "exclude": [44]}
    expected = lm.solve(graph, method="milp", **options).weight
    options["method"] = method
    assert (
        in_pieces(graph, tmp_path / "s", 15, monkeypatch, lambda k: options)[-1].weight == expected
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"graph": nx.path_graph(5)}, "another graph"),
        ({"weights": [1, 1, 1, 1, 2]}, "other weights"),
        ({"problem": "clique"}, "the problem independent-set"),
        ({"exclude": [0]}, "to include or exclude"),
        ({"constraints": lm.Constraint([0, 2], upper=1)}, "other constraints"),
    ],
)
def test_a_state_of_another_question_is_refused(change, cause, tmp_path):
    lm.solve(nx.cycle_graph(5), state=(path := tmp_path / "run.state"))
    before = path.read_bytes()
    with pytest.raises(lm.InputError, match=f"run.state: .*{cause}"):
        lm.solve(**{"graph": nx.cycle_graph(5), "state": path} | change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:-40], "damaged"),
        (lambda text: text.replace('"bound": 2', '"bound": 1'), "damaged"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "later release"),
        (lambda text: "p edge 1 0", "not a state file"),
        (lambda text: "", "not a state file"),
    ],
)
def test_a_damaged_state_is_refused(damage, cause, tmp_path):
    lm.solve(nx.cycle_graph(5), state=(path := tmp_path / "run.state"))
    path.write_text(damaged := damage(path.read_text()))
    with pytest.raises(lm.InputError, match=f"run.state: .*{cause}"):
        lm.solve(nx.cycle_graph(5), state=path)
    assert path.read_text() == damaged


def test_a_full_disk_leaves_the_old_state_and_the_answer(tmp_path, monkeypatch):
    graph, optimum = case()
    lm.solve(graph, time_limit=0, state=(path := tmp_path / "s"))
    before = path.read_bytes()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(UserWarning, match="state was not saved.*No space"):
        assert lm.solve(graph, state=path).weight == optimum
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_an_exception_saves_the_state(tmp_path):
    def fail(event):
        if event.weight:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        lm.solve(hard_graph(), callback=fail, state=tmp_path / "s")
    assert len(read_state(tmp_path / "s").solution)


def test_a_killed_command_has_saved_its_nodes(tmp_path):
    lm.write(graph := hard_graph(), file := tmp_path / "g.clq")
    line = [sys.executable, "-m", "lagrange_mwis", "solve", file, "--method", "clique-cover"]
    process = subprocess.Popen([*line, "--state", path := tmp_path / "s", "--state-every", "0.1"])
    try:
        while process.poll() is None and not (path.exists() and "floor" in path.read_text()):
            time.sleep(0.05)
    finally:
        process.send_signal(getattr(signal, "SIGKILL", signal.SIGTERM))
        process.wait()
    saved = read_state(path)
    found = lm.solve(graph, state=path, time_limit=0)
    assert found.weight >= graph.weights[saved.solution].sum() > 0
    assert found.stats["state"]["nodes"] > 0


def test_the_first_version_of_the_format_resumes(tmp_path):
    (path := tmp_path / "s").write_bytes(
        (Path(__file__).parents[1] / "stored/run.state").read_bytes()
    )
    assert json.loads(path.read_text())["format_version"] == 1
    graph = lm.read(Path(__file__).parents[2] / "examples/random.clq")
    found = lm.solve(graph, method=UNAIDED, state=path)
    assert (found.weight, found.stats["state"]["runs"]) == (by_networkx(graph), 2)


def test_nodes_can_change_their_order():
    random = np.random.default_rng(0)
    flags, old, new = (
        random.random((2, 3, 70)) < 0.5,
        random.permutation(70),
        random.permutation(70),
    )
    moved = OpenNodes(old, np.arange(3), *packed(flags)).in_order(new)
    assert set(new[unpacked(moved.candidates, 70)[1]]) == set(old[flags[1, 1]])


@pytest.mark.parametrize("method", METHODS)
def test_a_search_pauses_on_a_graph_that_it_cannot_finish(method):
    graph = lm.generators.gnp(300, 0.1, max_weight=100)
    search, run = as_method(method).start(graph), lm.Run(graph)
    for _ in range(3):
        search.advance(run, until=-math.inf)
    assert run.best_weight < search.bound
    assert not run.stopped


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("is_pickled", [False, True])
def test_a_search_in_stages_finds_the_optimum(method, is_pickled):
    graph, optimum = case()
    search = as_method(method).start(graph)
    while True:
        search.advance(run := lm.Run(graph), until=-math.inf)
        assert search.bound >= optimum
        if run.proved:
            break
        search = pickle.loads(pickle.dumps(search)) if is_pickled else search
    assert run.best_weight == optimum


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("calls", [3, 8, 20])
def test_a_search_goes_on_after_an_exception(method, calls):
    graph, optimum = case()
    left = iter(range(calls, -(10**9), -1))

    class Interrupted(lm.Run):
        def offer(self, vertices):
            if not next(left):
                raise KeyboardInterrupt
            super().offer(vertices)

    search, run = as_method(method).start(graph), Interrupted(graph)
    with suppress(KeyboardInterrupt):
        search.advance(run)
    search.advance(run := lm.Run(graph))
    assert run.best_weight == run.bound == optimum


def test_a_search_goes_on_in_a_run_with_other_limits():
    graph = lm.generators.gnp(150, 0.15, max_weight=100)
    search, first = lm.Auto().start(graph), lm.Run(graph)
    search.advance(first, until=-math.inf)
    first.interrupt.set()
    search.advance(run := lm.Run(graph))
    assert run.proved
    assert run.best_weight == lm.solve(graph, method="clique-cover").weight


def test_a_set_within_the_tolerance_of_a_stored_bound_is_taken():
    graph = lm.Graph.from_edges([(0, 1)], weights=[1000, 1001])
    run = lm.Run(graph)
    keep_record(run, Record(np.array([0]), bound=1000, tolerance=1), lambda: math.inf)
    run.offer([1])
    assert (run.best_weight, run.bound, run.proved) == (1001, 1001, True)
