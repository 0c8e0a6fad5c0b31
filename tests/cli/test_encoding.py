"""Labels survive a redirection, whatever the system's code page."""

import os
import subprocess
import sys

import pytest


@pytest.fixture
def redirected(tmp_path):
    (tmp_path / "towns.edges").write_text("Łódź Köln\nKöln 東京\n", "utf-8")

    def run(line):
        command = [sys.executable, "-m", "lagrange_mwis", *line.split()]
        legacy = os.environ | {"PYTHONIOENCODING": "cp1252"}
        done = subprocess.run(command, capture_output=True, cwd=tmp_path, env=legacy)
        return (done.stdout + done.stderr).decode("utf-8")

    return run


@pytest.mark.parametrize(
    "line", ["solve towns.edges", "convert towns.edges - --to edge-list", "enumerate towns.edges"]
)
def test_redirected_output_is_utf_8(redirected, line):
    assert {"Łódź", "東京"} <= set(redirected(line).split())


def test_a_redirected_error_is_utf_8(redirected):
    assert "Łódź.clq" in redirected("solve Łódź.clq")
