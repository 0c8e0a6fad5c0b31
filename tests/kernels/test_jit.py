"""The kernel cache, tried on a copy of the package in processes of its own."""

import os
import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import pytest
from numba import typeof

import lagrange_mwis as lm
from lagrange_mwis.kernels.fingerprints import spelt_out
from lagrange_mwis.kernels.processors import GENERIC_PROCESSOR, host_levels, levels

HELPER = """
from lagrange_mwis.constants import ANSWER
from lagrange_mwis.kernels.jit import inlined

@inlined
def answer():
    '''Return it.'''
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
from numba.core.dispatcher import Dispatcher
from lagrange_mwis.caller import ask
from lagrange_mwis.kernels import clock
compile_or_load, paused = Dispatcher.compile, []
def watched(*arguments):
    paused.append(clock.current().is_paused)
    return compile_or_load(*arguments)
Dispatcher.compile = watched
print(ask(), any(paused))
"""


@pytest.fixture
def run(tmp_path):
    package = tmp_path / "lagrange_mwis"
    shutil.copytree(Path(lm.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "caller.py").write_text(CALLER)

    def ask(answer, constants="ANSWER = 0", edit=str, **variables):
        (package / "helper.py").write_text(edit(HELPER.format(answer)))
        (package / "constants.py").write_text(constants)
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


def test_only_the_code_and_the_constants_of_a_kernel_count(run):
    def reworded(text):
        return "# A remark\n" + text.replace("Return it", "Give it") + "def unused():\n    pass\n"

    assert run("ANSWER", "ANSWER = 1") == (["1", "True"], True)
    assert run("ANSWER", "OTHER = 5\nANSWER = 1", reworded) == (["1", "False"], False)
    assert run("ANSWER", "ANSWER = 2") == (["2", "True"], True)


@pytest.mark.parametrize(
    ("use", "definition", "change"),
    [
        ("ANSWER[1]", "ANSWER = (0, 1)", ("1", "2")),
        ("ANSWER[1]", "import numpy; ANSWER = numpy.array([0, 1])", ("1", "2")),
        (
            "ANSWER(1, 2).a",
            "from collections import namedtuple; ANSWER = namedtuple('Pair', 'a b')",
            ("a b", "b a"),
        ),
        (
            "ANSWER()",
            "from lagrange_mwis.kernels.jit import inlined; ANSWER = inlined(lambda x=1: x + 0)",
            ("1", "2"),
        ),
        (
            "ANSWER()",
            "from lagrange_mwis.kernels.jit import inlined; "
            "ANSWER = inlined((lambda x: lambda: x)(1))",
            ("1", "2"),
        ),
    ],
    ids=["tuple", "array", "fields", "default", "closure"],
)
def test_no_kind_of_constant_leaves_a_kernel_stale(run, use, definition, change):
    assert run(use, definition)[0] == ["1", "True"]
    assert run(use, definition.replace(*change))[0] == ["2", "True"]


def test_the_fields_of_an_argument_count():
    first, second = (namedtuple("Pair", fields)(1, 2) for fields in ("a b", "b a"))
    assert spelt_out((typeof(first),)) != spelt_out((typeof(second),))


def test_each_processor_has_files_of_its_own_and_may_use_generic_ones(run, tmp_path):
    generic = {"NUMBA_CPU_NAME": GENERIC_PROCESSOR, "NUMBA_CPU_FEATURES": ""}
    assert run(1)[1]
    assert run(1, **generic)[1]
    assert len(list(tmp_path.rglob("*.nbc"))) == 2
    assert len(list(tmp_path.rglob(f"*.{GENERIC_PROCESSOR}.*"))) >= 1
    assert run(2, **generic)[1]
    assert run(2) == (["2", "False"], False)


def test_a_wheel_s_kernels_are_loaded_unless_the_source_differs(run, tmp_path):
    assert run(1, NUMBA_CPU_NAME=host_levels()[0], NUMBA_CPU_FEATURES="")[1]
    (tmp_path / "cache/lagrange_mwis").rename(tmp_path / "lagrange_mwis/compiled")
    assert run(1) == (["1", "False"], False)
    assert run(2) == (["2", "True"], True)


@pytest.mark.skipif(len(host_levels()) < 2, reason="It needs a processor with two levels.")
def test_code_of_a_higher_level_is_never_loaded(run):
    assert run(1, NUMBA_CPU_NAME=host_levels()[0], NUMBA_CPU_FEATURES="")[1]
    assert run(1, NUMBA_CPU_NAME="nehalem", NUMBA_CPU_FEATURES="+popcnt,-avx,-avx2")[1]


def test_a_level_needs_all_its_features():
    assert levels("") == levels("+avx,+avx2,-bmi2,+avx512f") == [GENERIC_PROCESSOR]


def test_running_without_the_compiler_is_refused_by_name(run):
    assert "NUMBA_DISABLE_JIT is set" in run(1, NUMBA_DISABLE_JIT="1")[0]
