"""Callers' exceptions, threads, processes and installations."""

import copy
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import lagrange_mwis as lm
from lagrange_mwis.runs.registry import METHODS, method_class
from tests.cases import hard_graph
from tests.judges import by_networkx, nothing_left_behind

GENERAL = [name for name in METHODS if method_class(name).general]
ERRORS = [KeyError("mine"), lm.InputError("mine"), StopIteration("mine"), TimeoutError("mine")]


def raises_unchanged(error, **options):
    with nothing_left_behind(), pytest.raises(type(error)) as raised:
        lm.solve(hard_graph(), **options)
    return raised.value is error


@pytest.mark.parametrize("error", ERRORS, ids=repr)
@pytest.mark.parametrize("n_jobs", [1, 2])
class TestAnExceptionReachesTheCallerUnchanged:
    @pytest.mark.parametrize("method", GENERAL)
    def test_from_a_callback(self, method, n_jobs, error):
        def fail(event):
            if event.weight and (event.nodes or method in ("milp", "local-search")):
                raise error

        assert raises_unchanged(error, method=method, n_jobs=n_jobs, callback=fail)

    @pytest.mark.parametrize(
        "role", [lm.Lagrangian, lambda method: lm.BranchAndPrice(pricer=method)]
    )
    def test_from_a_subsolver_or_a_pricer(self, role, n_jobs, error):
        class Failing(lm.Method):
            def run(self, graph, run):
                raise error

        assert raises_unchanged(error, method=role(Failing()), n_jobs=n_jobs)

    @pytest.mark.parametrize("role", [lambda method: method, lm.Lagrangian])
    def test_from_a_separator(self, role, n_jobs, error):
        def separate(graph, point):
            raise error

        assert raises_unchanged(error, method=role(lm.BranchAndCut(separate)), n_jobs=n_jobs)


def test_threads_can_solve_at_once():
    graphs = [lm.generators.gnp(40 + 15 * k, 0.5, max_weight=9, seed=k) for k in range(3)]
    pairs = [(graph, method) for graph in graphs for method in GENERAL if method != "local-search"]
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda pair: lm.solve(pair[0], method=pair[1], n_jobs=2), pairs)
    assert [result.weight for result in results] == [by_networkx(graph) for graph, _ in pairs]


@pytest.mark.parametrize("method", GENERAL)
def test_the_callers_data_is_never_changed(method):
    graph = nx.gnp_random_graph(70, 0.6, seed=1)
    weights, matrix = np.arange(70) % 9 - 1, sp.coo_array(nx.to_numpy_array(graph))
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    initial, before = [3], copy.deepcopy((graph, weights, matrix))
    lm.solve(graph, method=method, initial=initial)
    lm.solve(matrix, weights, method=method)
    assert nx.utils.graphs_equal(graph, before[0])
    assert (initial, weights.tolist(), weights.flags.writeable) == ([3], before[1].tolist(), True)
    assert np.array_equal([*matrix.coords, matrix.data], [*before[2].coords, before[2].data])


@pytest.fixture
def solve_elsewhere(tmp_path):
    """Start a process on a copy of the package that has no cached kernel."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(lm.__file__).parent, tmp_path / "lagrange_mwis", ignore=ignore)
    (tmp_path / "g.clq").write_text("p edge 3 2\nn 2 5\nn 1 1\nn 3 1\ne 1 2\ne 2 3\n")

    def start(**variables):
        line = [sys.executable, "-m", "lagrange_mwis", "solve", "g.clq", "--json"]
        kept = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        kept |= dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path))  # for the user's cache
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(
            [*line, "--method", "bipartite"], cwd=tmp_path, env=kept | variables, **pipes
        )

    return start


def outcome(process):
    out, err = process.communicate()
    return json.loads(out)["weight"], b"Compiling" in err


def test_processes_can_start_together_on_an_empty_cache(solve_elsewhere):
    together = [solve_elsewhere() for _ in range(3)]
    assert [outcome(process)[0] for process in together] == [5, 5, 5]
    assert outcome(solve_elsewhere()) == (5, False)


def test_a_damaged_cache_is_compiled_again(solve_elsewhere, tmp_path):
    outcome(solve_elsewhere())
    for number, path in enumerate(sorted(tmp_path.rglob("*.nbc"))):
        if number % 3:
            path.write_bytes(path.read_bytes()[:50])
    assert outcome(solve_elsewhere()) == (5, True)
    assert outcome(solve_elsewhere()) == (5, False)


def test_no_folder_needs_to_be_writable(solve_elsewhere, tmp_path):
    # Permissions would not stop the superuser, but a file in each cache's place does.
    for package in tmp_path.rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    nowhere = str(tmp_path / "g.clq" / "home")
    assert outcome(solve_elsewhere(HOME=nowhere, XDG_CACHE_HOME=nowhere)) == (5, True)
