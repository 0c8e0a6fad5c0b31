"""The files that a release wrote, with `stored/write.py`, still open whole."""

import csv
import dataclasses
import importlib
import inspect
import io
import json
import pickle
import pickletools
import shutil
from pathlib import Path

import pytest

import lagrange_mwis as lm
from tests.judges import by_networkx
from tests.stored.write import EDGES, WEIGHTS, sample_graph, sample_methods

STORED = Path(__file__).parent / "stored"
OPTIMUM, SOLUTION = 10, {"alone", "bo b", "ed"}
CLASSES = [kind for name in lm.__all__ if isinstance(kind := getattr(lm, name), type)]


@pytest.fixture
def command(command):
    """The command line, in a folder with a copy of each stored file."""
    shutil.copytree(STORED, ".", dirs_exist_ok=True)
    return command


def text_of(name):
    return (STORED / name).read_text("utf-8")


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


def classes_named(value):
    """The module and name of each class or function in a new pickle."""
    operations = pickletools.genops(pickle.dumps(value, protocol=2))
    return {tuple(argument.split()) for code, argument, _ in operations if code.name == "GLOBAL"}


@pytest.mark.parametrize(
    "load",
    [lambda: lm.read(STORED / "graph.edges"), lambda: unpickled("graph")],
    ids=["edge list", "pickle"],
)
def test_a_graph_keeps_its_labels_edges_and_weights(load):
    graph = load()
    copy = graph.to_networkx()
    assert dict(copy.nodes(data="weight")) == WEIGHTS
    assert set(map(frozenset, copy.edges)) == set(map(frozenset, EDGES))
    assert lm.solve(graph).vertices == SOLUTION


def test_an_edge_list_is_written_as_it_was(tmp_path):
    lm.write(sample_graph(), tmp_path / "graph.edges")
    assert (tmp_path / "graph.edges").read_text("utf-8") == text_of("graph.edges")


def test_a_json_result_is_verified_and_starts_a_run(command):
    assert command("verify graph.edges result.json")[0] == 0
    code, printed, _ = command("solve graph.edges --initial result.json --json")
    old, new = json.loads(text_of("result.json")), json.loads(printed)
    assert code == 0
    assert old.keys() <= new.keys()
    assert old["trace"][0].keys() <= new["trace"][0].keys()
    for key in old.keys() - {"seconds", "nodes", "stats", "trace"}:
        assert new[key] == old[key], key


def assert_rows_are_kept(old, new):
    """Columns may be added, but none may change."""
    assert len(old) == len(WEIGHTS)
    assert [{key: row[key] for key in old[0]} for row in new] == old


def test_tolerances_in_json_keep_their_keys_and_values(command):
    old = json.loads(text_of("tolerances.json"))
    new = json.loads(command("tolerances graph.edges --json")[1])
    assert old.keys() <= new.keys()
    assert old["result"].keys() <= new["result"].keys()
    assert (new["format_version"], new["complete"]) == (old["format_version"], old["complete"])
    assert_rows_are_kept(old["vertices"], new["vertices"])


def test_tolerances_in_csv_keep_their_columns_and_values(command):
    texts = text_of("tolerances.csv"), command("tolerances graph.edges --csv")[1]
    assert_rows_are_kept(*(list(csv.DictReader(io.StringIO(text))) for text in texts))


def test_a_comparison_keeps_every_cell():
    table = lm.Comparison.read(STORED / "comparison.csv")
    assert [row["weight"] for row in table] == [OPTIMUM, OPTIMUM, None]
    for row, cells in zip(
        table, csv.DictReader(io.StringIO(text_of("comparison.csv"))), strict=True
    ):
        assert row["stats"] == json.loads(cells.pop("stats"))
        del cells["format_version"]
        assert {key: "" if row[key] is None else str(row[key]) for key in cells} == cells


def test_a_comparison_is_resumed_without_repeating_a_run(tmp_path):
    output = shutil.copy(STORED / "comparison.csv", tmp_path)
    before = list(lm.Comparison.read(output))
    lm.compare(STORED / "graph.edges", ["auto", lm.Milp("edge"), "rows"], output=output)
    *kept, added = lm.Comparison.read(output)
    assert (kept, added["method"]) == (before, "rows")


def test_a_pickled_result_has_every_attribute():
    result = unpickled("result")
    assert (result.weight, result.bound, result.vertices) == (OPTIMUM, OPTIMUM, SOLUTION)
    assert (result.method, result.trace[-1].bound) == ("lagrangian", OPTIMUM)
    assert result.status is lm.Status.OPTIMAL
    for loaded in (result, *result.trace):
        assert all(hasattr(loaded, field.name) for field in dataclasses.fields(loaded))
    assert json.loads(json.dumps(result.to_dict()))["vertices"] == sorted(SOLUTION)


def test_pickled_methods_keep_their_options():
    assert unpickled("methods") == sample_methods()


def test_every_public_method_is_among_the_pickled_ones():
    methods = {kind for kind in CLASSES if issubclass(kind, lm.Method)} - {lm.Method}
    assert set(map(type, unpickled("methods"))) | {type(unpickled("regions"))} == methods


def test_pickled_regions_keep_their_options():
    assert unpickled("regions") == lm.Regions("odd-cycle", "clique-cover")


@pytest.mark.parametrize("place", range(len(sample_methods())))
def test_a_pickled_method_solves(place):
    path = lm.Graph.from_edges([(0, 1), (1, 2), (2, 3)], weights=[2, 5, 4, 2])  # in every class
    assert lm.solve(path, method=unpickled("methods")[place]).weight == 7


def test_a_paused_search_goes_on_to_the_optimum():
    graph, search, incumbent = unpickled("search")
    run, optimum = lm.Run(graph), by_networkx(graph)
    assert search.bound > optimum
    run.offer(incumbent)
    search.advance(run)
    assert run.best_weight == run.bound == optimum


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)
def test_a_public_class_shows_its_source_and_pickles(kind):
    assert f"class {kind.__name__}" in inspect.getsource(kind)
    assert pickle.loads(pickle.dumps(kind)) is kind


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)
def test_a_pickle_may_name_a_public_class_by_the_package(kind):
    assert pickle.loads(f"clagrange_mwis\n{kind.__name__}\n.".encode()) is kind


@pytest.mark.parametrize("name", ["graph", "result", "methods", "search"])
def test_an_old_pickle_is_written_again_with_the_present_paths(name):
    for module, _ in classes_named(unpickled(name)):
        assert "lagrange" not in module or importlib.import_module(module).__name__ == module


def test_the_generators_are_imported_by_their_released_path():
    assert importlib.import_module("lagrange_mwis.generators") is lm.generators
