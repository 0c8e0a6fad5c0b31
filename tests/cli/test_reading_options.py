"""The options that say how to read a file, on every command."""

import csv
import io
import json
from pathlib import Path

import pytest

import lagrange_mwis as lm

pytestmark = pytest.mark.filterwarnings("default::UserWarning")


@pytest.mark.parametrize(
    "line",
    [
        "solve {}",
        "compare {} --method auto",
        "bounds {} --formulation edge",
        "tolerances {}",
        "count {}",
        "enumerate {}",
        "holes {}",
        "info {}",
        "convert {} -",
        "verify {} solution",
    ],
)
def test_every_command_takes_them(command, line):
    Path("pairs").write_text("#r,who,whom\n0.5,a,b\n0,b,c\n0.5,d,d\n")
    Path("named").write_text('{"nodes": [{"id": 1, "tree": "a"}], "links": []}')
    Path("solution").write_text("a\n")
    table = "pairs --format edge-list --columns who,whom --edge-if r>0.1 --loops forbid"
    assert command(line.format(table))[0] == command(line.format("named --labels tree"))[0] == 0
    assert "Did you mean 'whom'" in command(line.format(table.replace("whom", "whomm")))[2]


def test_a_self_loop_is_in_every_cover_and_in_no_set(command):
    Path("g").write_text("a b\nb c\nc c\nd d\n")

    def solved(options):
        return json.loads(command(f"solve g --json {options}")[1])

    assert solved("--problem vertex-cover")["weight"] == 1
    assert solved("--loops forbid")["weight"] == 1
    cover = solved("--problem vertex-cover --loops forbid --output cover")
    assert (cover["weight"], cover["status"]) == (3, "optimal")
    assert command("verify g cover --loops forbid")[0] == 0
    Path("other").write_text("b c\n")
    assert (
        "'d' has a self-loop" in command("verify g other --problem vertex-cover --loops forbid")[1]
    )
    Path("other").write_text("a d\n")
    assert "'d' has a self-loop" in command("verify g other --loops forbid")[1]
    assert command("compare g --method auto --problem vertex-cover --loops forbid")[0] == 0


def test_conditions_radii_and_models_on_the_command_line(command):
    Path("pairs").write_text("a1,a2,r,d\np,q,0.9,1\nq,r,0.9,9\nr,s,0.1,1\n")
    printed = command("solve pairs --edge-if r>0.5 --edge-if d<5")[1]
    assert "Weight     3" in printed
    assert "r>0.5 and d<5; 1 of 3 rows kept" in " ".join(printed.split())
    Path("points").write_text("x,y,gain\n0,0,2\n0,1,3\n0,2,2\n")
    assert json.loads(command("solve points --within 1 --weights gain --json")[1])["weight"] == 4
    assert "--within RADIUS" in command("solve points")[2]
    Path("cover").write_text("h 1 2 0\n3 -1 0\n4 -2 0\n")
    assert "model for --problem vertex-cover" in command("solve cover")[2]


def test_a_label_forges_no_line_and_no_formula(command):
    labels = ["a\r=2+2", "\nStatus optimal", "\x1b[2J", "b;=1", "=c"]
    Path("g").write_text(json.dumps({"nodes": [{"id": v} for v in labels], "links": []}))
    for line in (
        "solve g",
        "tolerances g",
        "enumerate g --kind maximum",
        "enumerate g --kind rows",
    ):
        lines = command(line)[1].split("\n")
        assert all(map(str.isprintable, lines))
        assert not any(line.startswith("Status optimal") for line in lines)
    assert "\nStatus optimal" not in str(lm.solve(lm.read("g")))
    printed = command("tolerances g --csv")[1]
    cells = [row["vertex"] for row in csv.DictReader(io.StringIO(printed, newline=""))]
    assert sorted(cell.removeprefix("'") for cell in cells) == sorted(labels)
    assert '"b;=1"' in printed
    assert "'=c" in cells
