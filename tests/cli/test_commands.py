import csv
import json
import signal
import subprocess
import sys
import warnings
from itertools import pairwise
from pathlib import Path

import pytest

import lagrange_mwis as lm
from lagrange_mwis.cli import solve_command
from tests.cases import hard_graph
from tests.judges import by_networkx

EXAMPLE = Path(__file__).parents[2] / "examples" / "random.clq"


def test_the_summary(command):
    status, out, _ = command("solve path.clq")
    rows = dict(line.split(maxsplit=1) for line in out.splitlines())
    assert status == 0
    assert rows["Problem"] == "maximum weight independent set"
    assert (rows["Status"], rows["Weight"], rows["Vertices"]) == ("optimal", "4", "1 3")


@pytest.mark.parametrize(
    ("options", "weight"),
    [
        ("--problem clique", 5),
        ("--problem vertex-cover --jobs 2 --time-limit 60", 3),
        ("--weights unit --format dimacs --seed 3", 2),
        ("--method lagrangian --set step=0.5 --set subsolver=clique-cover", 4),
        ("--method clique-cover --set local-search=false", 4),
    ],
)
def test_json_and_output(command, options, weight):
    status, out, _ = command(f"solve path.clq --json --output result.json {options}")
    assert (status, json.loads(out)["weight"]) == (0, weight)
    assert Path("result.json").read_text() == out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve missing.clq", "cannot be read"),
        ("solve path.clq --method lagrangian --set stp=1", "Did you mean 'step'"),
        ("solve path.clq --set step", "KEY=VALUE"),
        ("solve path.clq --output missing/result.json", "cannot be written"),
        ("solve path.clq --output path.clq", "overwrite the graph"),
        ("solve path.clq --time-limit soon", "--time-limit"),
        ("generate regular 5 3", "3-regular"),
    ],
)
def test_bad_input_exits_with_2(command, line, cause):
    status, out, err = command(line)
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.filterwarnings("default")
def test_warnings_go_to_standard_error(command):
    Path("loop.txt").write_text("5 5\n5 6\n")
    _, out, err = command("solve loop.txt --json")
    assert json.loads(out)["weight"] == 1
    assert "Warning: loop.txt: Ignored 1 self-loop." in err


def test_ctrl_c_prints_the_incumbent_and_exits_with_130(command, monkeypatch):
    def press(event):
        if event.weight:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(solve_command, "solve", lambda *a, **k: lm.solve(*a, **k, callback=press))
    lm.write(hard_graph(), "hard.clq")
    status, out, _ = command("solve hard.clq --json")
    assert (status, json.loads(out)["status"]) == (130, "interrupted")
    assert json.loads(out)["vertices"]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("gnp", (20, 0.3)),
        ("regular", (20, 3)),
        ("geometric", (20, 0.3)),
        ("bipartite", (5, 6, 0.5)),
        ("interval", (20, 0.3)),
        ("hamming", (4, 2)),
        ("johnson", (6, 3, 4)),
    ],
)
def test_generate_matches_the_api(command, name, arguments):
    line = f"generate {name} {' '.join(map(str, arguments))} --max-weight 9 --seed 4"
    Path("printed").write_text(command(line)[1])
    assert command(f"{line} --output written.graph.gz")[0] == 0
    expected = getattr(lm.generators, name)(*arguments, max_weight=9, seed=4)
    for graph in map(lm.read, ("printed", "written.graph.gz")):
        assert graph.edges().tolist() == expected.edges().tolist()
        assert graph.weights.tolist() == expected.weights.tolist()


def test_the_shipped_example(command):
    Path("example.clq").write_bytes(EXAMPLE.read_bytes())
    result = json.loads(command("solve example.clq --json")[1])
    assert (result["status"], result["weight"]) == ("optimal", by_networkx(lm.read(EXAMPLE)))


