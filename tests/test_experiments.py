"""The scripts of experiments/ run in their quick modes, and check their own answers."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest

import lagrange_mwis as lm

EXPERIMENTS = Path(__file__).parents[1] / "experiments"
PAPERS = sorted(path.stem for path in (EXPERIMENTS / "published").glob("*.csv"))


def run(script, *arguments):
    line = [sys.executable, EXPERIMENTS / f"{script}.py", *arguments]
    return subprocess.run(line, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_reruns_each_of_its_tables(paper, tmp_path):
    done = run(paper, "--quick", "--results", tmp_path)
    assert done.returncode == 0, done.stderr
    with (EXPERIMENTS / "published" / f"{paper}.csv").open() as file:
        tables = {row["table"] for row in csv.DictReader(file)}
    assert all(f"## Table {table}\n" in done.stdout for table in tables)
    assert any(row["status"] == "optimal" for row in lm.Comparison.read(tmp_path / f"{paper}.csv"))


def test_bin_packing_agrees_with_its_peers():
    done = run("bin_packing", "--items", "12", "--densities", "0.5")
    assert done.returncode == 0, done.stderr
    assert all(f"{solver}: " in done.stdout for solver in ("highs", "scip"))


def test_a_graph_that_contradicts_its_published_optimum_fails(tmp_path):
    lm.write(lm.generators.gnp(10, 1), tmp_path / "johnson8-2-4.clq")
    done = run("warren", tmp_path, "--tables", "IV", "--time-limit", "1e-9")
    assert (done.returncode, "WRONG" in done.stderr) == (1, True)
    assert "Not run: MANN_a9" in done.stdout


@pytest.mark.parametrize("paper", PAPERS)
def test_the_committed_runs_agree(paper):
    table = lm.Comparison.read(EXPERIMENTS / "results" / f"{paper}.csv")
    assert table
    assert not table.disagreements


@pytest.mark.parametrize(
    ("suite", "graphs"), [("small", 60), ("structured", 60), ("contenders", 2)]
)
def test_the_differential_run(suite, graphs):
    assert f"{graphs} graphs, " in (done := run("differential", suite, f"--graphs={graphs}")).stdout
    assert done.returncode == 0
