"""Saving leaves no draft behind, after a kill either, and writers do not disturb each other."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from lagrange_mwis.storage import replacing, save

DIES_WHILE_SAVING = """
import os, pathlib, sys
from lagrange_mwis.storage import replacing
with replacing(pathlib.Path(sys.argv[1])) as file:
    file.write(b"half")
    os._exit(1)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="There a draft must be an hour old.")
def test_the_next_saving_removes_the_draft_that_a_kill_left(tmp_path):
    path = tmp_path / "state"
    save(path, ["old"])
    for _ in range(2):
        subprocess.run([sys.executable, "-c", DIES_WHILE_SAVING, path], check=False)
        assert len(list(tmp_path.glob(".*.tmp"))) == 1
    assert path.read_text() == "old\n"
    save(path, ["new"])
    assert list(tmp_path.iterdir()) == [path]


def test_a_living_writer_keeps_its_draft(tmp_path):
    path = tmp_path / "state"
    with replacing(path) as file:
        file.write(b"slow")
        save(path, ["quick"])
        assert path.read_text() == "quick\n"
    assert path.read_text() == "slow"
    assert list(tmp_path.iterdir()) == [path]


def test_writers_at_once_leave_one_whole_file(tmp_path):
    path = tmp_path / "state"
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: save(path, [str(number)] * 100), range(100)))
    lines = path.read_text().split()
    assert lines == lines[:1] * 100
    assert list(tmp_path.iterdir()) == [path]