def test_the_summary_says_what_presolve_and_the_methods_did(command):
    parts = lm.generators.gnp(70, 0.5).edges(), [(v, v + 1) for v in range(70, 99)]
    lm.write(lm.Graph.from_edges([*parts[0].tolist(), *parts[1]]), "g.clq")
    out = command("solve g.clq")[1]
    assert "Presolve   removed 30 vertices: neighbourhood 30" in out
    assert "Parts      1 closed by clique-cover (70 vertices)" in out


def test_tolerances_as_a_table_and_as_json(command):
    status, out, _ = command("tolerances path.clq --limit 2")
    assert status == 0
    assert out.splitlines()[3].split() == ["1", "yes", "2", "1", "down", "to", "1"]
    assert "1 more" in out
    rows = json.loads(command("tolerances path.clq --json")[1])["vertices"]
    assert [(row["vertex"], row["max_weight"]) for row in rows] == [(1, None), (2, 4), (3, None)]


def test_no_label_becomes_a_formula_in_csv(command):
    labels = ["=1+1", "+x", "-2", "@sum", "a,b"]
    lm.write(lm.Graph.from_edges(pairwise(labels)), "g.edges")
    rows = list(csv.DictReader(command("tolerances g.edges --csv")[1].splitlines()))
    assert {row["vertex"] for row in rows} == {"'=1+1", "'+x", "'-2", "'@sum", "a,b"}


@pytest.mark.parametrize(
    ("line", "lines"),
    [
        ("count path.clq", ["5"]),
        ("count path.clq --cliques --json", ['{"count": 6}']),
        ("count path.clq --polynomial", ["0 1", "1 3", "2 1"]),
        ("enumerate path.clq", ["", "1", "1 3", "2", "3"]),
        ("enumerate path.clq --min-size 2 --json", ["[1, 3]"]),
        ("enumerate path.clq --kind maximal", ["1 3", "2"]),
        ("enumerate path.clq --kind maximum", ["1 3"]),
        ("enumerate path.clq --kind rows", ["(b\u0304, a, b\u0304)"]),
        ("enumerate path.clq --limit 0", []),
        ("holes path.clq", ["The graph has no odd hole."]),
        ("holes path.clq --perfect --json", ['{"kind": null, "cycle": null}']),
        ("holes five.txt --reduce", ["1 2 3 4 5"]),
        ("holes five.txt", ["Odd hole of 5 vertices: 1 5 4 3 2"]),
    ],
)
def test_counting_listing_and_holes(command, line, lines):
    Path("five.txt").write_text("1 2\n2 3\n3 4\n4 5\n5 1\n5 6\n")
    status, out, _ = command(line)
    assert (status, sorted(out.splitlines())) == (0, lines)


def test_a_count_may_have_any_length_or_run_out_of_time(command):
    Path("empty.clq").write_text("p edge 15000 0\n")
    assert int(command("count empty.clq")[1]) == 2**15000
    lm.write(hard_graph(), "hard.clq")
    status, out, err = command("count hard.clq --time-limit 0")
    assert (status, out) == (3, "")
    assert "No answer within 0 s" in err


def test_a_closed_pipe_ends_the_listing_quietly(tmp_path):
    lm.write(hard_graph(), tmp_path / "hard.clq")
    next(lm.enumeration.sets(hard_graph()))  # This compiles, and says so.
    line = [sys.executable, "-m", "lagrange_mwis", "enumerate", tmp_path / "hard.clq"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_compare(command):
    line = "compare path.clq --method auto,milp --method clique-cover:rule=ab --output runs.csv"
    status, out, _ = command(line)
    assert status == 0
    assert out.splitlines()[3].split()[:4] == ["path.clq", "clique-cover(rule=ab)", "optimal", "4"]
    Path("runs.csv").write_text(
        Path("runs.csv").read_text().replace("optimal,4,4", "optimal,3,3", 1)
    )
    with warnings.catch_warnings(action="ignore"):
        status, out, _ = command(f"{line} --json")
    assert (status, [row["weight"] for row in json.loads(out)]) == (1, [3, 4, 4])
