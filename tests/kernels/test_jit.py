"""The kernel cache, tried on a copy of the package in processes of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import lagrange_mwis as lm

HELPER = """
from lagrange_mwis.kernels.jit import inlined

@inlined
def answer():
    return {}
"""
CALLER = """
from lagrange_mwis.kernels.jit import kernel
from lagrange_mwis import helper

@kernel
def ask():
    return helper.answer()
"""
SCRIPT = """
import time
from lagrange_mwis.caller import ask
from lagrange_mwis.kernels import clock
print(ask(), time.perf_counter() - clock.now() > 0.001)
"""


def test_the_cache_follows_a_helper_and_compiling_stops_the_clock(tmp_path):
    package = tmp_path / "lagrange_mwis"
    shutil.copytree(Path(lm.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "caller.py").write_text(CALLER)

    def run(answer):
        (package / "helper.py").write_text(HELPER.format(answer))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", SCRIPT]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return done.stdout.split(), "Compiling" in done.stderr

    assert run(1) == (["1", "True"], True)
    assert run(1) == (["1", "False"], False)
    assert run(2) == (["2", "True"], True)
