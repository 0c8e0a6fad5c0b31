"""The kernel cache, tried on a copy of the package in processes of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lagrange_mwis as lm
from lagrange_mwis.kernels.cache import GENERIC_PROCESSOR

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


@pytest.fixture
def run(tmp_path):
    package = tmp_path / "lagrange_mwis"
    shutil.copytree(Path(lm.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "caller.py").write_text(CALLER)

    def ask(answer, **variables):
        (package / "helper.py").write_text(HELPER.format(answer))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | variables
        command = [sys.executable, "-B", "-c", SCRIPT]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return done.stdout.split() or done.stderr, "Compiling" in done.stderr

    return ask


def test_the_cache_follows_a_helper_and_compiling_stops_the_clock(run):
    assert run(1) == (["1", "True"], True)
    assert run(1) == (["1", "False"], False)
    assert run(2) == (["2", "True"], True)


def test_each_processor_has_files_of_its_own_and_may_use_generic_ones(run, tmp_path):
    generic = {"NUMBA_CPU_NAME": GENERIC_PROCESSOR, "NUMBA_CPU_FEATURES": ""}
    assert run(1)[1]
    assert run(1, **generic)[1]
    assert len(list(tmp_path.rglob("*.nbc"))) == 2
    assert len(list(tmp_path.rglob(f"*.{GENERIC_PROCESSOR}.*"))) >= 1
    assert run(2, **generic)[1]
    assert run(2) == (["2", "False"], False)


def test_running_without_the_compiler_is_refused_by_name(run):
    assert "NUMBA_DISABLE_JIT is set" in run(1, NUMBA_DISABLE_JIT="1")[0]
