"""The benchmark script checks answers. Its times are not tested."""

import subprocess
import sys
from pathlib import Path

import pytest

import lagrange_mwis as lm
from tests.judges import by_networkx

SCRIPT = Path(__file__).parents[1] / "experiments" / "benchmark.py"


@pytest.mark.parametrize("error", [0, 1])
def test_a_wrong_optimum_fails_the_benchmark(tmp_path, error):
    graph = lm.generators.gnp(30, 0.3, max_weight=9)
    lm.write(graph, tmp_path / "g.clq")
    (tmp_path / "table.csv").write_text(
        "family,file,problem,weights,optimum,wlmc\n"
        f"small,g.clq,independent-set,file,{by_networkx(graph) + error},0.5\n"
        "small,hamming bits=6 distance=4,clique,,4,\n"
    )
    command = [
        sys.executable,
        SCRIPT,
        tmp_path / "table.csv",
        "--jobs",
        "1",
        "2",
        "--peers",
        "highs",
        "networkx",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("WRONG")) == (error, error)
    assert "small: 2 of 2 proved" in done.stdout
    assert "WLMC / auto" in done.stdout
    assert "(networkx)" in done.stdout or "(highs)" in done.stdout
