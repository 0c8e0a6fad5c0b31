"""The options that say how to read a file, on every command."""

import json
from pathlib import Path

import pytest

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
