"""The commands on files, and what `solve` stores."""

import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import asdict
from pathlib import Path

import networkx as nx
import psutil
import pytest

import lagrange_mwis as lm
from tests.cases import PROBLEMS
from tests.judges import is_solution


def test_info(command):
    original = nx.disjoint_union(nx.cycle_graph(4), nx.empty_graph(1))
    lm.write(lm.Graph.from_edges(original.edges, [1, 2.5, -3, 4, 5]), "g.graph")
    facts = json.loads(command("info g.graph --json")[1])
    assert (facts["format"], facts["density"]) == ("metis", nx.density(original))
    assert [facts[key] for key in ("components", "largest_component", "isolated")] == [2, 4, 1]
    assert [facts[f"{kind}_weight"] for kind in ("min", "max", "total")] == [-3, 5, 9.5]
    assert facts["classes"] == ["bipartite"]
    assert "forest, bipartite, chordal, interval" in command("info path.clq")[1]
    Path("empty.clq").write_text("p edge 0 0\n")
    assert json.loads(command("info empty.clq --json")[1])["components"] == 0


def test_convert(command):
    assert command("convert path.clq g.graphml")[0] == 0
    assert dict(nx.read_graphml("g.graphml").nodes("weight")) == {"1": 2, "2": 3, "3": 2}
    out = command("convert g.graphml - --to metis --complement --weights unit")[1]
    assert out == "3 1\n3\n\n1\n"
    assert command("convert path.clq path.clq")[0] == 2


@pytest.mark.parametrize("problem", PROBLEMS)
def test_an_output_is_verified_and_given_back(command, problem):
    lm.write(lm.generators.gnp(90, 0.2, max_weight=50), "g.clq")
    solved = command(f"solve g.clq --problem {problem} --json --output r.json.gz")[1]
    status, out, _ = command("verify g.clq r.json.gz --json")
    assert (status, json.loads(out)["weight"]) == (0, json.loads(solved)["weight"])
    line = f"solve g.clq --problem {problem} --json --initial r.json.gz --time-limit 0"
    assert json.loads(command(line)[1])["vertices"] == json.loads(solved)["vertices"]


@pytest.mark.parametrize(
    ("solution", "status", "message"),
    [
        ("1 3", 0, "Valid independent set of size 2 and weight 4"),
        ("# chosen\n3,1\n", 0, "weight 4"),
        ("0\n1\n0\n", 0, "weight 3"),
        ("[]", 0, "weight 0"),
        (
            '{"format_version": 1, "problem": "clique", "vertices": [1, 2], "weight": 5}',
            0,
            "clique",
        ),
        ("c PACE\ns vc 3 1\n2\n", 0, "Valid vertex cover of size 1 and weight 3"),
        ("s cqu 2\nv 1\nv 2\n", 0, "Valid clique"),
        ("s vc 3 2\n2\n", 2, "2 vertices are declared but 1 listed"),
        ("s vc 9 1\n2\n", 2, "this is for 9 vertices"),
        ("1\n2\n", 1, "1 and 2 are adjacent"),
        ('{"problem": "vertex-cover", "vertices": [1]}', 1, "between 2 and 3 is left uncovered"),
        ('{"vertices": [2], "weight": 4}', 1, "weigh 3, not 4"),
        ('{"vertices": [2], "bound": 2}', 1, "contradicts"),
        ('{"vertices": [2], "bound": 4, "status": "optimal"}', 1, "contradicts"),
        ("1\n4\n", 2, "line 2: '4' is not a vertex"),
        ("[1, 1]", 2, "listed twice"),
        ("", 2, "names no vertex"),
        ('{"vertices": [1', 2, "not valid JSON"),
        ('{"vertices": [1], "weight": "2"}', 2, "not a number"),
        ('{"format_version": 2}', 2, "upgrade"),
    ],
)
def test_verify(command, solution, status, message):
    Path("solution").write_text(solution)
    ended, out, err = command("verify path.clq solution")
    assert ended == status
    assert message in out + err


def test_the_output_may_be_standard_output(command):
    assert json.loads(command("solve path.clq --output -")[1])["status"] == "optimal"


def test_a_solution_of_another_problem_is_no_start(command):
    command("solve path.clq --problem vertex-cover --output r.json")
    status, _, err = command("solve path.clq --initial r.json")
    assert status == 2
    assert "--problem vertex-cover" in err


def test_limits_are_options_and_variables(command, monkeypatch):
    for name, value in asdict(lm.limits).items():
        monkeypatch.setattr(lm.limits, name, value)
    assert "limit is 1." in command("--max-edges 1 solve path.clq")[2]
    monkeypatch.setenv("LAGRANGE_MWIS_MAX_EDGES", "2e0")
    assert command("solve path.clq")[0] == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_signal_leaves_the_best_set_and_no_process(tmp_path, number, method):
    graph, output = lm.generators.gnp(900, 0.05, max_weight=100), tmp_path / "result.json"
    lm.write(graph, tmp_path / "g.clq")
    line = [sys.executable, "-m", "lagrange_mwis", "solve", tmp_path / "g.clq", "--json"]
    line += ["--method", method, "--output", output]
    with subprocess.Popen(line, stdout=subprocess.PIPE, start_new_session=True) as process:
        while not output.exists() and process.poll() is None:
            time.sleep(0.02)
        early = json.loads(output.read_text())
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(number)
        os.killpg(process.pid, number)  # `timeout` sends both.
        final = json.loads(process.stdout.read())
    assert (process.returncode, early["status"], final["status"]) == (
        130,
        "feasible",
        "interrupted",
    )
    assert json.loads(output.read_text()) == final
    assert 0 < early["weight"] <= final["weight"] < final["bound"] <= early["bound"]
    assert is_solution(graph.to_networkx(), {v - 1 for v in final["vertices"]})
    assert not any(child.is_running() for child in children)
