import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lagrange_mwis as lm
from lagrange_mwis.certificates import checker
from tests.cases import PROBLEMS
from tests.test_experiments import run

RING = "p edge 5 5\nn 1 0.5\nn 2 1\nn 3 1.25\nn 4 1\nn 5 1\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n"
VERIFY = "verify ring.clq best.json --certificate proof.gz"


@pytest.fixture
def solve(command):
    Path("ring.clq").write_text(RING)
    return lambda options="": command(
        f"solve ring.clq --output best.json --certificate proof.gz {options}"
    )


@pytest.mark.parametrize("problem", PROBLEMS)
def test_solve_and_verify(command, solve, problem):
    status, out, _ = solve(f"--problem {problem}")
    assert (status, "steps, by clique-cover" in out) == (0, True)
    status, out, _ = command(VERIFY)
    assert (status, out.splitlines()[1]) == (0, "The certificate proves it optimal.")


def test_a_range_is_not_called_optimal(command, solve):
    solve("--time-limit 0")
    stored = json.loads(Path("best.json").read_text())
    facts = json.loads(command(f"{VERIFY} --json")[1])
    assert (facts["valid"], facts["optimal"], facts["bound"]) == (True, False, stored["bound"])
    command("solve ring.clq --output best.json")
    status, out, _ = command(VERIFY)
    assert (status, "claims to be optimal" in out) == (1, True)
    Path("best.json").write_text(json.dumps(stored | {"bound": stored["bound"] - 0.25}))
    assert "claims the bound" in command(VERIFY)[1]


def test_a_worse_solution_is_not_called_optimal(command, solve):
    solve()
    Path("best.json").write_text("[1]")
    assert command(VERIFY)[1].endswith("The certificate proves only the bound 2.25.\n")


def test_a_swapped_graph_and_a_missing_file(command, solve):
    solve()
    Path("ring.clq").write_text(RING.replace("5 5", "5 4").replace("e 1 2\n", ""))
    status, out, _ = command(VERIFY)
    assert (status, "its constraints are not those of this graph" in out) == (1, True)
    status, _, error = command(VERIFY + "x")
    assert (status, "proof.gzx: cannot be read" in error) == (2, True)


def test_fixed_vertices_must_be_named(command, solve):
    result = lm.solve(lm.read("ring.clq"), include=[1], exclude=[3], certificate="proof.gz")
    Path("best.json").write_text(json.dumps(result.to_dict()))
    assert "includes or excludes" in command(VERIFY)[1]
    assert "proves it optimal" in command(f"{VERIFY} --include 1 --exclude 3")[1]
    assert "lacks the included vertex 2" in command(f"{VERIFY} --include 2")[1]
    assert "'9' is not a vertex" in command(f"{VERIFY} --exclude 9")[2]


@pytest.mark.filterwarnings("ignore:Left out")
@pytest.mark.parametrize("problem", PROBLEMS)
def test_forbidden_loops(command, solve, problem):
    Path("ring.clq").write_text(RING.replace("5 5", "5 6") + "e 3 3\n")
    solve(f"--loops forbid --problem {problem}")
    assert "proves it optimal" in command(f"{VERIFY} --loops forbid")[1]


@pytest.mark.parametrize("name", ["ring.clq", "best.json", "-"])
def test_the_certificate_needs_a_file_of_its_own(solve, name):
    assert solve(f"--certificate {name}")[0] == 2
    assert Path("ring.clq").read_text() == RING


def test_a_copy_of_the_checker_runs_without_any_package(solve):
    solve("--problem vertex-cover")
    line = [sys.executable, "-I", "-S", shutil.copy(checker.__file__, "."), "ring.clq", "proof.gz"]
    done = subprocess.run([*line, "--problem", "vertex-cover"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "The optimum is 5/2.\n")
    assert subprocess.run(line, capture_output=True).returncode == 1


def test_the_experiment(tmp_path):
    (table := tmp_path / "table.csv").write_text("file,problem,weights\ngnp n=40 p=0.3,clique,file")
    done = run("certificates", table)
    assert ("| clique-cover |" in done.stdout, "WRONG" in done.stdout) == (True, False), done.stderr
