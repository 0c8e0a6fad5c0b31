import json
import signal
from pathlib import Path

import pytest

import lagrange_mwis as lm
from lagrange_mwis.cli import solve_command
from lagrange_mwis.cli.main import main
from tests.cases import hard_graph
from tests.judges import by_networkx

EXAMPLE = Path(__file__).parents[2] / "examples" / "random.clq"


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    def run(line):
        monkeypatch.setattr("sys.argv", ["lagrange-mwis", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    Path("path.clq").write_text("p edge 3 2\nn 1 2\nn 2 3\nn 3 2\ne 1 2\ne 2 3\n")
    return run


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
    assert "Warning: Ignored 1 self-loop." in err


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
